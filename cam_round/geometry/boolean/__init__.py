"""Exact unions and differences of regions bounded by lines and arcs."""
