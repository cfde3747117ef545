"""Real stock, clamps beside it, tools in holders, and Z0 on the table."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import TYPE_CHECKING

from tools.fuzz.clamps import contacts
from tools.fuzz.parts import expected
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Fault, Job
from tools.gcode_reader import Move

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection

_MARGIN = 40.0  # mm of stock round all that is cut, which keeps the holders off the clamps


class Setups(Feature):
    def vary(self, job: Job, random: Random) -> None:
        if job.options.get("origin", "drawing") != "drawing":
            return
        left, bottom, right, top = expected.sheet(job).bounds
        left, bottom, right, top = left - _MARGIN, bottom - _MARGIN, right + _MARGIN, top + _MARGIN
        job.options["stock"] = [right - left, top - bottom]
        job.options["stock-corner"] = [left, bottom]
        job.options["z-zero"] = random.choice(["top", "bottom"])
        job.options["clamps"] = [
            {"box": [x - 10, y - 10, x + 10, y + 10], "height": random.randint(3, 30)}
            for x, y in ((left, bottom), (right, top))
        ]
        for tool in job.tools:
            tool.options["stick-out"] = job.thickness + random.randint(6, 20)
            tool.options["holder-diameter"] = random.randint(20, 40)

    def moves(self, job: Job, moves: list[Move]) -> list[Move]:
        if job.options.get("z-zero") != "bottom":
            return moves
        top = job.thickness
        return [x._replace(start_z=x.start_z - top, end_z=x.end_z - top) for x in moves]

    def faults(self, inspection: Inspection) -> Iterator[Fault]:
        job = inspection.job
        for tool in job.tools if "clamps" in job.options else ():
            moves = [move for move in inspection.moves if move.tool == tool.number]
            table = {"diameter": tool.diameter, **tool.options}
            for contact in contacts(moves, table, job.options["clamps"]):
                yield Fault("hits-clamp", contact)


FEATURE = Setups()
