"""This package writes planned passes as a drawing."""
