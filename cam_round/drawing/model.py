"""These types hold the result of reading a drawing."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cam_round.errors import CamroundError, Notice
from cam_round.geometry.path import Path
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Box
from cam_round.job.operations import Selection


class DrawnPath(NamedTuple):
    """This is a chain of segments. `sources` numbers the entities that drew it, as the log does."""

    path: Path
    sources: tuple[int, ...]


class Hole(NamedTuple):
    """A hole is a circle, or a point, which has a diameter of 0."""

    centre: complex
    diameter: float


@dataclass(frozen=True)
class Layer:
    """This is a layer that has geometry. The counts are of entities, with blocks expanded."""

    name: str
    hidden: bool  # it is taken only by a selection that names it exactly
    curves: int
    points: int
    colours: tuple[str, ...] = ()  # as #rrggbb, in a format whose colours --layer can choose


class LayerPaths(NamedTuple):
    """These are one layer's curves and points as they were drawn, not yet chained into loops."""

    paths: tuple[Path, ...] = ()
    points: tuple[complex, ...] = ()


LayerReader = Callable[[Sequence[str], float], Mapping[str, LayerPaths]]


@dataclass(frozen=True)
class EntityCount:
    """This counts the entities of one kind and layer that were used, or skipped for one reason."""

    kind: str  # as the file's format names it, such as LINE
    layer: str
    count: int
    skipped_because: str | None = None  # None for entities that were used


@dataclass(frozen=True)
class Features:
    """These are the faces, paths or holes that one selection takes. All may be empty."""

    faces: tuple[Face, ...] = ()
    paths: tuple[Path, ...] = ()  # open or closed; they end at branches and run through crossings
    holes: tuple[Hole, ...] = ()
    not_holes: int = 0  # other loops and open lines on the layers of a selection of holes
    not_hole_layers: tuple[str, ...] = ()  # the layer of each of those
    layers: tuple[str, ...] = ()  # those that gave geometry, sorted
    box: Box | None = None  # round it all, and round the other loops of a selection of holes


@dataclass(frozen=True)
class Drawing:
    """A drawing holds the features of a file, in millimetres, with --origin applied."""

    features: Mapping[Selection, Features]
    box: Box  # round every selection; a point at X0 Y0 if all are optional and empty
    units: str  # what the file's numbers were taken to be
    units_source: str  # "option", "header" or "assumed"
    entities: tuple[EntityCount, ...]
    warnings: tuple[Notice, ...]
    origin: complex = 0j  # the point of the file, in millimetres, that became X0 Y0
    notes: tuple[Notice, ...] = ()  # advice, which does not fail --strict
    layers: tuple[Layer, ...] = ()  # chosen or not, by name
    # This holds the parsed file. A drawing that was built in code has none.
    layer_reader: LayerReader | None = field(default=None, compare=False, repr=False)

    def paths_on(self, names: Sequence[str], tolerance: float) -> Mapping[str, LayerPaths]:
        """Return what is drawn on the named layers, chosen or not, with the origin applied.

        Curves are fitted to `tolerance` only now, so a job that never asks does none of that work.
        This raises DrawingError if one of the layers is damaged.
        """
        return self.layer_reader(names, tolerance) if self.layer_reader and names else {}

    @property
    def faces(self) -> tuple[Face, ...]:
        """Return the faces of every selection."""
        return tuple(face for features in self.features.values() for face in features.faces)


class DrawingError(CamroundError):
    """A drawing is refused. It carries what was read of it, so that a preview can show why."""

    paths: tuple[Path, ...] = ()
    entities: tuple[EntityCount, ...] = ()
    warnings: tuple[Notice, ...] = ()
