"""How much work a job is, so that a mistyped one is refused before it is done.

Lengths are millimetres. An estimate leans low, so as not to refuse a job that would fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cam_round.drawing.model import Features
from cam_round.errors import CamroundError
from cam_round.geometry.path import Loop, path_length
from cam_round.geometry.region import Face, region_area
from cam_round.geometry.segment import Box
from cam_round.job.operations import Milling, MillingStep, Operation, Step, level_count
from cam_round.toolpath.adaptive.cutter import shallow_step
from cam_round.toolpath.model import SHORTEST_LAP, Pass, Toolpath

MOST_MOVES = 2_000_000  # 1.3 GB, or about 2 GB with the largest drawings
MOST_PATH = 50_000_000  # tool radii on one level

_SEARCH_WEIGHT = 20  # searching a wall for tabs or leftover costs this many laps of clearing
_ENTRY_MOVES = 6  # across, down, plunge, lead in, lead out, up
_LINK_MOVES = 3  # from one clearing ring to the next
_TAB_MOVES = 4  # up, over, down, and the split before them
_WALL_DETAIL = 1 / 8  # tool radii: the offset smooths away most segments shorter than this
_RING_DETAIL = 1  # the same for a clearing ring, which lies further from the wall
_BOUNDED_STEP = 2  # tool radii: few arcs of clearing under a limit are longer
_BOUNDED_WEIGHT = 25  # planning those costs this many times as much as rings of their length


class Work(NamedTuple):
    """Moves fill the memory, and path takes time to plan."""

    moves: float = 0.0
    path: float = 0.0  # tool radii on one level


def total(works: Iterable[Work]) -> Work:
    """The sum of several pieces of work, such as a job's tools or operations."""
    return Work(*map(math.fsum, zip(*works, strict=True)))


def estimated_work(features: Mapping[Operation, Features]) -> Work:
    """A low estimate from the drawing alone, in time proportional to its segments."""
    pairs = (
        (face, step)
        for operation, found in features.items()
        if isinstance(operation, Milling)
        for step in operation.steps
        for face in found.faces
    )
    return total(work for pair in pairs for work in _face_work(*pair))


def planned_work(toolpaths: Sequence[Toolpath]) -> Work:
    """A close count of the moves that planned passes will become."""
    return total(_pass_work(each, path.step) for path in toolpaths for each in path.passes)


def check_work(work: Work, cuts: Sequence[Step], box: Box) -> None:
    """Raise CamroundError if the work passes a limit, naming the values that look mistyped.

    `box` is the drawing's.
    """
    if work.moves > MOST_MOVES:
        size = f"about {_roughly(work.moves)} moves, and the limit is {MOST_MOVES:,}"
    elif work.path > MOST_PATH:
        size = f"a path of about {_roughly(work.path)} tool radii, and the limit is {MOST_PATH:,}"
    else:
        return
    advice = " ".join(_suspects(cuts, max(box[2] - box[0], box[3] - box[1]))) or (
        "Use a larger tool, --step-down or --stepover, or split the drawing with --layer."
    )
    raise CamroundError("program-too-long", f"this job would take {size}. {advice}")


def _face_work(face: Face, cut: MillingStep) -> Iterator[Work]:
    walls, floors = face.loops, [face.loops]
    if cut.operation.cuts_out:
        if not cut.previous:
            yield _wall_work(face.wall, cut, cut.operation.tabs.count)
        walls, floors = face.islands, [(hole,) for hole in face.islands]
    larger = cut.previous
    for wall in walls:
        yield Work(path=_search(wall, cut)) if larger else _wall_work(wall, cut, 0)
    for floor in floors if larger or cut.clears else ():
        area, perimeter = abs(region_area(floor)), sum(map(path_length, floor))
        # Of a larger tool's floors, only one too narrow for it is left whole to this one.
        if not larger or 2 * area < larger.tool.radius * perimeter:
            yield _floor_work(area, perimeter, sum(map(len, floor)), cut)


