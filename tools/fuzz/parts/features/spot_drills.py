"""Holes that a spot drill marks before they are drilled."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING

from tools.fuzz.parts.expected import MARGIN
from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Fault, Job, Operation, Tool
from tools.fuzz.parts.shapes import circle

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection

SPOT = Tool("spot", 13, 2, "drill", 400, 90, 5000, 1, "plunge")
_DEPTH = 0.8


class SpotDrills(Feature):
    def draw(self, face: Face) -> list[Operation]:
        points = [point for _ in range(2) for point, _ in face.place(circle(face.drill.radius))]
        return [Operation("drill", [face.drill], None, points=points)] if points else []

    def vary(self, job: Job, random: Random) -> None:
        tool = deepcopy(SPOT)  # Other features add keys to a job's tools.
        for holes in () if job.by_layer else job.operations_that("drill"):
            if holes.tools[0].kind == "drill" and not (holes.circles or holes.depth):
                spot = replace(holes, tools=[tool], depth=_DEPTH, options={}, repeats=True)
                job.tools += [tool] * (tool not in job.tools)
                job.operations.insert(job.operations.index(holes), spot)

    def faults(self, inspection: Inspection) -> Iterator[Fault]:
        """Yield each hole in untouched stock that the spot drill is not the first to enter."""
        for spot in inspection.job.operations_that("drill"):
            for hole in spot.holes if spot.tools[0].name == SPOT.name else ():
                entering = (
                    move
                    for move in inspection.moves
                    if move.end_z < 0 and not move.length and abs(move.end - hole) < MARGIN
                )
                first = next(entering, None)
                spotted = first and first.tool == SPOT.number
                if not spotted and not inspection.job.pockets_over(hole, SPOT.radius):
                    yield Fault("hole-not-spotted", f"X{hole.real:.2f} Y{hole.imag:.2f}")


FEATURE = SpotDrills()
