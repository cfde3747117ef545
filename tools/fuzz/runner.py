"""Running a seeded check over families of cases, on every core."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import click

Check = Callable[[str, int], bool]


def main_for(check: Check, families: Sequence[str], description: str | None) -> click.Command:
    """A command that prints each failure, and exits 1 if there is one."""

    @click.command(help=description)
    @click.option("--cases", default=500, help="How many, shared among the families.")
    @click.option("--first", default=0, help="The first seed.")
    @click.option("--jobs", type=int, help="Processes (default: one for each core).")
    def main(cases: int, first: int, jobs: int | None) -> None:
        seeds = range(first, first + cases)
        names = [families[seed % len(families)] for seed in seeds]
        failed = 0
        with ProcessPoolExecutor(jobs) as pool:
            for failure in filter(None, pool.map(partial(_failure, check), names, seeds)):
                failed += 1
                click.echo(failure)
        click.echo(f"{cases - failed} passed, {failed} failed")
        sys.exit(bool(failed))

    return main


def _failure(check: Check, family: str, seed: int) -> str | None:
    try:
        check(family, seed)
    except Exception as error:  # a crash is a finding too
        return f"{family} {seed}: {type(error).__name__}: {error}"
    return None
