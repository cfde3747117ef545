"""This package resolves what the user asks for, and fills in every default. It has no geometry."""
