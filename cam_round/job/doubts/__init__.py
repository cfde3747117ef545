"""Warnings about options that are valid, but are unlikely to do what their user meant."""
