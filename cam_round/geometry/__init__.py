"""Exact lines and arcs in the plane. A point is a complex number, in millimetres."""
