"""A share of the jobs of one part are nested, which turns and moves the part with all its cuts."""

from __future__ import annotations

import cmath
import math
import tempfile
from pathlib import Path
from random import Random

from cam_round import make_toolpath
from tools.fuzz.parts import files
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job
from tools.gcode_reader import Move

_MARGIN = 40.0  # mm, which leaves as much stock round the part as the height map has


class Nests(Feature):
    share = 0.3

    def vary(self, job: Job, random: Random) -> None:
        if len(job.parts) == 1 and "stock" not in job.options and "origin" not in job.options:
            rotations = random.choice((4, 7, 12))
            job.options |= {"nest": True, "stock": [600, 400], "rotations": rotations}
            job.options["margin"] = _MARGIN

    def moves(self, job: Job, moves: list[Move]) -> list[Move]:
        if not job.options.get("nest"):
            return moves
        # The place comes from a second run's report, which shows too that a nest repeats itself.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, job.drawing_name)
            path.write_text((job.drawing_writer or files.drawing)(job), "ascii")
            (part,) = make_toolpath(path, files.settings(job)).report["nest"]["parts"]
        turn, shift = cmath.rect(1, math.radians(part["turn_deg"])), complex(*part["shift_mm"])
        return [
            move._replace(
                start=(move.start - shift) / turn,
                end=(move.end - shift) / turn,
                centre=None if move.centre is None else (move.centre - shift) / turn,
            )
            for move in moves
        ]


FEATURE = Nests()
