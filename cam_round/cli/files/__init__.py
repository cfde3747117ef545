"""Finding the inputs and writing the outputs."""
