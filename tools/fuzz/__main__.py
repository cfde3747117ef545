"""Run seeded cases: `python -m tools.fuzz --cases 10000`. Exit 1 on any violation."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import click

from tools.fuzz.families import FAMILIES, Case, generate
from tools.fuzz.properties import check_case


@click.command(help=__doc__)
@click.option("--cases", default=10_000, help="How many, shared among the families.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--family", "families", multiple=True, type=click.Choice(list(FAMILIES)))
@click.option("--jobs", type=int, help="Processes (default: one for each core).")
@click.option("--shrink", is_flag=True, help="Print each failure's smallest failing case.")
def main(cases: int, first: int, families: tuple[str, ...], jobs: int | None, shrink: bool) -> None:
    names = families or tuple(FAMILIES)
    work = [(names[i % len(names)], first + i // len(names)) for i in range(cases)]
    rules: Counter[str] = Counter()
    failed = 0
    with ProcessPoolExecutor(jobs) as pool:
        for (family, seed), result in zip(work, pool.map(_run, work, chunksize=20), strict=True):
            if isinstance(result, Counter):
                rules += result
                continue
            failed += 1
            click.echo(f"{family} {seed}: {result}")
            if shrink:
                click.echo(f"  {_shrunk(generate(family, seed))}")
    click.echo("cuts by rule: " + ", ".join(f"{rule}: {n}" for rule, n in sorted(rules.items())))
    click.echo(f"{cases - failed} passed, {failed} failed")
    sys.exit(bool(failed))


def _run(work: tuple[str, int]) -> Counter[str] | str:
    return _outcome(generate(*work))


def _outcome(case: Case) -> Counter[str] | str:
    try:
        return check_case(case)
    except Exception as error:  # a crash is a finding too
        return f"{type(error).__name__}: {getattr(error, 'problem', error)}"


def _shrunk(case: Case) -> Case:
    """Drop loops and vertices for as long as the same failure stays."""
    failure = _outcome(case)
    while smaller := next((c for c in _simpler(case) if _outcome(c) == failure), None):
        case = smaller
    return case


def _simpler(case: Case) -> Iterator[Case]:
    loops = case.outlines
    for i in range(len(loops) if len(loops) > 1 else 0):
        yield replace(case, outlines=loops[:i] + loops[i + 1 :])
    for i, loop in enumerate(loops):
        for j in range(len(loop) if len(loop) > 3 else 0):
            yield replace(case, outlines=[*loops[:i], loop[:j] + loop[j + 1 :], *loops[i + 1 :]])


if __name__ == "__main__":
    main()
