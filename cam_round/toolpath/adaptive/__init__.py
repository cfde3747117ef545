"""Clearing that bounds both the engagement and the curvature of every move."""
