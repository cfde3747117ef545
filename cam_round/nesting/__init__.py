"""Nesting lays the parts of several drawings out on sheets, each of which is then one job."""
