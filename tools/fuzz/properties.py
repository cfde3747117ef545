"""What must hold for every case. A violation raises."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from random import Random

import numpy as np

from cam_round.errors import CamroundError
from cam_round.geometry.arrays import Points
from cam_round.geometry.path import (
    joints,
    loop_from_vertices,
    path_length,
    reversed_path,
    turn_between,
    vertices_of,
)
from cam_round.geometry.region import Region, region_area
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.inward import inward_offset
from cam_round.reach.centre_region import reach
from cam_round.rounding.core import round_region
from cam_round.rounding.from_vertices import round_outlines
from tools.fuzz.families import Case, Outline
from tools.fuzz.measure import boundary_samples, depth_in

SLACK = 3 * TOOL_FITS  # an exact fit may be slightly short on either side
CUTS_PER_SEGMENT = 8


class ViolationError(Exception):
    pass


def check_case(case: Case) -> Counter[str]:
    """Check every property, and return how often each cut rule fired."""
    rng = Random(0)
    pocket, tool, turn = region_of(case.outlines), case.tool_radius, case.turn_radius
    reached = reach(pocket, tool, turn)
    allowed, rounded = reached.allowed(), reached.rounded
    _check_offset(pocket, allowed, tool, rng)
    _check_rounding(pocket, rounded, tool, turn)
    _require(_same_area(round_region(rounded, turn), rounded), "rounding again changes it")
    wider = reach(pocket, tool, turn * 1.37).rounded
    _require_inside(wider, rounded, "it grows with the turn radius")
    tally: Counter[str] = Counter()
    # Straight to the core, which must manage at the first try on all but the threshold itself.
    eased = inward_offset(pocket, tool - TOOL_FITS * (0.5 if case.on_threshold else 1))
    round_region(eased, turn + TOOL_FITS, tally)
    _require(tally.total() <= CUTS_PER_SEGMENT * sum(map(len, eased)), "too many cuts")
    moved = displaced(case.outlines, rng)
    moved_reach = reach(region_of(moved), tool, turn)
    if not case.near_tie:
        _require(_same_area(moved_reach.allowed(), allowed), "the offset depends on the placing")
        _require(_same_area(moved_reach.rounded, rounded), "the result depends on the placing")
    _check_rounding_alone(case, moved, tally)
    return tally


def _check_rounding_alone(case: Case, moved: list[Outline], tally: Counter[str]) -> None:
    """The pocket itself has sharp concave corners and loops that touch, which no offset has."""
    try:
        direct = region_of(round_outlines(case.outlines, case.turn_radius, tally))
        moved_direct = region_of(round_outlines(moved, case.turn_radius))
    except CamroundError as error:
        if case.near_tie and error.code == "loops-cross":  # a missed tie made touching loops cross
            return
        raise
    _check_rounding(region_of(case.outlines), direct, 0.0, case.turn_radius)
    if not case.near_tie:
        _require(_same_area(moved_direct, direct), "rounding alone depends on the placing")


def region_of(outlines: list[Outline]) -> Region:
    return tuple(loop_from_vertices(outline) for outline in outlines)


def _check_offset(pocket: Region, allowed: Region, tool: float, rng: Random) -> None:
    if allowed:
        depth = depth_in(pocket, boundary_samples(allowed))
        _require(
            bool((np.abs(depth - tool) <= 4 * SLACK).all()), "the offset is not r from the wall"
        )
    walls = boundary_samples(pocket, 2)
    steps = [cmath.rect(rng.uniform(tool, 2 * tool), rng.uniform(0, math.tau)) for _ in range(400)]
    probes: Points = walls[[rng.randrange(len(walls)) for _ in steps]] + np.array(steps)
    spare, inside = depth_in(pocket, probes) - tool, depth_in(allowed, probes) > 0
    _require(
        not (inside != (spare > 0))[np.abs(spare) > SLACK].any(), "the offset has a wrong part"
    )


def _check_rounding(pocket: Region, rounded: Region, tool: float, turn: float) -> None:
    for loop in rounded:
        for before, after in joints(loop):
            # Directions read back from the ends of a very short segment are less certain.
            doubt = 1e-5 + SLACK / min(before.length, after.length) * (tool == 0)
            _require(turn_between(before, after) <= doubt, f"a convex vertex at {after.start}")
            _require(before.curvature * (turn - SLACK) <= 1, f"a tight arc at {after.start}")
    if rounded:
        depth = depth_in(pocket, boundary_samples(rounded))
        _require(bool((depth >= tool - SLACK).all()), "it leaves the allowed region")
    if centres := inward_offset(pocket, tool + turn + SLACK, False):
        depth = depth_in(rounded, boundary_samples(centres))
        _require(bool((depth >= turn - SLACK).all()), "it misses part of the in-and-out offset")


def _require_inside(inner: Region, outer: Region, problem: str) -> None:
    if inner:
        _require(bool((depth_in(outer, boundary_samples(inner)) >= -SLACK).all()), problem)


def displaced(outlines: list[Outline], rng: Random) -> list[Outline]:
    """Mirrored, turned, moved by 1e6 mm, from other start vertices and in another order."""
    rng.seed(repr(outlines[0][:3]))
    turn, shift = (cmath.rect(size, rng.uniform(0, math.tau)) for size in (1, 1e6))
    moved = []
    for outline in outlines:
        backward = vertices_of(reversed_path(loop_from_vertices(outline)))
        points = [(complex(x, -y) * turn + shift, -bulge) for x, y, bulge in backward]
        first = rng.randrange(len(points))
        moved.append([(p.real, p.imag, bulge) for p, bulge in points[first:] + points[:first]])
    rng.shuffle(moved)
    return moved


def _same_area(one: Region, other: Region) -> bool:
    perimeter = sum(map(path_length, one))
    return abs(region_area(one) - region_area(other)) <= 1e-6 + 1e-7 * perimeter


def _require(holds: bool, problem: str) -> None:
    if not holds:
        raise ViolationError(problem)
