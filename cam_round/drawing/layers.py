"""Which layers are cut."""

from __future__ import annotations

from collections.abc import Collection
from fnmatch import fnmatchcase

from cam_round.drawing.document import Document
from cam_round.drawing.ledger import Ledger, Reason, name_layers
from cam_round.drawing.model import DrawingError
from cam_round.settings import Settings


class LayerChoice:
    def __init__(self, document: Document, settings: Settings) -> None:
        self._document, self._settings = document, settings
        self._named = {pattern.casefold() for pattern in settings.layers}
        self._known: dict[str, Reason | None] = {}

    def why_skipped(self, layer: str) -> Reason | None:
        if layer not in self._known:
            self._known[layer] = self._decide(layer)
        return self._known[layer]

    def hides_blocks(self, layer: str) -> bool:
        """As in CAD, a frozen layer hides all of a block on it, whatever layers are inside."""
        name = layer.casefold()
        return name in self._document.frozen_layers and name not in self._named

    def check_patterns(self, layers: Collection[str], ledger: Ledger) -> None:
        """A pattern that matches nothing is probably mistyped."""
        there = f"The drawing has {name_layers(layers) if layers else 'no entities'}."
        for pattern in self._settings.layers:
            if not any(_matches(layer, pattern) for layer in layers):
                raise DrawingError("no-such-layer", f"--layer {pattern!r} matches nothing. {there}")
        for pattern in self._settings.skip_layers:
            if not any(_matches(layer, pattern) for layer in layers):
                ledger.warn("no-such-layer", f"--skip-layer {pattern!r} matches nothing. {there}")

    def _decide(self, layer: str) -> Reason | None:
        name, chosen = layer.casefold(), self._settings.layers
        if any(_matches(layer, pattern) for pattern in self._settings.skip_layers):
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
