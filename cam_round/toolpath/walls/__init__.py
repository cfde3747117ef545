"""Where the tool centre may go, and the passes along the edge of that."""
