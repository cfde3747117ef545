"""What a file in `features/` may add to a random job, and to what is expected of its program."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import TYPE_CHECKING

from tools.fuzz.parts.expected import Floor
from tools.fuzz.parts.face import Face
from tools.fuzz.parts.model import Fault, Job, Operation
from tools.gcode_reader import Move

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection


class Feature:
    """A feature overrides only the methods that it needs.

    `draw` and `vary` are called for its share of the seeds, with random numbers of its own. The
    other methods are called for every job, so they look in the job for what concerns them.
    """

    share = 0.15

    def draw(self, face: Face) -> list[Operation]:
        """Return operations on one part, or none if it has no room for them."""
        return []

    def vary(self, job: Job, random: Random) -> None:
        """Change the finished job: its options, tools, operations or the format of its drawing."""

    def moves(self, job: Job, moves: list[Move]) -> list[Move]:
        """Return the moves in the drawing's coordinates, with Z0 at the top of the stock."""
        return moves

    def allowed(self, job: Job) -> Iterable[Floor]:
        """Return further places that may be cut. `expected.py` knows only four kinds of cut."""
        return ()

    def required(self, job: Job) -> Iterable[Floor]:
        """Return further places that must be cut."""
        return ()

    def faults(self, inspection: Inspection) -> Iterable[Fault]:
        """Return anything else that is wrong with the moves or the finished stock."""
        return ()

    def replaces(self, job: Job) -> Iterable[str]:
        """Return the kinds of fault that `faults` judges by other rules, such as `wrong-feed`."""
        return ()
