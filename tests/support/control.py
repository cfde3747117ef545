"""Reading programs in tests: by LinuxCNC's interpreter, and by a parser of the tests' own."""

import cmath
import itertools
import math
import os
import re
import shutil
import subprocess
from typing import NamedTuple

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy, path_points


class Step(NamedTuple):
    code: int
    start: complex
    end: complex
    centre: complex
    start_z: float
    end_z: float
    feed: float

    @property
    def radius(self):
        return abs(self.start - self.centre) if self.code > 1 else math.inf

    @property
    def sweep(self):
        if self.code < 2:
            return 0.0
        side = 1 if self.code == 3 else -1
        turn = side * cmath.phase((self.end - self.centre) / (self.start - self.centre))
        return side * (turn % math.tau or math.tau)

    @property
    def length(self):
        return abs(self.sweep) * self.radius if self.code > 1 else abs(self.end - self.start)

    def heading(self, point):
        return 1j * (point - self.centre) * self.sweep if self.code > 1 else self.end - self.start

    def points(self):
        if self.code < 2:
            return np.array([self.start, self.end])
        count = math.ceil(abs(self.sweep) * math.sqrt(self.radius / 8e-4)) + 2
        turns = np.exp(1j * np.linspace(0, self.sweep, count))
        return self.centre + (self.start - self.centre) * turns


def parse(text):
    """The moves of a program in millimetres, from X0 Y0 and a height of 100."""
    steps, unit, at = [], 1.0, {"X": 0.0, "Y": 0.0, "Z": 100.0, "F": 0.0}
    for line in text.splitlines():
        unit = 25.4 if line == "G20" else unit
        if re.match(r"G[0-3] ", line):
            words = {k: float(v) * unit for k, v in re.findall(r"([XYZIJF])(\S+)", line)}
            to, start = at | words, complex(at["X"], at["Y"])
            centre = start + complex(words.get("I", 0), words.get("J", 0))
            end = complex(to["X"], to["Y"])
            steps.append(Step(int(line[1]), start, end, centre, at["Z"], to["Z"], to["F"]))
            at = to
    return steps


def interpret(text, folder, wear=0.0):
    """What rs274 makes of a program: its moves in millimetres, and all that it printed.

    Every tool's radius is `wear` millimetres more than the program was made for.
    """
    program = shutil.which("rs274")
    if not program:
        reason = "rs274 is not on PATH; `.ci/install-rs274 FOLDER` puts it in FOLDER/bin"
        (pytest.fail if os.environ.get("CAMROUND_REQUIRE_RS274") == "1" else pytest.skip)(reason)
    (folder / "part.ngc").write_text(text)
    size = f"D{2 * wear / 25.4:.9f}"  # The table is in inches, and holds diameters.
    (folder / "tools.tbl").write_text("".join(f"T{n} P{n} Z0 {size}\n" for n in range(1, 10)))
    run = subprocess.run(
        [program, "-g", "-t", "tools.tbl", "part.ngc"],
        cwd=folder,
        env=os.environ | {"HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    return canonical_moves(run.stdout), run.stdout


def canonical_moves(output):
    """The moves in what rs274 has printed."""
    steps, unit, feed, at, z = [], 1.0, 0.0, 0j, 100.0
    for call, arguments in re.findall(r"N\.+ (\w+)\((.*)\)", output):
        if call == "USE_LENGTH_UNITS":
            unit = 25.4 if "INCHES" in arguments else 1.0
        elif call == "SET_FEED_RATE":
            feed = float(arguments) * unit
        elif call in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            n = [float(number) * unit for number in arguments.split(",")]
            end, arc = complex(n[0], n[1]), call == "ARC_FEED"
            code = (3 if n[4] > 0 else 2) if arc else int(call == "STRAIGHT_FEED")
            steps.append(Step(code, at, end, complex(n[2], n[3]), z, n[5 if arc else 2], feed))
            at, z = end, steps[-1].end_z
    return steps


def assert_follows(steps, moves, error):
    """The steps reach the end of every move in order, and in plan neither strays from the other."""
    remaining, last = iter(steps), None
    for move in moves:
        if move.segment.length > 4 * error or move.start_z - move.end_z > 4 * error:
            ahead = itertools.chain([last] if last else [], remaining)
            last = next((step for step in ahead if _ends_like(step, move, error)), None)
            assert last, f"no step ends where {move} does"
    cut = {step[:4]: step.points() for step in steps if step.code and step.length}
    planned = {m.segment: path_points([m.segment], 1e-4) for m in moves if m.feed}
    drilled = [np.array([s.end, s.end + 1e-9]) for s in steps if s.code and not s.length]
    one, other = [*cut.values(), *drilled], list(planned.values())
    assert _furthest(one, other) < error
    assert _furthest(other, one) < error


def _ends_like(step, move, error):
    close = abs(step.end - move.segment.end) < error and abs(step.end_z - move.end_z) < error
    return close and (step.code == 0) == (move.kind == "rapid")


def _furthest(strokes, others):
    chords = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in others])
    chords[:, 1] += 1e-12
    points = shapely.points(as_xy(np.concatenate([s[:: max(len(s) // 6, 1)] for s in strokes])))
    index = shapely.STRtree(shapely.linestrings(as_xy(chords)))
    return index.query_nearest(points, return_distance=True)[1].max()


def assert_smooth(steps, turn_radius, error=0.003, convex=1):
    """No convex corner and no tight convex arc below Z0, given coordinates good to an error."""
    for cutting, group in itertools.groupby(steps, lambda s: s.length > 0 and s.end_z < 0):
        run = list(group) if cutting else []
        assert all(step.radius > turn_radius - error for step in run if convex * step.sweep > 0)
        for a, b in itertools.pairwise(run):
            kink = convex * cmath.phase(b.heading(b.start) / a.heading(a.end))
            play = error / min(a.length, a.radius) + error / min(b.length, b.radius)
            assert -math.pi + 1e-9 < kink < 1e-4 + play, (a, b)
