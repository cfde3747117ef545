"""These functions put numbers and places in the form that the report holds."""

from __future__ import annotations

import math
from typing import Any

Json = dict[str, Any]

_DECIMALS = 6  # a nanometre, which hides the last bits of floating-point sums


def number(value: float | None) -> float | None:
    """Return a value rounded for the report, or None if it is not finite."""
    if value is None or not math.isfinite(value):
        return None
    return round(float(value), _DECIMALS) + 0.0


def point(position: complex) -> list[float] | None:
    """Return a position as [x, y], or None if it is not finite."""
    x, y = number(position.real), number(position.imag)
    return None if x is None or y is None else [x, y]
