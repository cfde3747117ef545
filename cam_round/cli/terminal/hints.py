"""Give hints about what a newcomer may not expect of a job, only where they apply."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.cli.task import Task
from cam_round.cli.terminal.attention import has_default_feed
from cam_round.job.posts import POSTS
from cam_round.report.entries import Json

_SETS_FEEDS = ("material", "feed", "plunge_feed")


def hints(parts: Sequence[Json], tasks: Sequence[Task]) -> Iterator[str]:
    """Yield each hint that applies to a part that was cut, once for the whole call."""
    done = [(part, task) for part, task in zip(parts, tasks, strict=True) if part["status"] == "ok"]
    done = [(part, task) for part, task in done if not task.programs]
    pockets = [part for part, task in done if not task.lists_operations and _cuts_pockets(part)]
    if any(map(_leaves_floor, pockets)):
        yield "This is a wall pass: it does not clear the floor. Add --clear for that."
    if len(parts) == 1 and pockets and "cut" not in tasks[0].options.given:
        drawing = parts[0]["drawing"]
        if drawing["pocket_count"] == 1 and drawing["island_count"]:
            yield "This is one outline with holes. If it is a part to cut out, use --cut part."
    if any(
        task.options.given.isdisjoint(_SETS_FEEDS)
        and (has_default_feed(part, task) or part["settings"]["cut"] == "drill")
        for part, task in done
    ):
        yield "The feed is a default. Give --material to have feeds and speeds chosen."
    generic = [
        part for part, task in done if task.file_format == "nc" and "post" not in task.options.given
    ]
    if generic:
        others = "|".join(name for name in POSTS if name != "generic")
        several = any(len(part["outputs"]) > 1 for part in generic)
        yield (
            "The generic post sets no path mode, so LinuxCNC may round off corners"
            + ", and it changes no tools, so each has its own file" * several
            + f". Name your control with --post {others}."
        )


def _cuts_pockets(part: Json) -> bool:
    return bool(part["settings"]["cut"] == "pocket")


def _leaves_floor(part: Json) -> bool:
    """Return whether a pocket has a floor that is not cleared. A through cut has no floor."""
    first, thickness = part["operations"][0], part["settings"]["thickness"]
    return not first["clear"] and not (thickness and first["depth"] >= thickness)
