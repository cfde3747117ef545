"""Passes that empty a floor."""
