"""This package is the `camround` command."""

from __future__ import annotations

import gc
import os
import sys
from typing import NoReturn

# Planning makes millions of small tuples and almost no cycles. At Python's default of 700
# the collector would scan them again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def main() -> NoReturn:
    """Run the command, after tuning the process in ways that a library must leave alone."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Nothing here multiplies matrices, and numpy's threads cost time and make forking unsafe.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from cam_round.cli.command import run_command

    status = run_command(sys.argv[1:])
    gc.freeze()  # This skips the garbage collection at exit.
    sys.exit(status)
