"""Pictures of a part and its program."""
