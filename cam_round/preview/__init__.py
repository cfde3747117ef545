"""This package draws a part and its program, as an SVG picture or an HTML page."""
