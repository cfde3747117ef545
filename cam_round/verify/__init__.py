"""The self-check: finished bytes, read back and held against the drawing."""
