"""One planner for each kind of operation: from features to passes."""
