"""Tool libraries of other programs, converted to the `tools` tables of a config file."""
