"""This package turns closed loops into faces."""
