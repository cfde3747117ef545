"""What a job's stock, clamps and machine ask of its target and of its program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import shapely

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import Path, circle, path_box
from cam_round.geometry.segment import Box
from cam_round.job.operations import Carve, Pocket, is_companion
from cam_round.job.spec import JobSpec
from cam_round.target.build import build_target
from cam_round.target.hollows import beside_the_stock
from cam_round.target.model import Target
from cam_round.text import length_text, size_text
from cam_round.verify.check import Findings
from cam_round.verify.holders import check_holders, flute_warnings
from cam_round.verify.moves import CheckError
from cam_round.verify.setup import check_clamps, check_travel

_EDGES = ("left", "front", "right", "back")
_TAB_REACH = 8  # tool radii from a part, beyond which missing stock costs it no tab


def target_on_stock(drawing: Drawing, job: JobSpec) -> Target:
    """Return the job's target, or raise CamroundError if it does not lie on the stock."""
    stock = job.setup.stock
    hollows = [*job.setup.other_side, *([beside_the_stock(stock)] if stock else [])]
    target = build_target(
        job.operations,
        drawing.features,
        job.tolerance,
        job.thickness,
        hollows,
        stock or drawing.box,
    )
    if stock:
        _refuse_overhang(target, stock, job.machine.units)
    return target


def _refuse_overhang(target: Target, stock: Box, units: str) -> None:
    overhangs = [
        (past, edge, path)
        for path, allowed in _drawn_paths(target)
        for edge, (drawn, limit) in enumerate(zip(path_box(path), stock, strict=True))
        if (past := drawn - limit if edge > 1 else limit - drawn) > allowed + target.tolerance
    ]
    if overhangs:
        past, edge, path = max(overhangs, key=lambda overhang: overhang[0])
        outward = (-1, -1j, 1, 1j)[edge]
        at = max((segment.start for segment in path), key=lambda point: (point / outward).real)
        size = size_text(stock[2] - stock[0], stock[3] - stock[1], units)
        raise CamroundError(
            "off-the-stock",
            f"the shape at {place(at)} reaches {length_text(past, units)} past the {_EDGES[edge]} "
            f"edge of the {size} stock. Check --stock, --stock-corner and --origin.",
            at,
        )


def _drawn_paths(target: Target) -> Iterator[tuple[Path, float]]:
    """Yield each shape that is cut, and how far it may pass the stock's edge."""
    for operation, features in target.features.items():
        if is_companion(operation):
            continue
        radius = operation.steps[0].tool.radius
        # A groove or a rebate is drawn past the edge, so that its end comes out square.
        allowed = 2 * radius if isinstance(operation, Pocket) else 0.0
        inlay = operation.inlay if isinstance(operation, Pocket | Carve) else None
        if inlay and inlay.half == "plug":
            allowed = inlay.margin  # Only the plug itself needs stock.
        yield from ((face.wall, allowed) for face in features.faces)
        yield from ((path, 0.0) for path in features.paths)
        yield from ((circle(hole.centre, hole.diameter / 2), 0.0) for hole in features.holes)


@contextmanager
def blaming_missing_stock(target: Target) -> Iterator[None]:
    """Refuse in plain words if the check misses tabs on a part that has little stock round it."""
    try:
        yield
    except CheckError as error:
        lacks_tabs = error.fault.startswith(("an outline with", "a slug that hangs"))
        if not lacks_tabs or error.position is None or not _has_hollows_near_parts(target):
            raise
        raise CamroundError(
            "no-stock-for-tabs",
            f"the tabs do not fit: there is {error.fault} at {place(error.position)}. A tab needs "
            "stock that the other side has not cut away, and waste to hold on to. Use larger "
            "stock or fewer --tabs, or hold the part another way.",
            error.position,
        ) from None


def _has_hollows_near_parts(target: Target) -> bool:
    return any(
        shapely.dwithin(hollow.shape, target.places.shapes_of(own.operation), reach).any()
        for own in target.milled
        if (reach := _TAB_REACH * own.operation.steps[0].tool.radius)
        for hollow in target.hollows
    )


def over_the_clamps(job: JobSpec) -> JobSpec:
    """Return the job with a safe height that clears every clamp.

    All rapids cross at that one height, so an operator can restart from any place.
    """
    safe_z = max(job.machine.safe_z, job.setup.crossing_height)
    return replace(job, machine=replace(job.machine, safe_z=safe_z))


def check_room(findings: Findings, job: JobSpec) -> list[Notice]:
    """Refuse a program for which the setup has no room, and return the warnings about flutes."""
    cuts, steps, machine = findings.cuts, findings.steps, job.machine
    check_clamps(cuts.program, [step.tool for step in steps], job.setup.clamps)
    check_holders(cuts, steps)
    if machine.travel:
        check_travel(cuts.program, machine.travel, machine.name)
    return list(flute_warnings(cuts, steps))
