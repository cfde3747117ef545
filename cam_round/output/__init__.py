"""Everything that camround writes."""
