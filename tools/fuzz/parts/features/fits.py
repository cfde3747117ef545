"""Walls that are finished with spring passes, and under compensation where the control has it."""

from __future__ import annotations

from random import Random

from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job

_COMPENSATING = ("linuxcnc", "fanuc", "haas", "mach")


class Fits(Feature):
    share = 0.3

    def vary(self, job: Job, random: Random) -> None:
        walls = [*job.operations_that("pocket"), *job.operations_that("part")]
        for operation in () if job.by_layer else walls:
            options = operation.options
            if operation.repeats or not (options.get("finish") or random.random() < 0.5):
                continue
            options.setdefault("finish", 0.2)
            options["spring-passes"] = random.randrange(2)
            if job.options.get("post") in _COMPENSATING and options.get("turn-radius") != 0:
                options["compensation"] = "wear"


FEATURE = Fits()
