"""From loose lines and arcs to closed loops."""
