"""How much work a job is, so that a mistyped one is refused before it is done.

Lengths are millimetres. An estimate leans low, so as not to refuse a job that would fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, assert_never

from cam_round.carving.surface import RIDGE
from cam_round.drawing.model import Features
from cam_round.errors import CamroundError
from cam_round.geometry.path import Loop, path_length
from cam_round.geometry.region import Face, region_area
from cam_round.geometry.segment import Box
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Drilling,
    Engrave,
    FaceTop,
    Facing,
    MillingStep,
    Operation,
    Pocket,
    Profile,
    Step,
    level_count,
)
from cam_round.toolpath.adaptive.cutter import shallow_step
from cam_round.toolpath.model import SHORTEST_LAP, Pass, Toolpath, as_milling

MOST_MOVES = 2_000_000  # 1.3 GB, or about 2 GB with the largest drawings
MOST_PATH = 50_000_000  # tool radii on one level
MOST_PECKS = 5_000  # in one hole; beyond this a value has been mistyped

_SEARCH_WEIGHT = 20  # searching a wall for tabs or leftover costs this many laps of clearing
_ENTRY_MOVES = 6  # across, down, plunge, lead in, lead out, up
_LINK_MOVES = 3  # from one clearing ring to the next
_PECK_MOVES = 3  # down, out, and back in
_MANY_PECKS = 30  # in one hole; more are named as a likely cause of too much work
_TAB_MOVES = 4  # up, over, down, and the split before them
_WALL_DETAIL = 1 / 8  # tool radii: the offset smooths away most segments shorter than this
_RING_DETAIL = 1  # the same for a clearing ring, which lies further from the wall
_BOUNDED_STEP = 2  # tool radii: few arcs of clearing under a limit are longer
_BOUNDED_WEIGHT = 25  # planning those costs this many times as much as rings of their length


class Work(NamedTuple):
    """The size of a job: its moves fill the memory, and its path takes time to plan."""

    moves: float = 0.0
    path: float = 0.0  # tool radii on one level
    pecks: float = 0.0  # the most in any one hole


def total(works: Iterable[Work]) -> Work:
    """Return the sum of several pieces of work, such as a job's steps."""
    moves, path, pecks = zip(Work(), *works, strict=True)
    return Work(math.fsum(moves), math.fsum(path), max(pecks))


def estimated_work(features: Mapping[Operation, Features]) -> Work:
    """Return a low estimate from the drawing alone, in time proportional to its segments."""
    return total(
        work for operation, found in features.items() for work in _operation_work(operation, found)
    )


def planned_work(toolpaths: Sequence[Toolpath]) -> Work:
    """Return a close count of the moves that planned passes will become."""
    return total(
        _pass_work(pass_, toolpath.step) for toolpath in toolpaths for pass_ in toolpath.passes
    )


def check_work(work: Work, steps: Sequence[Step], box: Box) -> None:
    """Raise CamroundError if the work passes a limit, naming the values that look mistyped.

    `box` is the bounding box of the drawing.
    """
    if work.moves > MOST_MOVES:
        size = f"about {_roughly(work.moves)} moves, and the limit is {MOST_MOVES:,}"
    elif work.path > MOST_PATH:
        size = f"a path of about {_roughly(work.path)} tool radii, and the limit is {MOST_PATH:,}"
    elif work.pecks > MOST_PECKS:
        size = f"about {_roughly(work.pecks)} pecks in each hole, and the limit is {MOST_PECKS:,}"
    else:
        return
    advice = " ".join(_suspects(steps, max(box[2] - box[0], box[3] - box[1]))) or (
        "Use a larger tool, --step-down or --stepover, or split the drawing with --layer."
    )
    raise CamroundError("program-too-long", f"this job would take {size}. {advice}")


def _operation_work(operation: Operation, found: Features) -> Iterator[Work]:
    match operation:
        case Pocket() | Profile():
            for step in operation.steps:
                for face in found.faces:
                    yield from _face_work(face, step)
        case Drill():
            if found.holes:
                yield _drilling_work(operation.steps[0], len(found.holes))
        case Carve():
            yield _carving_work(operation, found)
        case Engrave() | Chamfer() | FaceTop():
            return  # Its passes cost nothing to plan, so `planned_work` counts them in time.
        case _:
            assert_never(operation)


def _face_work(face: Face, step: MillingStep) -> Iterator[Work]:
    walls, floors = face.loops, [face.loops]
    if step.operation.cuts_out:
        if not step.previous:
            yield _wall_work(face.wall, step, step.operation.tabs.count)
        walls, floors = face.islands, [(hole,) for hole in face.islands]
    larger = step.previous
    for wall in walls:
        yield Work(path=_search(wall, step)) if larger else _wall_work(wall, step, 0)
    for floor in floors if larger or step.clears else ():
        area, perimeter = abs(region_area(floor)), sum(map(path_length, floor))
        # Of a larger tool's floors, only one too narrow for it is left whole to this one.
        if not larger or 2 * area < larger.tool.radius * perimeter:
            yield _floor_work(area, perimeter, sum(map(len, floor)), step)


def _carving_work(carve: Carve, found: Features) -> Work:
    """Return the work of the rows on a flat floor that no end mill clears."""
    tool = carve.steps[0].tool
    wall, spacing = carve.depth / tool.rise, 2 * (tool.tip_radius + RIDGE / tool.rise)
    rows = 0.0
    for face in () if carve.floor else found.faces:
        perimeter = sum(map(path_length, face.loops))
        rows += max(region_area(face.loops) - perimeter * wall, 0.0) / spacing / perimeter
    return Work(2 * rows * _levels(carve.steps[0]))


