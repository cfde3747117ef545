"""Rounding a region by Abrahamsen and Thorup's method, which these modules call "the paper".

The paper is "How to Cut Corners and Get Bounded Convex Curvature", and docs/algorithm.md explains
it with pictures. A cut here is a step of that method, not a move of the tool: it takes a piece off
the region along a cut arc, which has the turn radius.
"""
