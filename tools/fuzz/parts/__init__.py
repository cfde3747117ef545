"""Cut random whole parts through the public API, and check them by removing stock.

Run as `python -m tools.fuzz.parts`. Only `files.py` and `running.py` import the product, so what is
expected of a program owes nothing to the product's own target. `generate.py` draws an ordinary job,
and the files in `features/` each add one thing to a share of the jobs.
"""
