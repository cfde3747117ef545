"""Clearing under a limit: `python -m tools.fuzz.adaptive`. Exit 1 on any violation.

The self-check holds the written program to its walls, its turns and its floor. The engagement is
the simulation's, which shares no code with the planner, and is held closer than the self-check's.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from random import Random
from typing import Any

import shapely

from cam_round.geometry.path import Loop, circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Face, components
from cam_round.job.settings import Settings
from tools.fuzz.properties import ViolationError
from tools.fuzz.runner import main_for
from tools.fuzz.stock import checked_if_cut

_SLACK = 1.0  # degrees, for the rounding of printed numbers


def spikes(rng: Random, size: float, radius: float) -> list[Loop]:
    """Lines and arcs round a middle, with corners of any angle."""
    count = rng.randint(3, 12)
    angles = [(i + rng.uniform(0, 0.5)) * math.tau / count for i in range(count)]
    points = [cmath.rect(size * rng.uniform(0.4, 0.8), angle) for angle in angles]
    bulges = [rng.choice([0, rng.uniform(-0.08, 0.15)]) for _ in points]
    return [loop_from_vertices((p.real, p.imag, b) for p, b in zip(points, bulges, strict=True))]


def islands(rng: Random, size: float, radius: float) -> list[Loop]:
    """Round islands, behind which cuts meet, with gaps of every width."""
    size, placed = 1.2 * size, list[tuple[complex, float]]()
    for _ in range(rng.randint(1, 4)):
        own = radius * rng.uniform(0.05, 1)
        at = complex(*(rng.uniform(own + 0.1, size - own - 0.1) for _ in "xy"))
        if all(abs(at - other) > own + wide + 0.1 for other, wide in placed):
            placed.append((at, own))
    wall = loop_from_vertices([(0, 0), (size, 0), (size, size), (0, size)])
    return [wall, *(reversed_path(circle(*island)) for island in placed)]


def rooms(rng: Random, size: float, radius: float) -> list[Loop]:
    """Boxes on a grid, so that corridors are exactly as wide as the tool or its loop."""
    unit, boxes = radius / 3, []
    cells = round(size / unit)
    for _ in range(rng.randint(1, 4)):
        x, y = rng.randrange(cells // 2), rng.randrange(cells // 2)
        sides = [rng.choice([6, 7, 8, 9, 10, 12]), rng.randint(8, cells)]
        rng.shuffle(sides)
        boxes.append(shapely.box(x, y, x + sides[0], y + sides[1]))
    return _loops(shapely.transform(shapely.union_all(boxes), lambda points: points * unit))


def grooves(rng: Random, size: float, radius: float) -> list[Loop]:
    """A ring, on or off centre, from too narrow for the tool to wide enough for its loops."""
    width = radius * rng.choice([2, 8 / 3, rng.uniform(2, 4)])
    inner = max(size * 0.6 - width, radius / 5)
    shift = rng.choice([0, rng.uniform(0, width / 2)])
    return [circle(0j, inner + width), reversed_path(circle(complex(shift), inner))]


def lobes(rng: Random, size: float, radius: float) -> list[Loop]:
    """A wavy curve, traced in short and slightly noisy lines."""
    count, waves, depth = rng.randint(24, 70), rng.randint(2, 5), rng.uniform(0, 0.5)
    noise = radius * rng.choice([0, 1e-3, 2e-2])
    angles = [math.tau * i / count for i in range(count)]
    radii = [size * 0.55 * (1 + depth * math.sin(waves * a)) + rng.gauss(0, noise) for a in angles]
    return [loop_from_vertices((p.real, p.imag) for p in map(cmath.rect, radii, angles))]


FAMILIES: dict[str, Callable[[Random, float, float], list[Loop]]] = {
    family.__name__: family for family in (spikes, islands, rooms, grooves, lobes)
}


def generate(family: str, seed: int) -> tuple[list[Face], Settings]:
    """A pocket and its options. It is smaller at a lower limit, so that all cost alike."""
    rng = Random(f"{family} {seed}")
    limit, radius = rng.randint(30, 120), rng.choice([1.5, 3, 3, 6])
    size = radius * (2.5 + limit / 20)
    options: dict[str, Any] = {
        "turn_radius": radius * rng.choice([1 / 3] * 5 + [0, 0.1, 2 / 3, 1, 1.5]),
        "conventional": rng.random() < 0.25,
        "miter": rng.random() < 0.15,
        "leave": rng.choice([0] * 5 + [0.25]),
        "tight_spots": rng.choice(["skip"] * 4 + ["slow"]),
        "step_down": radius,
        "depth": radius * rng.choice([0.7, 1, 1, 1.5]),
        "ramp_angle": 10,
        "post": rng.choice(["linuxcnc", "linuxcnc", "fanuc", "grbl"]),
    }
    extras: list[dict[str, Any]] = (
        [{}] * 12
        + [{"rest_tool_radii": (radius * share,)} for share in (0.5, 0.7)]
        + [{"finish": radius * share} for share in (0.05, 0.2)]
        + [{"relief": "dogbone"}, {"cut": "part", "tabs": rng.choice([0, 3])}]
    )
    options |= rng.choice(extras)
    faces = components(tuple(FAMILIES[family](rng, size, radius)))
    return faces, Settings(tool_radius=radius, clear=True, max_engagement=limit, **options)


def check_clearing(family: str, seed: int) -> bool:
    """False when the tool fits nowhere."""
    faces, settings = generate(family, seed)
    if not (job := checked_if_cut(faces, settings)):
        return False
    assert job.simulation
    assert settings.max_engagement
    degrees, place = job.simulation.engagement.peak
    if degrees > settings.max_engagement + _SLACK:
        raise ViolationError(f"{degrees:.1f} degrees at {place}, over {settings.max_engagement:g}")
    return True


def _loops(region: shapely.Geometry) -> list[Loop]:
    parts = shapely.get_parts(shapely.orient_polygons(shapely.simplify(region, 0)))
    return [loop_from_vertices(ring.coords[:-1]) for ring in shapely.get_rings(parts)]


if __name__ == "__main__":
    main_for(check_clearing, list(FAMILIES), __doc__)()
