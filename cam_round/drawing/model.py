"""What reading a drawing gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from cam_round.errors import CamroundError, Notice
from cam_round.geometry.path import Path
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Box
from cam_round.job.operations import Selection


@dataclass(frozen=True)
class EntityCount:
    kind: str  # the DXF type
    layer: str
    count: int
    skipped_because: str | None = None  # None for entities that were used


@dataclass(frozen=True)
class Features:
    """What one selection of layers holds."""

    faces: tuple[Face, ...]


@dataclass(frozen=True)
class Drawing:
    """The pockets of a file, in millimetres, with --origin applied."""

    features: Mapping[Selection, Features]
    box: Box
    units: str  # what the file's numbers were taken to be
    units_source: str  # "option", "header" or "assumed"
    entities: tuple[EntityCount, ...]
    warnings: tuple[Notice, ...]
    origin: complex = 0j  # the point of the file, in millimetres, that became X0 Y0
    notes: tuple[Notice, ...] = ()  # advice, which fails no gate

    @property
    def faces(self) -> tuple[Face, ...]:
        """Those of every selection."""
        return tuple(face for each in self.features.values() for face in each.faces)


class DrawingError(CamroundError):
    """A drawing is refused. It carries what was read of it, so that a preview can show why."""

    strokes: tuple[Path, ...] = ()
    entities: tuple[EntityCount, ...] = ()
    warnings: tuple[Notice, ...] = ()
