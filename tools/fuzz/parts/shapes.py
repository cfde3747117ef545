"""The loops of which random parts are drawn. Each runs to the left round its centre."""

from __future__ import annotations

import math
from random import Random

from tools.fuzz.parts.model import Loop

_QUARTER = math.tan(math.pi / 8)
_SIGNS = ((-1, -1), (1, -1), (1, 1), (-1, 1))


def any_shape(random: Random, width: float, height: float) -> Loop:
    """A rectangle, an ell, a rounded rectangle, a trapezium or a circle within this box."""
    least = min(width, height)
    kind = random.choice(("rectangle", "rectangle", "ell", "rounded", "trapezium", "circle"))
    if kind == "ell" and least > 12:
        return ell(width, height, random.uniform(0.25, 0.45))
    if kind == "rounded":
        return rounded(width, height, random.uniform(0.1, 0.45) * least)
    if kind == "trapezium":
        lean = random.uniform(0.05, 0.25) * least
        return [(p - math.copysign(lean, p.real) * (p.imag > 0), 0) for p, _ in box(width, height)]
    return circle(least / 2) if kind == "circle" else box(width, height)


def box(width: float, height: float) -> Loop:
    return [(complex(x * width, y * height) / 2, 0) for x, y in _SIGNS]


def ell(width: float, height: float, share: float) -> Loop:
    """A rectangle without a share of its upper right corner."""
    first, second, (corner, _), last = box(width, height)
    across, down = share * width, share * height * 1j
    return [
        first,
        second,
        (corner - down, 0),
        (corner - down - across, 0),
        (corner - across, 0),
        last,
    ]


def rounded(width: float, height: float, radius: float) -> Loop:
    loop: Loop = []
    for (corner, _), heading in zip(box(width, height), (-1j, 1, 1j, -1), strict=True):
        loop += [(corner - radius * heading, _QUARTER), (corner + radius * heading * 1j, 0)]
    return loop


def circle(radius: float) -> Loop:
    return [(complex(radius), 1), (complex(-radius), 1)]


def slot(length: float, width: float) -> Loop:
    """A groove with round ends, whose centres are `length` apart."""
    return [(point, index % 2) for index, (point, _) in enumerate(box(length, width))]


def moved(loop: Loop, shift: complex, turn: complex = 1) -> Loop:
    """The loop turned about the origin by a unit number, and then shifted."""
    return [(point * turn + shift, bulge) for point, bulge in loop]
