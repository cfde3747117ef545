"""What the names of layers call for. `pipeline/by_layer.py` applies it to a drawing."""
