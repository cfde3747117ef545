"""How long moves take on a control that looks ahead and keeps to one acceleration."""

from __future__ import annotations

import numpy as np

from cam_round.geometry.arrays import Floats
from cam_round.stock.program import Program

_JUNCTION = 0.01  # mm by which a control cuts a kink to keep moving, as Grbl does


def move_seconds(program: Program, acceleration: float, rapid_feed: float) -> Floats:
    """Return each move's time. The acceleration, in mm/s², holds along and across the path."""
    rise = program.end_z - program.start_z
    lengths = np.hypot(program.plan.length, rise)
    moves, seconds = np.flatnonzero(lengths > 0), np.zeros(len(lengths))
    plan, length = program.plan.take(moves), lengths[moves]
    feed = np.where(program.rapid, rapid_feed, program.feed)[moves] / 60
    # Speeds are squared from here on, which makes their limits linear in distance.
    top = np.minimum(feed**2, acceleration / np.maximum(np.abs(plan.curvature), 1e-12))
    flat, up = plan.length / length, rise[moves] / length
    turn = (plan.end_tangents()[:-1] * plan.tangent[1:].conj()).real
    sine = np.sqrt(np.clip((1 + turn * flat[:-1] * flat[1:] + up[:-1] * up[1:]) / 2, 0, 1))
    joints = np.zeros(len(moves) + 1)
    kink = acceleration * _JUNCTION * sine / np.maximum(1 - sine, 1e-12)
    joints[1:-1] = np.minimum.reduce([kink, top[:-1], top[1:]])
    gain = 2 * acceleration * np.append(0, np.cumsum(length))
    joints = np.minimum.accumulate(joints - gain) + gain
    joints = np.maximum(np.minimum.accumulate((joints + gain)[::-1])[::-1] - gain, 0)
    into, out = joints[:-1], joints[1:]
    top = np.minimum(top, acceleration * length + (into + out) / 2)
    cruise = length - (2 * top - into - out) / (2 * acceleration)
    speed = np.sqrt(top)
    seconds[moves] = (2 * speed - np.sqrt(into) - np.sqrt(out)) / acceleration + cruise / speed
    return seconds
