"""Holding tabs: where they stand on a sheet, and how passes ride over them."""
