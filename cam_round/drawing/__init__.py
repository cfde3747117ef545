"""DXF entities to edges to loops to pockets."""
