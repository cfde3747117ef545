"""This package turns a file into a `Drawing`. No other package knows a file's format."""
