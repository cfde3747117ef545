"""Everything that is learned by running a program in the stock."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cam_round.geometry.arrays import Floats
from cam_round.job.operations import Facing, Step
from cam_round.simulation.cutting_load import CuttingLoad
from cam_round.simulation.engagement import Engagement, air_share, measure_engagement
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.verify.finished.loose import LoosePiece


@dataclass(frozen=True, eq=False)
class Simulation:
    """Holds a program's figures. The costly ones are measured when they are first asked for."""

    cuts: Cuts
    steps: tuple[Step, ...]  # in cutting order, as the program counts them
    seconds: Floats  # of each move, with acceleration
    loose_pieces: tuple[LoosePiece, ...]
    resolution: float  # between the program's numbers
    load: CuttingLoad | None = None  # None in a job that names no material

    @property
    def program(self) -> Program:
        """The program holds every move, with its file and line."""
        return self.cuts.program

    @property
    def machine_seconds(self) -> float:
        """The total time leaves out tool changes, spindle starts and moves from unknown places."""
        return float(self.seconds.sum())

    @property
    def seconds_by_step(self) -> dict[Step, float]:
        """The machine time that each step takes."""
        times = np.bincount(self.program.step, self.seconds, len(self.steps))
        return dict(zip(self.steps, times.tolist(), strict=True))

    @cached_property
    def air_share(self) -> float:
        """The share of the time at a feed in which no stock is cut.

        Facing is above the model of the stock, so its rows count as cutting from end to end.
        """
        program, share = self.program, air_share(self.cuts, self.seconds)
        faces = np.array([isinstance(step, Facing) for step in self.steps])[program.step]
        rows = faces & ~program.rapid & (program.plan.length > 0)
        if rows.any():
            share -= float(self.seconds[rows].sum() / self.seconds[~program.rapid].sum())
        return max(share, 0.0)

    @cached_property
    def engagement(self) -> Engagement:
        """The engagement in solid stock, for each move and each step."""
        return measure_engagement(self.cuts, self.steps, self.resolution)
