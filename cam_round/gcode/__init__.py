"""This package turns planned moves into G-code."""
