"""The labels that tell the parts of a nested sheet apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cam_round.preview.svg import INK, label
from cam_round.result import NestedPart

_LETTER = 6.0  # pixels, the width of an average one
_STYLE: dict[str, str | float] = {
    "font_size": 11,
    "text_anchor": "middle",
    "stroke": "#ffffff",
    "stroke_width": 3,
    "paint_order": "stroke",
}


def part_labels(parts: Sequence[NestedPart], pixel: Callable[[complex], complex]) -> str:
    """Return markup that puts each part's number on it, and its name if that has room."""
    labels = []
    for number, part in enumerate(parts, 1):
        left, _, right, _ = part.box
        width, text = abs(pixel(complex(right)) - pixel(complex(left))), f"{number} {part.name}"
        text = text if _LETTER * len(text) < width else str(number)
        at = pixel(part.inner_point) + 4j
        labels.append(label(at, text, INK, **_STYLE))
    return "".join(labels)
