"""The passes of a V-bit that cut the sloping walls of one face."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cam_round.carving.fitting import Groove, fit_branches
from cam_round.carving.medial_axis import Branch, medial_axis
from cam_round.carving.routes import routes
from cam_round.carving.surface import CarvedSurface
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.path import Path
from cam_round.geometry.region import Face, Region
from cam_round.geometry.tolerances import DRAWING_SHARE, TOOL_FITS
from cam_round.offset.inward import inward_offset

# Shares of the tolerance. A wall is cut too deep by the first two at most, and left by all three.
_AXIS_SHARE = 0.2
_FITTING_SHARE = 0.65
_TWIG_SHARE = 0.75

_LONGEST_POINT = 12  # tip radii: what a flat tip leaves uncut in a corner of 10 degrees


class TipPath(NamedTuple):
    """A path of the bit's tip, with its Z at the start and at the end of each segment."""

    path: Path
    heights: tuple[float, ...]


class CarvedFace(NamedTuple):
    """What the bit does to cut the walls of one face."""

    grooves: list[TipPath]  # along the medial axis, wherever the walls meet above the floor
    floor: Region  # The tip may be at the floor's depth in here, and cuts the walls on its loops.
    too_narrow: list[complex]  # a place in each stroke that is narrower than the bit's flat tip


def carve_walls(
    surface: CarvedSurface, tolerance: float, longest_return: float
) -> list[CarvedFace]:
    """Return the passes for each face. A path of `longest_return` takes as long as a lift."""
    axes = [
        medial_axis(face, _AXIS_SHARE * tolerance, _TWIG_SHARE * tolerance)
        for face in surface.faces
    ]
    # The grooves run on a little into the floor, whose loops come from the outline's fitted arcs.
    low, high = surface.top_clearance, surface.floor_clearance + tolerance
    parts = [[part for branch in axis for part in _between(branch, low, high)] for axis in axes]
    flattened = [_with_knot(part, surface.floor_clearance) for own in parts for part in own]
    fitted = iter(fit_branches(flattened, _FITTING_SHARE * tolerance))
    carved = []
    for face, axis, own in zip(surface.faces, axes, parts, strict=True):
        runs = routes([next(fitted) for _ in own], longest_return)
        widest = max((branch.clearances.max() for branch in axis), default=0.0)
        has_floor = widest > surface.floor_clearance
        floor = _floor(face, surface.floor_clearance, tolerance) if has_floor else ()
        grooves = [tip for run in runs if min((tip := _tip_path(run, surface)).heights) < 0]
        narrow = _too_narrow(axis, low) if grooves or floor else [face.wall[0].start]
        carved.append(CarvedFace(grooves, floor, narrow))
    return carved


def _floor(face: Face, clearance: float, tolerance: float) -> Region:
    (fitted,) = fit_faces((face,), tolerance * DRAWING_SHARE)
    return inward_offset(fitted.loops, clearance + TOOL_FITS)


def _tip_path(run: Groove, surface: CarvedSurface) -> TipPath:
    return TipPath(run.path, tuple(-surface.depth_at(value) for value in run.clearances))


def _with_knot(branch: Branch, floor: float) -> Branch:
    """Return a branch with a point wherever it meets the floor, and no more clearance than that."""
    points, clearances = _with_crossings(branch, floor)
    return Branch(points, np.minimum(clearances, floor))


def _with_crossings(branch: Branch, level: float) -> Branch:
    """Return a branch with a point added wherever its clearance passes a level."""
    points, over = branch.points, branch.clearances - level
    at = np.flatnonzero(over[:-1] * over[1:] < 0)
    if not len(at):
        return branch
    crossings = points[at] + (points[at + 1] - points[at]) * over[at] / (over[at] - over[at + 1])
    return Branch(np.insert(points, at + 1, crossings), np.insert(branch.clearances, at + 1, level))


def _between(branch: Branch, low: float, high: float) -> Iterator[Branch]:
    """Yield the parts of a branch whose clearance is within a range."""
    points, clearances = _with_crossings(_with_crossings(branch, low), high)
    within = (clearances >= low) & (clearances <= high)
    for begin, finish in np.flatnonzero(np.diff(within, prepend=False, append=False)).reshape(
        -1, 2
    ):
        if finish - begin > 1 or len(points) == 1:
            yield Branch(points[begin:finish], clearances[begin:finish])


def _too_narrow(axis: list[Branch], tip_radius: float) -> list[complex]:
    """Return a place in each stretch that the flat tip cannot enter, but for a corner's point."""
    places = []
    for branch in axis if tip_radius > 0 else ():
        for part in _between(branch, 0.0, tip_radius):
            if np.abs(np.diff(part.points)).sum() > _LONGEST_POINT * tip_radius:
                places.append(complex(part.points[len(part.points) // 2]))
    return places
