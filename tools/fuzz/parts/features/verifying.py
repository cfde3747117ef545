"""A share of the programs must also pass `--verify`, without their comments."""

from __future__ import annotations

from random import Random

from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job


class Verifying(Feature):
    share = 0.25

    def vary(self, job: Job, random: Random) -> None:
        job.verifies = True


FEATURE = Verifying()
