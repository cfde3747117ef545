"""Measures a program, and never plans one."""
