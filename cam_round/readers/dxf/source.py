"""This module offers a DXF file as a `DrawingSource`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cam_round.drawing.units import Units
from cam_round.job.operations import Selection
from cam_round.readers.dxf.document import Document, load_document
from cam_round.readers.dxf.spaces import candidate_spaces
from cam_round.readers.source import Candidate, DrawingSource


@dataclass(frozen=True)
class DxfSource:
    """This offers a parsed DXF document in the terms that all formats share."""

    document: Document

    @property
    def stated_units(self) -> Units | None:
        """Return the units that the header states, if it states any."""
        return self.document.units

    @property
    def hidden_layers(self) -> Collection[str]:
        """Return the case-folded names of Defpoints and of the layers that are off or frozen."""
        return self.document.hidden.keys()

    def candidates(self, selections: Sequence[Selection]) -> Iterator[Candidate]:
        """Yield model space first, and then what may stand in for it."""
        return candidate_spaces(self.document, selections)


def open_dxf(path: Path) -> DrawingSource:
    """Read and parse a DXF file, or raise DrawingError if it cannot be read."""
    return DxfSource(load_document(path))
