"""How options are declared and checked, and which are in force for each cut and tool."""
