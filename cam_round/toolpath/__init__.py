"""From regions to the moves of a tool."""
