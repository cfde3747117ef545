"""The order in which one step cuts its sites, so that no part comes loose before it is finished."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, auto

from cam_round.reach.areas import Area


class Phase(IntEnum):
    """The stages of the work on parts that are nested equally deep, from first to last."""

    # Pockets, the holes in the parts, and the tight spots beside the parts.
    INSIDE = auto()
    # The corner reliefs of holes and of parts without tabs, and the tight spots of pockets.
    DETAILS = auto()
    # The laps that set the parts free.
    OUTLINES = auto()
    # The corner reliefs of pockets and of parts that tabs hold. The next parts outward have the
    # stock above their skins taken now, before anything else is cut in them.
    FOLLOW_UP = auto()


@dataclass(frozen=True)
class Order:
    """When a site is cut. The most deeply nested parts come first, each phase in its turn.

    Sites of equal order are cut in whichever sequence needs the least travel.
    """

    nesting: int = 0  # This many holes lie round the part that the work belongs to.
    phase: Phase = Phase.INSIDE

    def __lt__(self, other: Order) -> bool:
        return (-self.nesting, self.phase) < (-other.nesting, other.phase)


def order_of(area: Area) -> Order:
    """Return when an area's walls and floor are cut. A hole goes with the part round it."""
    return Order(max(area.nesting - 1, 0), Phase.INSIDE)


def order_above_skin(area: Area) -> Order:
    """Return when the stock above the skin of an area's parts is cut: before all else in them."""
    return Order(area.nesting + 1, Phase.FOLLOW_UP)
