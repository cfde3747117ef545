"""The paths of the dogbones and T-bones that the target has chosen."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import Path, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tidy import unbroken
from cam_round.geometry.tolerances import NEAR_FIT_SHARE
from cam_round.job.operations import MillingStep
from cam_round.target.relief_room import Relief
from cam_round.target.reliefs import OVERLAP, approach


def relief_paths(
    reliefs: Sequence[Relief],
    walls: Region,
    passes: Sequence[Path],
    step: MillingStep,
    tolerance: float,
) -> Iterator[Path]:
    """Yield a path for each relief that the passes come to: in along one wall, out the other."""
    if not reliefs:
        return
    near_walls, near_passes = Nearby(walls), Nearby(passes)
    least = step.clearance - NEAR_FIT_SHARE * tolerance
    for corner, centre, tip, radius in reliefs:
        is_here = any(
            near_walls.within(point, abs(step.wall.leave) + 3 * tolerance)
            for point in (corner.before.midpoint, corner.before.end)
        )
        if (
            not is_here
            or near_walls.within(centre, least)
            or not near_passes.within(centre, approach(corner, step))
        ):
            continue
        length = step.turn_radius * math.tan(corner.turn / 2) + OVERLAP * radius
        arriving = _along(corner.before, centre, -length, near_walls, least)
        leaving = _along(corner.after, centre, length, near_walls, least)
        overcut = Segment.line(centre, tip)
        yield unbroken([*(x.reversed() for x in arriving), overcut, overcut.reversed(), *leaving])


def overcut_of(relief: Path) -> Segment:
    """Return the segment of a relief's path that runs into the corner."""
    return max(itertools.pairwise(relief), key=lambda pair: abs(turn_between(*pair)))[0]


def _along(wall: Segment, start: complex, length: float, walls: Nearby, least: float) -> Path:
    """Return a path beside a wall, as far as other walls allow. A negative length runs backward."""
    at, way = wall.locate(start), math.copysign(1, length)
    inside = 1 - wall.curvature * abs(start - wall.point_at(at))
    for share in (1, 0.5, 0.25) if inside > 0.1 else ():
        leg = Segment.leaving(
            start, way * wall.tangent_at(at), way * wall.curvature / inside, abs(length) * share
        )
        if not any(walls.within(leg.point_at(leg.length * n / 8), least) for n in range(1, 9)):
            return (leg,)
    return ()
