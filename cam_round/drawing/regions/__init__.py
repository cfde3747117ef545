"""From closed loops to faces."""
