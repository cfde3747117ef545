"""A program prints numbers on a grid, which sets the smallest and flattest moves it can hold."""

from __future__ import annotations

from dataclasses import dataclass

from cam_round.errors import CamroundError
from cam_round.geometry.tolerances import PRINTING_SHARE
from cam_round.job.spec import Machine
from cam_round.units import MM_PER_UNIT

WIDEST_ARC = 9000.0  # radius: Grbl's single precision is still good to a micron here
_COARSEST = 1.3  # steps in the printing budget at most: a point rounds by up to 0.71 of a step


@dataclass(frozen=True)
class Grid:
    """A grid is the numbers that one program can print. Its lengths are always millimetres."""

    unit: float  # millimetres in one unit of the program
    decimals: int
    budget: float  # how far printing may move the path
    always_point: bool

    @staticmethod
    def of(machine: Machine, tolerance: float) -> Grid:
        """Return the grid of the post's usual decimals, or of more if the tolerance needs them.

        Refuse a tolerance that the post's finest numbers cannot hold.
        """
        post, unit = machine.post, MM_PER_UNIT[machine.units]
        budget, extra = tolerance * PRINTING_SHARE, machine.units == "in"
        for decimals in range(post.decimals + extra, post.most_decimals + extra + 1):
            grid = Grid(unit, decimals, budget, post.always_point)
            if grid.step <= budget / 2:
                break
        if grid.step > budget * _COARSEST:
            least = grid.step / _COARSEST / PRINTING_SHARE
            raise CamroundError(
                "tolerance-too-fine",
                f"the {machine.post_name} post prints steps of {grid.step:g} mm, which cannot "
                f"hold a tolerance of {tolerance:g} mm. Raise --tolerance to "
                f"{least * 1.02:.2g}mm or more, or choose another --post or --units.",
            )
        return grid

    @property
    def step(self) -> float:
        """Return the distance between neighbouring numbers."""
        return float(self.unit / 10**self.decimals)

    @property
    def flat(self) -> float:
        """Return how far an arc may stand from its chord and still be printed as a line."""
        return min(0.00025, self.budget / 8)

    @property
    def shortest_line(self) -> float:
        """Return the length under which moves are merged, since rounding would turn them."""
        return max(3 * self.step, min(self.budget, 0.003))

    @property
    def shortest_arc(self) -> float:
        """Return the length of the shortest arc to print.

        Neither rounding nor single precision can put the end of such an arc behind its start.
        """
        return max(5 * self.step, 0.005)

    @property
    def least_radius(self) -> float:
        """Return the smallest radius to print.

        It is ten times the radius that LinuxCNC takes for zero, and has enough steps to be round.
        """
        return max(20 * self.step, 0.02)

    def nearest(self, length: float) -> float:
        """Return the nearest length that can be printed."""
        return round(length / self.step) * self.step

    def number(self, value: float, decimals: int | None = None) -> str:
        """Format a value in program units, with no exponent, negative zero or trailing zeros."""
        text = f"{value:z.{decimals or self.decimals}f}".rstrip("0")
        return text if self.always_point else text.removesuffix(".")
