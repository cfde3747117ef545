"""Seeded hard cases for the offset and the rounding core."""
