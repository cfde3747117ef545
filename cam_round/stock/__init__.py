"""What material is left. Planning and simulation both ask it."""
