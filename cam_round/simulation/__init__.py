"""This package measures what a program does to the stock, and never plans one."""
