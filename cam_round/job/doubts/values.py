"""Warnings about values that look like slips. The job still runs with them as they were given."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cam_round.errors import Notice
from cam_round.job.doubts.cutting import cutting_warnings
from cam_round.job.operations import Drill, Operation
from cam_round.job.options.job_options import JOB_OPTIONS, UNIT_ROUNDING, JobOptions
from cam_round.job.options.kinds import BareFraction
from cam_round.job.options.merge import merge_cuts
from cam_round.job.options.tables import operation_label

_DEEPEST_LIKELY = 300.0  # mm, which is beyond the reach of ordinary cutters and drills


def value_warnings(settings: JobOptions, operations: Sequence[Operation]) -> list[Notice]:
    """Return the doubts about a job's values. `operations` are those that have work to do."""
    found = [
        *_empty_layer_lists(settings),
        *_bare_fractions(settings, operations),
        *_unlikely_depths(operations),
        *_fast_plunges(operations),
        *_drill_feeds(settings, operations),
        *cutting_warnings(settings, operations),
    ]
    return list(dict.fromkeys(found))


def _empty_layer_lists(settings: JobOptions) -> Iterator[Notice]:
    owners = ["the config file"] if settings.given.has_empty_layer_list else []
    for number, table in enumerate(settings.operations, 1):
        if "layers" in table and not table["layers"]:
            owners.append(operation_label(number, table))
    for owner in owners:
        yield Notice(
            "empty-layer-list",
            f"{owner} has an empty list of layers, which takes every layer. Name the layers, or "
            'write layer = "*" for all of them.',
        )


def _bare_fractions(settings: JobOptions, operations: Sequence[Operation]) -> Iterator[Notice]:
    used = {step.tool.name for operation in operations for step in operation.steps}
    tables: list[tuple[str, Mapping[str, Any]]] = [("", vars(settings))]
    tables += [(f" of the tool {n!r}", table) for n, table in settings.tools.items() if n in used]
    for number, table in enumerate(settings.operations, 1):
        tables.append((f" of {operation_label(number, table)}", table))
    for owner, table in tables:
        for key, value in table.items():
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, BareFraction):
                    name = "size" if key == "tool_radius" else _name(key)
                    yield Notice(
                        "bare-fraction",
                        f"the {name}{owner or (' of the tool' if name == 'size' else '')} is "
                        f"{item.typed} with no unit, and is taken as millimetres, but a fraction "
                        f"usually means inches. Write {item.typed}in or {item.typed}mm.",
                    )


def _name(key: str) -> str:
    return JOB_OPTIONS[key].name if key in JOB_OPTIONS else key.replace("_", "-")


def _unlikely_depths(operations: Sequence[Operation]) -> Iterator[Notice]:
    for operation in operations:
        if operation.depth > max(_DEEPEST_LIKELY, operation.steps[0].tool.flute_length or 0):
            yield Notice(
                "unlikely-depth",
                f"{operation.label} goes {operation.depth:g} mm deep, which few tools can reach. "
                "Check the depth and its unit, or give the tool's flute-length.",
            )


def _fast_plunges(operations: Sequence[Operation]) -> Iterator[Notice]:
    milling = (operation for operation in operations if not isinstance(operation, Drill))
    for step in (step for operation in milling for step in operation.steps):
        feed, plunge_feed = step.cutting.feed, step.cutting.plunge_feed
        if plunge_feed > feed * UNIT_ROUNDING:
            yield Notice(
                "fast-plunge",
                f"{step.tool.label} plunges at {plunge_feed:g} mm/min, which is faster than its "
                f"feed of {feed:g} mm/min, though an end mill cuts worst straight down. Check "
                "--plunge-feed and --feed.",
            )


def _drill_feeds(settings: JobOptions, operations: Sequence[Operation]) -> Iterator[Notice]:
    """Warn of a feed that was given for drilling alone, since drilling uses the plunge feed."""
    drills = [operation.steps[0] for operation in operations if isinstance(operation, Drill)]
    runs = [
        (step.tool, settings.tools[step.tool.name].get("feed"), step.cutting.plunge_feed)
        for step in drills
        if step.tool.kind == "drill"
    ]
    if drills and not settings.by_layer:
        cuts = merge_cuts(settings)
        only_drills = all(cut.options.cut == "drill" for cut in cuts)
        is_a_flag = only_drills and "feed" in settings.given.flags
        for cut, table in zip(cuts, settings.operations or [{}], strict=True):
            if cut.options.cut == "drill" and (is_a_flag or table.get("feed")):
                runs.append((cut.tool, cut.options.feed, cut.first_run().plunge_feed))
    for tool, feed, plunge_feed in runs:
        if feed and not math.isclose(feed, plunge_feed):
            yield Notice(
                "drill-feed",
                f"{tool.label} drills at its plunge feed of {plunge_feed:g} mm/min, and not at "
                f"the feed of {feed:g} mm/min that it was given. Give that as plunge-feed.",
            )
