"""This module holds a drawing's loose geometry, and decides which layers a selection takes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.model import DrawingError, DrawnPath, Layer
from cam_round.drawing.units import Units
from cam_round.job.by_layer.names import is_not_to_cut, meaning_of
from cam_round.job.operations import Selection

_LETTERING = re.compile(r"(?<![a-z])(texts?|title)(?![a-z])", re.IGNORECASE)


class Mark(NamedTuple):
    """A mark is something that shows in the drawing but gives no path, such as text."""

    reason: Reason
    layer: str
    position: complex | None = None
    height: float = 0.0  # of letters


@dataclass(frozen=True)
class RawDrawing:
    """This is what a reader gives: loose geometry in millimetres, at the file's coordinates.

    Only the layers that were asked for have paths and points. `log` knows the layer of each.
    """

    layers: tuple[Layer, ...]
    hidden: Mapping[str, Reason]  # by case-folded layer name
    paths: Sequence[DrawnPath]
    points: Mapping[int, complex]  # by the number of the entity
    units: Units
    log: EntityLog
    specks: Mapping[int, complex] = field(default_factory=dict)  # curves of no length, by number
    marks: Sequence[Mark] = ()  # on all layers, asked for or not
    resized_by: float = 1.0  # the factor of --scale or --width, which is already applied

    def paths_by_layer(self) -> dict[str, list[DrawnPath]]:
        """Return the paths of each layer that has any."""
        found: dict[str, list[DrawnPath]] = {}
        for drawn in self.paths:
            found.setdefault(self.log.layers[drawn.sources[0]], []).append(drawn)
        return found

    def points_by_layer(self) -> dict[str, list[complex]]:
        """Return the points of each layer that has any."""
        found: dict[str, list[complex]] = {}
        for source, point in self.points.items():
            found.setdefault(self.log.layers[source], []).append(point)
        return found


class LayerChoice:
    """This decides which selections take each layer. `hidden` is keyed by case-folded name."""

    def __init__(self, hidden: Mapping[str, Reason], selections: Iterable[Selection]) -> None:
        self._hidden, self.selections = hidden, tuple(dict.fromkeys(selections))
        # Most selections only name their layers, and need not be asked about any other.
        self._naming: dict[str, set[int]] = {}
        self._general: set[int] = set()
        for index, selection in enumerate(self.selections):
            if selection.skipped or not selection.chosen or any(map(_is_glob, selection.chosen)):
                self._general.add(index)
            for name in selection.chosen:
                self._naming.setdefault(name.casefold(), set()).add(index)
        self._known: dict[str, dict[Selection, Reason | None]] = {}

    def takers(self, layer: str) -> list[Selection]:
        """Return the selections that take a layer."""
        return [selection for selection, reason in self._reasons(layer).items() if not reason]

    def why_skipped(self, layer: str) -> Reason | None:
        """Return the most telling reason for skipping a layer, or None if a selection takes it."""
        reasons = self._reasons(layer).values()
        if None in reasons:
            return None
        return next((why for why in reasons if why is not Reason.NOT_CHOSEN), Reason.NOT_CHOSEN)

    def hides_blocks(self, layer: str) -> bool:
        """Return whether a layer is frozen and not chosen by name.

        As in CAD, such a layer hides all of a block that is placed on it, whatever layers are
        inside.
        """
        name = layer.casefold()
        return self._hidden.get(name) is Reason.FROZEN and name not in self._naming

    def check_patterns(self, layers: Collection[str], log: EntityLog) -> None:
        """Refuse, or warn of, a pattern that matches nothing: it is probably mistyped."""
        there = f"The drawing has {name_layers(layers) if layers else 'no entities'}."
        names = {layer.casefold() for layer in layers}
        for pattern in (
            pattern
            for selection in self.selections
            if not selection.optional
            for pattern in selection.chosen
            if pattern.casefold() not in names
        ):
            if not any(_matches(layer, pattern) for layer in layers):
                raise DrawingError("no-such-layer", f"--layer {pattern!r} matches nothing. {there}")
        for pattern in (pattern for selection in self.selections for pattern in selection.skipped):
            if not any(_matches(layer, pattern) for layer in layers):
                log.warn("no-such-layer", f"--skip-layer {pattern!r} matches nothing. {there}")

    def _reasons(self, layer: str) -> dict[Selection, Reason | None]:
        if layer not in self._known:
            concerned = sorted(self._general.union(self._naming.get(layer.casefold(), ())))
            selections = (self.selections[index] for index in concerned)
            self._known[layer] = {
                selection: self._decide(selection, layer) for selection in selections
            }
        return self._known[layer]

    def _decide(self, selection: Selection, layer: str) -> Reason | None:
        name, chosen = layer.casefold(), selection.chosen
        if any(_matches(layer, pattern) for pattern in selection.skipped):
            return Reason.SKIPPED
        if name in map(str.casefold, chosen):
            return None
        if chosen and not any(_matches(layer, pattern) for pattern in chosen):
            return Reason.NOT_CHOSEN
        return self._hidden.get(name)


def is_remark(layer: str) -> bool:
    """Return whether a layer's name plainly marks notes, text, a title block or the sheet."""
    return is_not_to_cut(layer) or bool(_LETTERING.search(layer) and not meaning_of(layer))


def _is_glob(pattern: str) -> bool:
    return any(mark in pattern for mark in "*?[")


def _matches(layer: str, pattern: str) -> bool:
    """Return whether a layer matches a glob. A name such as "Cut [3mm]" also matches itself."""
    layer, pattern = layer.casefold(), pattern.casefold()
    return layer == pattern or fnmatchcase(layer, pattern)
