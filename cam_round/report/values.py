"""Numbers and places as the report holds them."""

from __future__ import annotations

import math
from typing import Any

Json = dict[str, Any]

_DECIMALS = 6  # a nanometre, which hides the last bits of floating-point sums


def number(value: float | None) -> float | None:
    """Rounded, and null where it is not finite."""
    if value is None or not math.isfinite(value):
        return None
    return round(float(value), _DECIMALS) + 0.0


def point(position: complex) -> list[float] | None:
    """x and y, or null."""
    x, y = number(position.real), number(position.imag)
    return None if x is None or y is None else [x, y]
