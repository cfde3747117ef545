"""Two tangent arcs between two points with given directions."""

from __future__ import annotations

import cmath
import math

from cam_round.geometry.segment import Segment, angle_between


def biarc(
    start: complex, start_tangent: complex, end: complex, end_tangent: complex
) -> tuple[Segment, Segment]:
    """Return two tangent arcs with equal chords that join two points in the given directions.

    Both arcs lie on one circle whenever a single arc would do.
    """
    chord = end - start
    leaves, arrives = angle_between(chord, start_tangent), angle_between(chord, end_tangent)
    joint = start + chord / 2 * complex(1, math.tan((leaves - arrives) / 4))
    joint_tangent = chord * cmath.rect(1, -(leaves + arrives) / 2)
    first = Segment.reaching(start, start_tangent, joint)
    return first, Segment.reaching(joint, joint_tangent, end)
