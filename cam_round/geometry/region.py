"""Regions of the plane, as the loops that bound them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from cam_round.geometry.path import Loop, signed_area

Region = tuple[Loop, ...]  # outer loops run counter-clockwise, holes clockwise


@dataclass(frozen=True)
class Face:
    """One connected region."""

    wall: Loop  # counter-clockwise
    islands: tuple[Loop, ...] = ()  # clockwise

    @property
    def loops(self) -> Region:
        return (self.wall, *self.islands)


def region_area(loops: Iterable[Loop]) -> float:
    return math.fsum(signed_area(loop) for loop in loops)
