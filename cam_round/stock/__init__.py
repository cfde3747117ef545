"""What material is left: `model.py` tells the planner, and `cuts.py` tells the checks."""
