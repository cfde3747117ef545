"""Leads that begin with a straight move, on which a control can take up a tool's wear."""

from __future__ import annotations

import math

from cam_round.geometry.path import Path, reversed_path
from cam_round.geometry.segment import Segment
from cam_round.toolpath.motion.leads import lead_out


def straight_lead_out(pose: Segment, curvature: float, depth: float) -> Path:
    """Return an arc that leaves a pass, and a tangent line that ends `depth` off the pass.

    The arc goes half of the way. The path is empty if the pass bends too tightly for that.
    """
    side, radius = math.copysign(1, curvature), 1 / abs(curvature)
    bend, half = side * pose.curvature, depth / 2
    if bend * radius > 0.8 or bend * depth >= 1:
        return ()
    versine = half * (2 - bend * half) / (2 * radius * (1 - bend * radius))
    if versine > 1.5:
        return ()
    arc = lead_out(pose, curvature, math.acos(1 - versine))
    # The line meets the curve that runs beside the pass where a quadratic in its length is zero.
    start, heading = (arc.end - pose.start) / pose.tangent, arc.end_tangent / pose.tangent
    slope = side * heading.imag - bend * (start * heading.conjugate()).real
    left = 2 * (depth - side * start.imag) + bend * (abs(start) ** 2 - depth**2)
    if slope <= 0 or slope**2 < bend * left:
        return ()
    length = left / (slope + math.sqrt(slope**2 - bend * left))
    return arc, Segment.leaving(arc.end, arc.end_tangent, 0.0, length)


def straight_lead_in(pose: Segment, curvature: float, depth: float) -> Path:
    """Return the line and the arc that arrive at a pose, as `straight_lead_out` leaves it."""
    return reversed_path(straight_lead_out(pose.reversed(), -curvature, depth))
