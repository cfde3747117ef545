"""This package plans the passes of each tool, and then the moves that cut them."""
