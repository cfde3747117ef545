"""Abrahamsen and Thorup, "How to Cut Corners and Get Bounded Convex Curvature"."""
