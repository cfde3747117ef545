"""These protocols say what the reader of each file format must supply.

A reader parses its file once, into a `DrawingSource`. Everything after that works on the
`RawDrawing` that the source's candidates give, and so is the same for every format.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Protocol

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.layers import RawDrawing
from cam_round.drawing.units import Units
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions


class Candidate(Protocol):
    """A candidate is a part of a file that may hold the drawing, such as DXF's model space."""

    @property
    def log(self) -> EntityLog:
        """Return the log, which already accounts for the entities that are left out."""

    @property
    def is_empty(self) -> bool:
        """Return whether there is no geometry on the selected layers."""

    def read(self, options: ReadOptions, units: Units | None = None) -> RawDrawing:
        """Return the geometry in millimetres, or raise DrawingError.

        The units are chosen here unless they are given. The entities are entered in `log`.
        """

    def warn_of_left_out(self, raw: RawDrawing) -> None:
        """Warn of geometry that is lost because this candidate is the one to be cut."""


class DrawingSource(Protocol):
    """A source is a parsed file, from which any number of drawings can be made."""

    @property
    def stated_units(self) -> Units | None:
        """Return the units that the file states, if it states any."""

    @property
    def hidden_layers(self) -> Collection[str]:
        """Return the case-folded names of the layers that the file hides."""

    def candidates(self, selections: Sequence[Selection]) -> Iterator[Candidate]:
        """Yield at least one new candidate, in the order in which they should be tried.

        Each holds only the selected layers, so damage on other layers raises no DrawingError.
        """
