"""This package turns characters into contours, for the readers of all formats."""
