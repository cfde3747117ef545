"""This package serves --inspect, which tells what a drawing holds before anything is cut."""
