"""Smooth links that take the tool from one clearing ring to the next without lifting."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import path_line
from cam_round.geometry.fitting.biarc import biarc
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Path
from cam_round.geometry.segment import dot
from cam_round.job.operations import Milling

_TRIES = 24  # places on the ring just cut, before giving up and lifting
_STRETCHES = (1.0, 1.5, 2.2)  # lengths to try, as multiples of the shortest S that could fit


class Link(NamedTuple):
    leaves: float  # along the ring just cut
    path: Path
    arrives: float  # along the next ring


def find_link(
    source: MeasuredPath,
    at: float,
    target: MeasuredPath,
    room: shapely.Geometry,
    operation: Milling,
    error: float,
) -> Link | None:
    """The first link from `at` onward that stays in the room and bends no tighter than allowed."""
    bend = max(operation.turn_radius, operation.stepover / 2)
    shortest = 2 * math.sqrt(bend * operation.stepover)
    points, distances = target.samples(shortest / 4)
    for attempt in range(_TRIES):
        # Close by at first, as the way there is cut twice; then further and further round.
        leaves = at + source.length * (attempt / _TRIES) ** 2
        start, heading = source.pose(leaves)
        nearest = int(np.argmin(np.abs(points - start)))
        if abs(points[nearest] - start) > 1.5 * operation.stepover + shortest / 4:
            continue
        for stretch in _STRETCHES:
            arrives = float(distances[nearest]) + stretch * shortest
            end, end_heading = target.pose(arrives)
            if min(dot(end - start, heading), dot(end - start, end_heading)) <= 0:
                continue
            path = biarc(start, heading, end, end_heading)
            gentle = all(arc.radius >= operation.turn_radius for arc in path)
            if gentle and lies_in(path, room, error):
                return Link(leaves, path, arrives)
    return None


def lies_in(path: Path, room: shapely.Geometry, error: float) -> bool:
    """Whether a path lies inside a prepared polygon."""
    return bool(shapely.contains_properly(room, path_line(path, error)))
