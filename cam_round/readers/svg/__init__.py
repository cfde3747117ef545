"""This package reads SVG files."""