def _pass_work(each: Pass, cut: Step) -> Work:
    tabs = 0
    if isinstance(cut, MillingStep) and each.role == "outline":
        pitch = cut.operation.tabs.width + 3 * cut.tool.radius
        tabs = min(cut.operation.tabs.count, int(path_length(each.path) / pitch))
    moves = _level_moves(len(each.path), tabs, cut)
    buried = each.shallow or each.role not in ("clearing", "rest", "wall")
    if buried and not each.finishing and isinstance(cut, MillingStep) and cut.engagement_limit:
        moves *= level_count(
            min(cut.depth, cut.cutting.step_down), shallow_step(cut, cut.engagement_limit)
        )
    ramp = each.path if each.closed else each.ramp_loop or ()
    # The shortest laps are plunged, and a tight pass steepens its ramp to keep it short.
    if (lap := path_length(ramp)) >= SHORTEST_LAP and each.role != "tight":
        moves += _ramp_moves(len(ramp), lap, cut)
    return Work(moves)


def _wall_work(wall: Loop, cut: MillingStep, tabs: int) -> Work:
    """Following one loop of the drawing. One that may be too small for the tool counts nothing."""
    length, radius = path_length(wall), cut.tool.radius
    if length <= math.tau * radius:
        return Work()
    segments = min(len(wall), math.ceil(length / (_WALL_DETAIL * radius)))
    moves = _level_moves(segments, min(tabs, int(length / (3 * radius))), cut)
    return Work(moves + _ramp_moves(segments, length, cut), _search(wall, cut) if tabs else 0.0)


def _floor_work(area: float, perimeter: float, segments: int, cut: MillingStep) -> Work:
    """Clearing one floor."""
    if cut.engagement_limit:
        radius = cut.tool.radius
        width = radius * (1 - math.cos(math.radians(cut.engagement_limit)))
        path = max(area - perimeter * radius, 0.0) / width / radius
        return Work(_levels(cut) * path / _BOUNDED_STEP, _BOUNDED_WEIGHT * path)
    path = max(area - perimeter * cut.tool.radius, 0.0) / cut.stepover
    rings = path / perimeter  # the fewest: inner rings are shorter than the wall
    moves = min(rings * segments, path / (_RING_DETAIL * cut.tool.radius)) + rings * _LINK_MOVES
    return Work(_levels(cut) * moves, path / cut.tool.radius)


def _search(wall: Loop, cut: MillingStep) -> float:
    """Looking along a wall, for the places of tabs or for what a larger tool left."""
    return _SEARCH_WEIGHT * path_length(wall) / cut.tool.radius


def _level_moves(segments: int, tabs: int, cut: Step) -> float:
    return _ENTRY_MOVES + _levels(cut) * (segments + _TAB_MOVES * tabs + 1.0)


def _suspects(cuts: Sequence[Step], span: float) -> Iterable[str]:
    """A sentence for each value far from the usual. Finer tools step in the first's proportion."""
    first, finest = cuts[0], min(cut.tool.radius for cut in cuts)
    step_down, ramp_angle = first.cutting.step_down, first.cutting.ramp_angle
    if (diameter := 2 * first.tool.radius if first.tool.radius <= 0.5 else 2 * finest) <= 1:
        yield (
            f"A tool is only {diameter:g} mm across: if inches were meant, "
            f"give its diameter as {diameter:g}in."
        )
    if span > 10_000:
        yield f"The drawing is {span / 1000:.4g} m across: check --drawing-units."
    if first.depth > 300:
        yield f"--depth is {first.depth:g} mm: check its unit."
    if step_down < first.tool.radius / 5 or (_levels(first) > 100 and first.tool.radius > 0.5):
        yield f"--step-down {step_down:g} mm makes {_levels(first):,} levels: raise it."
    if isinstance(first, MillingStep) and (limit := first.engagement_limit):
        if limit < 30:
            yield f"The limit on engagement is only {limit:.3g} degrees: raise it."
    elif (
        isinstance(first, MillingStep)
        and (share := first.stepover / (2 * first.tool.radius)) < 0.08
    ):
        yield f"--stepover {first.stepover:g} mm is {share:.1%} of the tool's diameter: raise it."
    if ramp_angle and ramp_angle < 0.5:
        yield f"--ramp-angle is only {ramp_angle:g} degrees: raise it."
    if isinstance(first, MillingStep) and first.operation.tabs.count > 50:
        yield f"--tabs asks for {first.operation.tabs.count} on each outline: lower it."


def _levels(cut: Step) -> int:
    return level_count(cut.depth, cut.cutting.step_down)


def _ramp_moves(segments: int, lap: float, cut: Step) -> float:
    angle = cut.cutting.ramp_angle
    length = cut.depth / math.tan(math.radians(angle)) if angle else 0.0
    return length / lap * segments + _levels(cut)


def _roughly(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}"
