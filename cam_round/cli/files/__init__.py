"""These modules find the inputs and write the outputs."""
