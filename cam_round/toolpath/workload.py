"""How much work a job is, from plain sizes, so that a mistyped one is refused before it is done.

Lengths are millimetres. An estimate leans low, so as not to refuse a job that would fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cam_round.errors import CamroundError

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


class Cut(NamedTuple):
    """How one tool cuts."""

    radius: float
    stepover: float
    depth: float
    step_down: float
    ramp_angle: float | None  # degrees; None if it plunges

    @property
    def levels(self) -> int:
        """How many equal passes reach the depth."""
        return max(math.ceil(self.depth / self.step_down - 1e-9), 1)

    @property
    def ramp_length(self) -> float:
        """Of all the ramps from the top to the floor."""
        return self.depth / math.tan(math.radians(self.ramp_angle)) if self.ramp_angle else 0.0


class Work(NamedTuple):
    """Moves fill the memory, and path takes time to plan."""

    moves: float = 0.0
    path: float = 0.0  # tool radii on one level


def total(works: Iterable[Work]) -> Work:
    """The sum of several pieces of work, such as a job's tools or operations."""
    return Work(*map(math.fsum, zip(*works, strict=True)))


def pass_work(path: Outline, cut: Cut, ramp: Outline | None = None) -> Work:
    """One planned pass at every level, going down by laps of `ramp`."""
    moves = _ENTRY_MOVES + cut.levels * (path.segments + _TAB_MOVES * path.tabs + 1.0)
    if ramp:
        moves += cut.ramp_length / ramp.length * ramp.segments + cut.levels
    return Work(moves)


def wall_work(wall: Outline, cut: Cut) -> Work:
    """Following one loop of the drawing. One that may be too small for the tool counts nothing."""
    if wall.length <= math.tau * cut.radius:
        return Work()
    segments = min(wall.segments, math.ceil(wall.length / (_WALL_DETAIL * cut.radius)))
    room_for_tabs = int(wall.length / (3 * cut.radius))
    lap = Outline(wall.length, segments, min(wall.tabs, room_for_tabs))
    return total([pass_work(lap, cut, lap), search_work(wall, cut) if wall.tabs else Work()])


def search_work(wall: Outline, cut: Cut) -> Work:
    """Looking along a wall, for the places of tabs or for what a larger tool left."""
    return Work(path=_SEARCH_WEIGHT * wall.length / cut.radius)


def floor_work(floor: Floor, cut: Cut) -> Work:
    """Clearing one floor in rings."""
    area = max(floor.area - floor.perimeter * cut.radius, 0.0)
    path = area / cut.stepover
    rings = path / floor.perimeter  # the fewest: inner rings are shorter than the wall
    segments = min(rings * floor.segments, path / (_RING_DETAIL * cut.radius))
    return Work(cut.levels * (segments + rings * _LINK_MOVES), path / cut.radius)


def check_work(work: Work, cuts: Sequence[Cut], span: float, tabs: int = 0) -> None:
    """Raise CamroundError if the work passes a limit, naming the values that look mistyped.

    `span` is the drawing's longer side, and `tabs` the number asked for on each outline.
    """
    if work.moves > MOST_MOVES:
        size = f"about {_roughly(work.moves)} moves, and the limit is {MOST_MOVES:,}"
    elif work.path > MOST_PATH:
        size = f"a path of about {_roughly(work.path)} tool radii, and the limit is {MOST_PATH:,}"
    else:
        return
    advice = " ".join(_suspects(cuts, span, tabs)) or (
        "Use a larger tool, --step-down or --stepover, or split the drawing with --layer."
    )
    raise CamroundError("program-too-long", f"this job would take {size}. {advice}")


def _suspects(cuts: Sequence[Cut], span: float, tabs: int) -> Iterable[str]:
    """A sentence for each value far from the usual. Finer tools step in the first's proportion."""
    first, finest = cuts[0], min(cut.radius for cut in cuts)
    if (diameter := 2 * first.radius if first.radius <= 0.5 else 2 * finest) <= 1:
        yield (
            f"A tool is only {diameter:g} mm across: if inches were meant, "
            f"give its diameter as {diameter:g}in."
        )
    if span > 10_000:
        yield f"The drawing is {span / 1000:.4g} m across: check --drawing-units."
    if first.depth > 300:
        yield f"--depth is {first.depth:g} mm: check its unit."
    if first.step_down < first.radius / 5 or (first.levels > 100 and first.radius > 0.5):
        yield f"--step-down {first.step_down:g} mm makes {first.levels:,} levels: raise it."
    if (share := first.stepover / (2 * first.radius)) < 0.08:
        yield f"--stepover {first.stepover:g} mm is {share:.1%} of the tool's diameter: raise it."
    if first.ramp_angle and first.ramp_angle < 0.5:
        yield f"--ramp-angle is only {first.ramp_angle:g} degrees: raise it."
    if tabs > 50:
        yield f"--tabs asks for {tabs} on each outline: lower it."


def _roughly(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}"
