"""The passes that leave the plain offset of a wall: miters and reliefs."""
