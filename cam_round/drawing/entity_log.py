"""The account of a reading: what became of each entity, and what is worth a warning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from cam_round.drawing.model import DrawingError, DrawnPath, EntityCount
from cam_round.errors import Notice

_NAMES_SHOWN = 20  # a longer list of layers would bury the message


class Reason(StrEnum):
    """Why an entity is not cut."""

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
    NOT_A_HOLE = "neither a circle nor a point"


Tally = Counter[tuple[str, str, Reason | None]]  # kind, layer, and why skipped


class EntityLog:
    """Entities with geometry are numbered; these numbers are the `sources` of edges and loops."""

    def __init__(self) -> None:
        self.others: Tally = Counter()  # entities that get no number
        self.kinds: list[str] = []
        self.layers: list[str] = []
        self.dashed: set[int] = set()
        self.warnings: list[Notice] = []
        self.notes: list[Notice] = []
        self.used: set[int] = set()
        self._reasons: dict[int, Reason] = {}

    def enter(self, kind: str, layer: str, is_dashed: bool) -> int:
        """Give an entity its number."""
        if is_dashed:
            self.dashed.add(len(self.kinds))
        self.kinds.append(kind)
        self.layers.append(layer)
        return len(self.kinds) - 1

    def use(self, sources: Iterable[int]) -> None:
        """An entity is used when any part of it is."""
        self.used.update(sources)

    def skip(self, sources: Iterable[int], reason: Reason) -> None:
        """Note why entities are not cut. The last reason stands, unless they are used."""
        self._reasons.update(dict.fromkeys(sources, reason))

    def warn(self, code: str, message: str, position: complex | None = None) -> None:
        """Add a warning, unless the very same is there."""
        if (warning := Notice(code, message, position)) not in self.warnings:
            self.warnings.append(warning)

    def note(self, code: str, message: str, position: complex | None = None) -> None:
        """Add advice, which fails no gate."""
        self.notes.append(Notice(code, message, position))

    def scratch(self) -> EntityLog:
        """A log of the same entities, for a trial that must leave no trace in this one."""
        other = EntityLog()
        other.kinds, other.layers, other.dashed = self.kinds, self.layers, self.dashed
        return other

    def attach_to(self, error: DrawingError, paths: Iterable[DrawnPath]) -> DrawingError:
        """The same refusal, carrying this account and the geometry that was read."""
        error.strokes = tuple(drawn.path for drawn in paths)
        error.entities, error.warnings = self.counts(), tuple(self.warnings)
        return error

    def one_of_each_layer(self, sources: Iterable[int]) -> tuple[int, ...]:
        """Enough to name the layers, once the entities are accounted for."""
        return tuple({self.layers[source]: source for source in sources}.values())

    def layers_of(self, sources: Iterable[int]) -> str:
        """The layers of some entities, as a message names them."""
        return name_layers(self.layers[source] for source in sources)

    def counts(self) -> tuple[EntityCount, ...]:
        """Every entity once, by kind, layer and reason; those that are used come first."""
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
    """Quoted, so that control characters in a name stay text."""
    names = sorted(set(layers))
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return f"layer{'' if len(names) == 1 else 's'} {shown}{more}"
