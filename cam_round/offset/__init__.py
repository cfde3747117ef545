"""The exact inward offset, in lines and arcs."""
