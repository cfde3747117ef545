"""From moves to G-code."""
