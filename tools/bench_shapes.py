"""The benchmark's pockets, as loops of (x, y, bulge) with a chosen number of segments."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from cam_round.geometry.path import Vertex

Outline = list[list[Vertex]]  # the wall, counter-clockwise, then its islands, clockwise


def rectangle(width: float, height: float) -> Outline:
    return [[(0, 0, 0), (width, 0, 0), (width, height, 0), (0, height, 0)]]


def blob(segments: int, noise: float = 0.0) -> Outline:
    """About 200 mm across."""
    angles = np.arange(segments) * math.tau / segments
    radii = 90 + 12 * np.sin(3 * angles) + 8 * np.sin(5 * angles + 1) + 4 * np.sin(11 * angles + 2)
    radii += np.random.default_rng(0).uniform(-noise, noise, segments)
    return [[(z.real, z.imag, 0.0) for z in (radii * np.exp(1j * angles)).tolist()]]


def noisy_blob(segments: int) -> Outline:
    return blob(segments, 0.05)


def comb(segments: int) -> Outline:
    """Bays 12 mm wide and 30 mm deep, at a pitch of 20 mm."""
    bays = segments // 4
    wall: list[Vertex] = [(0, 0, 0), (20 * bays - 8, 0, 0)]
    for x in range(20 * (bays - 1), -1, -20):
        wall += [(x + 12, 50, 0), (x, 50, 0)]
        wall += [(x, 20, 0), (x - 8, 20, 0)] if x else []
    return [wall]


def islands(segments: int) -> Outline:
    """Round islands 6 mm across, two arcs each, at a pitch of 20 mm."""
    count = (segments - 4) // 2
    columns = math.ceil(math.sqrt(count))
    centres = [(20 * (k % columns + 1), 20 * (k // columns + 1)) for k in range(count)]
    plate = rectangle(20 * (columns + 1), centres[-1][1] + 20)
    return plate + [[(x + 3, y, -1), (x - 3, y, -1)] for x, y in centres]


def nest(count: int) -> Outline:
    """Parts of 80 x 50 in rows, 20 mm apart."""
    columns, (part,) = math.ceil(math.sqrt(count)), rectangle(80, 50)
    corners = ((100 * (k % columns), 70 * (k // columns)) for k in range(count))
    return [[(left + x, bottom + y, 0) for x, y, _ in part] for left, bottom in corners]


SHAPES: dict[str, Callable[[int], Outline]] = {
    "smooth blob": blob,
    "noisy blob": noisy_blob,
    "comb": comb,
    "islands": islands,
}
