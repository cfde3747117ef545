"""Cut random whole parts through the public API, and check them by removing stock."""

from __future__ import annotations

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import click

from tools.fuzz.parts.generate import generate
from tools.fuzz.parts.running import faults_of


def _failure(keep: Path | None, seed: int) -> str | None:
    try:
        faults = faults_of(generate(seed), keep and keep / str(seed))
    except Exception as error:  # A crash is a finding too.
        faults = {type(error).__name__: str(error)}
    found = "; ".join(f"{kind}: {detail}" for kind, detail in faults.items())
    again = f"python -m tools.fuzz.parts --cases 1 --first {seed} --keep out/fuzz"
    return f"{seed} {found} [{again}]" if faults else None


@click.command(help=__doc__)
@click.option("--cases", default=100, help="How many.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--jobs", type=int, help="Processes (default: one for each core).")
@click.option(
    "--keep",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for each case's drawing, config file, program and a picture of the stock.",
)
def main(cases: int, first: int, jobs: int | None, keep: Path | None) -> None:
    failed = 0
    with ProcessPoolExecutor(jobs) as pool:
        for failure in filter(None, pool.map(partial(_failure, keep), range(first, first + cases))):
            failed += 1
            click.echo(failure)
    click.echo(f"{cases - failed} passed, {failed} failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
