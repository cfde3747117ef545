"""This package builds the JSON report, and the table that sums up a batch."""
