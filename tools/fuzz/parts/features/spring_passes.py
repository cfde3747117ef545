"""A second operation that runs round a pocket's wall again, with nothing new to take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING

import numpy as np
import shapely

from tools.fuzz.parts import expected
from tools.fuzz.parts.expected import MARGIN, grown
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Fault, Job, area_of

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection


class SpringPasses(Feature):
    def vary(self, job: Job, random: Random) -> None:
        pockets = [pocket for pocket in job.operations_that("pocket") if len(pocket.tools) == 1]
        if pockets and not job.by_layer:
            pocket = random.choice(pockets)
            once = ("finish", "max-engagement", "spring-passes", "compensation")
            options = {key: value for key, value in pocket.options.items() if key not in once}
            again = replace(pocket, options=options | {"clear": False}, repeats=True)
            job.operations.insert(job.operations.index(pocket) + 1, again)

    def faults(self, inspection: Inspection) -> Iterator[Fault]:
        """Yield each repeated wall along which the tool has not gone twice at the floor."""
        job = inspection.job
        for again in (pocket for pocket in job.operations_that("pocket") if pocket.repeats):
            tool, floor, area = again.tools[0], -(again.depth or 0), area_of(again.loops)
            path = grown(expected.reached(again, area), MARGIN - tool.radius).boundary
            if not path or expected.open_space(job, again).area > area.area + 1:
                continue  # The lap of an open pocket leaves the drawn wall.
            strips = [
                shapely.LineString([(point.real, point.imag) for point in move.points(0.2)[0]])
                for move in inspection.moves
                if move.tool == tool.number
                and move.length > 0
                and abs(move.start_z - floor) + abs(move.end_z - floor) < MARGIN
            ]
            samples = [path.interpolate((tenth + 0.3) / 10, normalized=True) for tenth in range(10)]
            passed = shapely.STRtree(strips).query(samples, "dwithin", 2 * MARGIN)[0]
            if np.median(np.bincount(passed, minlength=len(samples))) < 2:
                yield Fault("no-spring-pass", again.layer)


FEATURE = SpringPasses()
