"""This package reads DXF files."""
