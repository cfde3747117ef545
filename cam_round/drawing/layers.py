"""Which layers are cut."""

from __future__ import annotations

from collections.abc import Collection
from fnmatch import fnmatchcase

from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.model import DrawingError
from cam_round.job.operations import Selection
from cam_round.readers.dxf.document import Document


class LayerChoice:
    def __init__(self, document: Document, selection: Selection) -> None:
        self._document, self._selection = document, selection
        self._named = {pattern.casefold() for pattern in selection.chosen}
        self._known: dict[str, Reason | None] = {}

    def why_skipped(self, layer: str) -> Reason | None:
        if layer not in self._known:
            self._known[layer] = self._decide(layer)
        return self._known[layer]

    def hides_blocks(self, layer: str) -> bool:
        """As in CAD, a frozen layer hides all of a block on it, whatever layers are inside."""
        name = layer.casefold()
        return name in self._document.frozen_layers and name not in self._named

    def check_patterns(self, layers: Collection[str], log: EntityLog) -> None:
        """A pattern that matches nothing is probably mistyped."""
        there = f"The drawing has {name_layers(layers) if layers else 'no entities'}."
        for pattern in self._selection.chosen:
            if not any(_matches(layer, pattern) for layer in layers):
                raise DrawingError("no-such-layer", f"--layer {pattern!r} matches nothing. {there}")
        for pattern in self._selection.skipped:
            if not any(_matches(layer, pattern) for layer in layers):
                log.warn("no-such-layer", f"--skip-layer {pattern!r} matches nothing. {there}")

    def _decide(self, layer: str) -> Reason | None:
        name, chosen = layer.casefold(), self._selection.chosen
        if any(_matches(layer, pattern) for pattern in self._selection.skipped):
            return Reason.SKIPPED
        if name in self._named:
            return None
        if chosen and not any(_matches(layer, pattern) for pattern in chosen):
            return Reason.NOT_CHOSEN
        if name in self._document.frozen_layers:
            return Reason.FROZEN
        if name in self._document.off_layers:
            return Reason.OFF
        return Reason.DEFPOINTS if name == "defpoints" else None


def _matches(layer: str, pattern: str) -> bool:
    """A name such as "Cut [3mm]" matches itself, though as a glob it would not."""
    layer, pattern = layer.casefold(), pattern.casefold()
    return layer == pattern or fnmatchcase(layer, pattern)
