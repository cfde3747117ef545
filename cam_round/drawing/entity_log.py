"""This module records what became of each entity of a drawing, and what is worth a warning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from cam_round.drawing.model import DrawingError, DrawnPath, EntityCount
from cam_round.errors import Notice

_NAMES_SHOWN = 20  # a longer list of layers would bury the message


class Reason(StrEnum):
    """A reason says why an entity is not cut."""

    TEXT = "text"
    DIMENSION = "dimension or leader"
    POINT = "point"
    CONSTRUCTION = "construction line"
    PICTURE = "picture or viewport"
    UNSUPPORTED = "unsupported entity"
    INVISIBLE = "invisible"
    DEFPOINTS = "on Defpoints"
    OFF = "layer is off"
    FROZEN = "layer is frozen"
    NOT_CHOSEN = "not chosen by --layer"
    SKIPPED = "left out by --skip-layer"
    NAMED = "layer is named as not to be cut"
    FRAME = "sheet, page border or title block"
    SKETCH = "circle left over from the sketch"
    HATCH = "hatch, with other geometry to use"
    PAPER = "in paper space"
    EMPTY_BLOCK = "block with nothing to use"
    TILTED = "not parallel to the XY plane"
    ZERO_LENGTH = "zero length"
    NO_SWEEP = "arc with equal start and end angles"
    DUPLICATE = "duplicate"
    SHARED = "edge shared by two outlines"
    OPEN = "not part of a closed loop"
    UNPAINTED = "neither filled nor stroked"
    COVERED = "fill that makes no edge"
    GUIDE = "guide"
    NOT_A_HOLE = "neither a circle nor a point"


EntityTally = Counter[tuple[str, str, Reason | None]]  # kind, layer, and why skipped


class EntityLog:
    """The log numbers the entities that have geometry, and records what becomes of them.

    These numbers are the `sources` of paths, chains and loops.
    """

    def __init__(self) -> None:
        self.others: EntityTally = Counter()  # entities that get no number
        self.kinds: list[str] = []
        self.layers: list[str] = []
        self.dashed: set[int] = set()
        self.lettering: set[int] = set()  # the texts that were set in a font
        self.warnings: list[Notice] = []
        self.notes: list[Notice] = []
        self.used: set[int] = set()
        self._reasons: dict[int, Reason] = {}

    def enter(self, kind: str, layer: str, is_dashed: bool) -> int:
        """Add an entity, and return its number."""
        if is_dashed:
            self.dashed.add(len(self.kinds))
        self.kinds.append(kind)
        self.layers.append(layer)
        return len(self.kinds) - 1

    def use(self, sources: Iterable[int]) -> None:
        """Mark entities as used. An entity counts as used when any part of it is."""
        self.used.update(sources)

    def skip(self, sources: Iterable[int], reason: Reason) -> None:
        """Record why entities are not cut. The last reason stands, unless they are used."""
        self._reasons.update(dict.fromkeys(sources, reason))

    def warn(self, code: str, message: str, position: complex | None = None) -> None:
        """Add a warning, unless an identical one is there already."""
        if (warning := Notice(code, message, position)) not in self.warnings:
            self.warnings.append(warning)

    def note(self, code: str, message: str, position: complex | None = None) -> None:
        """Add advice. Unlike a warning, it does not fail a --strict run."""
        self.notes.append(Notice(code, message, position))

    def scratch(self) -> EntityLog:
        """Return an empty log of the same entities, for a trial that must not change this one."""
        other = EntityLog()
        other.kinds, other.layers, other.dashed = self.kinds, self.layers, self.dashed
        return other

    def attach_to(self, error: DrawingError, paths: Iterable[DrawnPath]) -> DrawingError:
        """Give an error the counts, the warnings and the paths that were read, and return it."""
        error.paths = tuple(drawn.path for drawn in paths)
        error.entities, error.warnings = self.counts(), tuple(self.warnings)
        return error

    def one_of_each_layer(self, sources: Iterable[int]) -> tuple[int, ...]:
        """Return one of the entities for each layer, which is enough to name the layers later."""
        return tuple({self.layers[source]: source for source in sources}.values())

    def layers_of(self, sources: Iterable[int]) -> str:
        """Return the layers of some entities, as a message names them."""
        return name_layers(self.layers[source] for source in sources)

    def counts(self) -> tuple[EntityCount, ...]:
        """Count the entities by kind, layer and reason. Those that are used come first."""
        reasons = [
            None if source in self.used else self._reasons.get(source)
            for source in range(len(self.kinds))
        ]
        tally = self.others + Counter(zip(self.kinds, self.layers, reasons, strict=True))
        rows = sorted(tally.items(), key=lambda row: (row[0][2] or "", *row[0][:2]))
        return tuple(
            EntityCount(kind, layer, count, reason.value if reason else None)
            for (kind, layer, reason), count in rows
        )


def name_layers(layers: Iterable[str]) -> str:
    """Return text such as "layers 'A', 'B'". The quoting spells out control characters."""
    names = sorted(set(layers))
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return f"layer{'' if len(names) == 1 else 's'} {shown}{more}"