def _drilling_work(step: Drilling, holes: int) -> Work:
    return Work(holes * (_PECK_MOVES * _pecks(step) + 1), pecks=_pecks(step))


def _pecks(step: Drilling) -> int:
    return level_count(step.depth, step.peck or math.inf)


def _pass_work(pass_: Pass, step: Step) -> Work:
    if isinstance(step, Drilling):
        return _drilling_work(step, 1)
    if isinstance(step, Facing):
        return Work(len(pass_.path) * level_count(step.operation.allowance, step.cutting.step_down))
    tabs, milling = 0, as_milling(step)
    if milling and pass_.role == "outline":
        pitch = milling.operation.tabs.width + 3 * step.tool.radius
        tabs = min(milling.operation.tabs.count, int(path_length(pass_.path) / pitch))
    moves = _level_moves(len(pass_.path), tabs, step)
    buried = pass_.shallow or pass_.role not in ("clearing", "rest", "wall")
    if buried and not pass_.finishing and milling and step.engagement_limit:
        moves *= level_count(
            step.depth / _levels(step), shallow_step(milling, step.engagement_limit)
        )
    ramp = pass_.path if pass_.closed else pass_.ramp_loop or ()
    # The shortest laps are plunged, and a tight pass steepens its ramp to keep it short.
    if (lap := path_length(ramp)) >= SHORTEST_LAP and pass_.role != "tight":
        moves += _ramp_moves(len(ramp), lap, step)
    return Work(moves)


def _wall_work(wall: Loop, step: MillingStep, tabs: int) -> Work:
    """Return the work of following one loop, or no work if it may be too small for the tool."""
    length, radius = path_length(wall), step.tool.radius
    if length <= math.tau * radius:
        return Work()
    segments = min(len(wall), math.ceil(length / (_WALL_DETAIL * radius)))
    moves = _level_moves(segments, min(tabs, int(length / (3 * radius))), step)
    return Work(moves + _ramp_moves(segments, length, step), _search(wall, step) if tabs else 0.0)


def _floor_work(area: float, perimeter: float, segments: int, step: MillingStep) -> Work:
    """Return the work of clearing one floor."""
    if step.engagement_limit:
        radius = step.tool.radius
        width = radius * (1 - math.cos(math.radians(step.engagement_limit)))
        path = max(area - perimeter * radius, 0.0) / width / radius
        return Work(_levels(step) * path / _BOUNDED_STEP, _BOUNDED_WEIGHT * path)
    path = max(area - perimeter * step.tool.radius, 0.0) / step.stepover
    rings = path / perimeter  # the fewest: inner rings are shorter than the wall
    moves = min(rings * segments, path / (_RING_DETAIL * step.tool.radius)) + rings * _LINK_MOVES
    return Work(_levels(step) * moves, path / step.tool.radius)


def _search(wall: Loop, step: MillingStep) -> float:
    """Return the cost of searching a wall for tab places, or for what a larger tool left."""
    return _SEARCH_WEIGHT * path_length(wall) / step.tool.radius


def _level_moves(segments: int, tabs: int, step: Step) -> float:
    return _ENTRY_MOVES + _levels(step) * (segments + _TAB_MOVES * tabs + 1.0)


def _suspects(steps: Sequence[Step], span: float) -> Iterable[str]:
    """Yield a sentence of advice for each value that is far from the usual.

    The first step stands for all, because the steps of finer tools are in proportion to its own.
    """
    first, finest = steps[0], min(step.tool.radius for step in steps)
    step_down, ramp_angle = first.cutting.step_down, first.cutting.ramp_angle
    if (diameter := 2 * first.tool.radius if first.tool.radius <= 0.5 else 2 * finest) <= 1:
        yield (
            f"A tool is only {diameter:g} mm across: if inches were meant, "
            f"give its diameter as {diameter:g}in."
        )
    if span > 10_000:
        yield f"The drawing is {span / 1000:.4g} m across: check --drawing-units."
    for step in steps:
        if isinstance(step, Drilling) and _pecks(step) > _MANY_PECKS:
            yield f"--peck {step.peck:g} mm makes {_pecks(step):,} pecks in each hole: raise it."
            break
    if first.depth > 300:
        yield f"--depth is {first.depth:g} mm: check its unit."
    if step_down < first.tool.radius / 5 or (_levels(first) > 100 and first.tool.radius > 0.5):
        yield f"--step-down {step_down:g} mm makes {_levels(first):,} levels: raise it."
    milling = as_milling(first)
    if limit := first.engagement_limit:
        if limit < 30:
            yield f"The limit on engagement is only {limit:.3g} degrees: raise it."
    elif milling and (share := milling.stepover / (2 * first.tool.radius)) < 0.08:
        yield f"--stepover {milling.stepover:g} mm is {share:.1%} of the tool's diameter: raise it."
    if ramp_angle and ramp_angle < 0.5:
        yield f"--ramp-angle is only {ramp_angle:g} degrees: raise it."
    if milling and milling.operation.tabs.count > 50:
        yield f"--tabs asks for {milling.operation.tabs.count} on each outline: lower it."


def _levels(step: Step) -> int:
    return level_count(step.depth, step.cutting.step_down)


def _ramp_moves(segments: int, lap: float, step: Step) -> float:
    angle = step.cutting.ramp_angle
    length = step.depth / math.tan(math.radians(angle)) if angle else 0.0
    return length / lap * segments + _levels(step)


def _roughly(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}"
