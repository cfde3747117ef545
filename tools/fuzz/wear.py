"""Run seeded compensated jobs through LinuxCNC's interpreter, and measure where the walls end up.

Usage: python -m tools.fuzz.wear [COUNT [FIRST_SEED]]. It needs rs274 on PATH.
"""

from __future__ import annotations

import math
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf.filemanagement import new
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from cam_round.job.settings import Settings
from cam_round.pipeline.run import run_part

WEARS = (0.0, 0.05, -0.05)  # mm on the radius
_WALL_ERROR = 0.012  # mm: the job's tolerance, and the chords that stand for arcs here
_CALL = re.compile(r"N[\d.]+ *(\w+)\((.*)\)")


def _outline(rng: random.Random, radius: float) -> BaseGeometry:
    size = radius * rng.uniform(4, 8)
    match rng.randrange(4):
        case 0:
            return shapely.Point(0, 0).buffer(radius * rng.uniform(1.35, 4), 200)
        case 1:
            return shapely.box(0, 0, 2 * size, size).buffer(rng.choice((0, 1, 4)), 40)
        case 2:
            return shapely.box(0, 0, 2 * size, size) | shapely.box(0, 0, size, 2 * size)
        case _:  # Its shallow corners make the short arcs on which controls stop.
            angles = np.linspace(0, math.tau, rng.choice((7, 19, 60)), endpoint=False)
            waves = 0.2 * np.sin(rng.randrange(2, 5) * angles + rng.random())
            points = size * (1 + waves) * np.exp(1j * angles)
            return shapely.Polygon(np.column_stack([points.real, points.imag]))


def _options(rng: random.Random, radius: float) -> dict[str, Any]:
    options: dict[str, Any] = {"tool_radius": radius, "compensation": "wear", "post": "linuxcnc"}
    options |= rng.choice(
        [
            {"depth": 4},
            {"depth": 4, "clear": True},
            {"depth": 2, "clear": True, "rest_tool_radii": (radius * 0.7,)},
            {"cut": "part", "thickness": 4},
            {"cut": "part", "thickness": 4, "tabs": 3},
        ]
    )
    extras = {
        "finish": rng.choice((0.1, 0.15, 0.5)),
        "finish_feed": 300,
        "spring_passes": 1,
        "conventional": True,
        "leave": rng.choice((-0.2, 0.1)),
        "units": "in",
        "entry": "plunge",
    }
    return options | {key: value for key, value in extras.items() if rng.random() < 0.3}


def tool_centres(program: bytes, wear: float, folder: Path) -> NDArray[np.float64]:
    """Return points on rs274's own cuts with the first tool. Raise ValueError if it stops."""
    (folder / "part.ngc").write_bytes(program)
    (folder / "tools.tbl").write_text(
        f"T1 P1 Z0 D{2 * wear / 25.4:.9f}\nT2 P2 Z0 D{2 * wear / 25.4:.9f}\n"
    )
    run = subprocess.run(
        ["rs274", "-g", "-t", "tools.tbl", "part.ngc"],
        cwd=folder,
        env=os.environ | {"HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    if run.returncode:
        raise ValueError(" ".join(run.stderr.split()))
    unit, at, tool, points = 1.0, 0j, 0, []
    for call, arguments in _CALL.findall(run.stdout):
        if call == "USE_LENGTH_UNITS":
            unit = 25.4 if "INCHES" in arguments else 1.0
        elif call == "SELECT_TOOL":
            tool = int(arguments)
        elif call in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            numbers = [float(number) * unit for number in arguments.split(",")]
            end, z, share = complex(*numbers[:2]), numbers[2], np.linspace(0, 1, 9)
            along = at + (end - at) * share
            if call == "ARC_FEED":
                centre, side, z = complex(*numbers[2:4]), np.sign(numbers[4]), numbers[5]
                sweep = side * (side * np.angle((end - centre) / (at - centre)) % math.tau)
                along = centre + (at - centre) * np.exp(1j * sweep * share)
            points += [along] * (z < 0 and tool == 1 and call != "STRAIGHT_TRAVERSE")
            at = end
    return np.concatenate(points).view(np.float64).reshape(-1, 2)


def try_seed(seed: int, folder: Path) -> tuple[str, float]:
    """Return what is wrong with one job, if anything, and the greatest error of its wall."""
    rng = random.Random(seed)
    radius = rng.choice((2, 3, 5))
    shape, options = _outline(rng, radius), _options(rng, radius)
    drawing = new(units=4)
    drawing.modelspace().add_lwpolyline(shapely.get_coordinates(shape)[:-1].tolist(), close=True)
    drawing.saveas(folder / "part.dxf")
    result = run_part(folder / "part.dxf", Settings(**options), "nc")
    if result.error:
        return f"{result.error.code}: {result.error.message} {options}", 0.0
    (program,), worst = result.files.values(), 0.0
    for wear in WEARS:
        try:
            centres = shapely.points(tool_centres(program, wear, folder))
        except ValueError as error:
            return f"rs274: {error} {options}", 0.0
        gaps = shapely.distance(shape.boundary, centres) - radius - options.get("leave", 0)
        # No cut passes the wall, and a good share of all the cutting lies on it.
        on_wall = np.abs(gaps - wear) < _WALL_ERROR
        worst = max(worst, abs(gaps.min() - wear))
        if worst > _WALL_ERROR or on_wall.mean() < 0.02:
            return f"wall: at {gaps.min():.4f} for a wear of {wear} {options}", worst
    return "", worst


def main(count: int = 200, first: int = 0) -> int:
    """Try some seeds, print each fault, and return 1 if there was any."""
    faults, worst = Counter[str](), 0.0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            fault, error = try_seed(seed, Path(folder))
            worst = max(worst, error)
            if fault:
                faults[fault.split(":")[0]] += 1
                print(f"seed {seed}: {fault}")
    print(f"{count} jobs, faults {dict(faults)}, the worst wall {worst:.4f} mm from its place")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
