"""The stock that no loop can take: given paths are followed, in shallow layers where need be."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.path import Path, path_length
from cam_round.geometry.segment import Segment
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.steering import without_cut
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import short_pieces

_STEP = 0.5  # tool radii
_UNDER_FILM = 2.5  # chord errors in from the rim
_Load = Literal["air", "bounded", "buried"]


class Stretch(NamedTuple):
    """Part of a path. It starts clear of stock, unless it is a whole loop."""

    path: Path
    shallow: bool
    closed: bool = False


def along_loop(cutter: Cutter, uncut: Uncut, loop: Sequence[Segment]) -> list[Stretch]:
    """Cut what a loop meets."""
    steps = _steps(cutter, loop)
    buried = uncut.within(np.array([each.start for each in steps]), cutter.radius)
    if buried.all():
        shallow = not _is_light(cutter, uncut, steps)
        for each in steps:
            uncut.remove([each])
        return [Stretch(tuple(loop), shallow, closed=True)]
    clear = [(last - first, first, last) for hit, first, last in _runs(buried.tolist()) if not hit]
    first = sum(max(clear)[1:]) // 2
    return _follow(cutter, uncut, steps[first:] + steps[:first])


def across(cutter: Cutter, uncut: Uncut, stock: BaseGeometry, room: BaseGeometry) -> list[Stretch]:
    """Cut a piece of stock that has been cut round, in straight lines within a room."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(stock)).view(complex).ravel()
    side = max(np.diff(corners).tolist(), key=abs, default=1)
    heading = cmath.rect(1, cmath.phase(side))
    local, radius = corners / heading, cutter.full_radius
    begin, finish = local.real.min() - 1.01 * radius, local.real.max()
    width = min(0.9 * cutter.width, radius)
    stretches = []
    for row in range(1, math.ceil(np.ptp(local.imag) / width + 0.01) + 1):
        y = local.imag.max() + radius - row * width
        ends = np.array([complex(begin, y), complex(finish, y)]) * heading
        line = shapely.linestrings(ends.view(float).reshape(-1, 2))
        for part in shapely.get_parts(shapely.intersection(line, room)):
            if part.length > cutter.error:
                points = shapely.get_coordinates(part).view(complex).ravel().tolist()
                start, *_, end = sorted(points, key=lambda point: (point / heading).real)
                stretches += _follow(cutter, uncut, _steps(cutter, [Segment.line(start, end)]))
    return stretches


def _is_light(cutter: Cutter, uncut: Uncut, steps: list[Segment]) -> bool:
    """Whether a loop keeps the bound wherever it is begun, as on the second wall of a groove."""
    half = len(steps) // 2
    if min(path_length(steps[:half]), path_length(steps[half:])) < 6 * cutter.radius:
        return False
    for first, *rest in (steps, steps[half:] + steps[:half]):
        trial = uncut.copy()
        trial.remove([first])
        if any(_cut(cutter, trial, each) == "buried" for each in rest):
            return False
    return True


def _steps(cutter: Cutter, path: Sequence[Segment]) -> list[Segment]:
    return [x for each in path if each.length for x in short_pieces(each, _STEP * cutter.radius)]


def _follow(cutter: Cutter, uncut: Uncut, steps: list[Segment]) -> list[Stretch]:
    reach = (1 + _STEP / 2) * cutter.radius
    near = uncut.within(np.array([each.midpoint for each in steps]), reach)
    loads = [_cut(cutter, uncut, x) if hit else "air" for x, hit in zip(steps, near, strict=True)]
    # Each layer gets a run-up of a tool radius, through stock that is gone or easy.
    for load, first, last in list(_runs(loads)):
        length = sum(each.length for each in steps[first:last])
        while load == "buried" and first and length < 1.05 * cutter.full_radius:
            first, length = first - 1, length + steps[first - 1].length
            loads[first] = "buried"
    # A short gap is not worth a lift, nor a short easy stretch another set of layers.
    for kind, gaps in (("buried", ("air", "bounded")), ("bounded", ("air",))):
        for between, first, last in list(_runs([each in gaps for each in loads])):
            inside = between and first > 0 and last < len(loads)
            if inside and sum(each.length for each in steps[first:last]) < 2 * cutter.radius:
                loads[first:last] = [kind] * (last - first)  # type: ignore[list-item]
    return [
        Stretch(tuple(steps[first:last]), load == "buried")
        for load, first, last in _runs(loads)
        if load != "air"
    ]


def _runs(values: Sequence[object]) -> Iterator[tuple[object, int, int]]:
    first = 0
    for value, group in itertools.groupby(values):
        last = first + len(list(group))
        yield value, first, last
        first = last


def _cut(cutter: Cutter, uncut: Uncut, step: Segment) -> _Load:
    points = uncut.edge_near(step.midpoint, step.length / 2 + cutter.radius) - step.start
    local = without_cut(points, 0j, cutter.radius) * step.tangent.conjugate()
    hit, height = cutter.sweep(local, step.curvature, step.length)
    if not hit.any() and len(local) == len(points):
        return "air"
    # At the end of the step, the edge may pass the bound between two of its points.
    rim = cutter.rim_at(cutter.block)
    # In a sharp corner the rim lies along the wall, whose film is not in the model.
    rims = rim, rim * (1 - _UNDER_FILM * cutter.error / cutter.radius)
    buried = any(uncut.touches(step.end + each * step.end_tangent, 0.0) for each in rims)
    uncut.remove([step])
    return "buried" if buried or (height[hit] > cutter.block).any() else "bounded"
