"""Exact toolpaths of bounded convex curvature, from DXF to G-code."""
