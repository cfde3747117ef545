"""How the work lies on the machine. Places are in the program's coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from cam_round.geometry.segment import Box

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

Side = Literal["top", "bottom"]
_OVER_A_CLAMP = 3.0  # mm between a tool's tip and the tallest clamp, in a rapid


def corners_of(box: Box) -> tuple[complex, ...]:
    """Return the corners of a box, counter-clockwise from the lower left."""
    left, bottom, right, top = box
    return complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)


class Clamp(NamedTuple):
    """A clamp is anything that stands on the table, which no tool or holder may touch."""

    name: str  # how a message names it
    outline: tuple[complex, ...]  # the corners of a polygon
    height: float  # above the stock top


class Hollow(NamedTuple):
    """A hollow is a place that the other side has cut away, or that lies off the stock."""

    shape: BaseGeometry
    height: float  # from the underside up


@dataclass(frozen=True, kw_only=True)
class WorkSetup:
    """This holds what is known of the stock, and of what stands round it."""

    stock: Box | None = None
    clamps: tuple[Clamp, ...] = ()
    side: Side = "top"  # the face of the stock that is up
    sheet: int | None = None  # the number of the sheet, if the job is one of several
    other_side: tuple[Hollow, ...] = ()  # what is cut from the face that is down

    @property
    def crossing_height(self) -> float:
        """Return the least height at which a rapid may cross the table."""
        return max((clamp.height + _OVER_A_CLAMP for clamp in self.clamps), default=0.0)
