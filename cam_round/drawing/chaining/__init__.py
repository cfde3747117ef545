"""This package joins loose lines and arcs into closed loops."""
