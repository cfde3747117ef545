"""How much work a job is, from plain sizes, so that a mistyped one is refused before it is done.

Lengths are millimetres. An estimate leans low, so as not to refuse a job that would fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cam_round.errors import CamroundError
from cam_round.geometry.segment import Box
from cam_round.job.operations import Milling, Profile, level_count

MOST_MOVES = 2_000_000  # 1.3 GB, or about 2 GB with the largest drawings
MOST_PATH = 50_000_000  # tool radii on one level

_SEARCH_WEIGHT = 20  # searching a wall for tabs or leftover costs this many laps of clearing
_ENTRY_MOVES = 6  # across, down, plunge, lead in, lead out, up
_LINK_MOVES = 3  # from one clearing ring to the next
_TAB_MOVES = 4  # up, over, down, and the split before them
_WALL_DETAIL = 1 / 8  # tool radii: the offset smooths away most segments shorter than this
_RING_DETAIL = 1  # the same for a clearing ring, which lies further from the wall


class Outline(NamedTuple):
    """The size of a closed loop of the drawing, or of a pass."""

    length: float
    segments: int
    tabs: int = 0


class Floor(NamedTuple):
    """The size of a connected area that is to be cleared, its islands included."""

    area: float
    perimeter: float
    segments: int


class Work(NamedTuple):
    """Moves fill the memory, and path takes time to plan."""

    moves: float = 0.0
    path: float = 0.0  # tool radii on one level


def total(works: Iterable[Work]) -> Work:
    """The sum of several pieces of work, such as a job's tools or operations."""
    return Work(*map(math.fsum, zip(*works, strict=True)))


def pass_work(path: Outline, cut: Milling, ramp: Outline | None = None) -> Work:
    """One planned pass at every level, going down by laps of `ramp`."""
    moves = _ENTRY_MOVES + _levels(cut) * (path.segments + _TAB_MOVES * path.tabs + 1.0)
    if ramp:
        moves += _ramp_length(cut) / ramp.length * ramp.segments + _levels(cut)
    return Work(moves)


def wall_work(wall: Outline, cut: Milling) -> Work:
    """Following one loop of the drawing. One that may be too small for the tool counts nothing."""
    if wall.length <= math.tau * cut.tool.radius:
        return Work()
    segments = min(wall.segments, math.ceil(wall.length / (_WALL_DETAIL * cut.tool.radius)))
    room_for_tabs = int(wall.length / (3 * cut.tool.radius))
    lap = Outline(wall.length, segments, min(wall.tabs, room_for_tabs))
    return total([pass_work(lap, cut, lap), search_work(wall, cut) if wall.tabs else Work()])


def search_work(wall: Outline, cut: Milling) -> Work:
    """Looking along a wall, for the places of tabs or for what a larger tool left."""
    return Work(path=_SEARCH_WEIGHT * wall.length / cut.tool.radius)


def floor_work(floor: Floor, cut: Milling) -> Work:
    """Clearing one floor in rings."""
    area = max(floor.area - floor.perimeter * cut.tool.radius, 0.0)
    path = area / cut.stepover
    rings = path / floor.perimeter  # the fewest: inner rings are shorter than the wall
    segments = min(rings * floor.segments, path / (_RING_DETAIL * cut.tool.radius))
    return Work(_levels(cut) * (segments + rings * _LINK_MOVES), path / cut.tool.radius)


def check_work(work: Work, cuts: Sequence[Milling], box: Box) -> None:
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


def _suspects(cuts: Sequence[Milling], span: float) -> Iterable[str]:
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
    if (share := first.stepover / (2 * first.tool.radius)) < 0.08:
        yield f"--stepover {first.stepover:g} mm is {share:.1%} of the tool's diameter: raise it."
    if ramp_angle and ramp_angle < 0.5:
        yield f"--ramp-angle is only {ramp_angle:g} degrees: raise it."
    if isinstance(first, Profile) and first.tabs and first.tabs.count > 50:
        yield f"--tabs asks for {first.tabs.count} on each outline: lower it."


def _levels(cut: Milling) -> int:
    return level_count(cut.depth, cut.cutting.step_down)


def _ramp_length(cut: Milling) -> float:
    angle = cut.cutting.ramp_angle
    return cut.depth / math.tan(math.radians(angle)) if angle else 0.0


def _roughly(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}"
