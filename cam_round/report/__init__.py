"""What a run tells programs and tables."""
