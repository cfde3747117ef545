"""Where a tool's centre may go, and where it may go without turning too tightly."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple
from weakref import WeakValueDictionary

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.path import Path
from cam_round.geometry.region import Region
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.inward import inward_offset
from cam_round.offset.tiny_offset import tiny_offset
from cam_round.reach.tight_spots import tight_paths
from cam_round.rounding.core import round_region
from cam_round.rounding.verify import verify_rounded


class EasedRegions(NamedTuple):
    """The regions that decided exact fits. They are slightly too large, about a local origin."""

    offset: Region
    turning: Region  # its rounding
    clearance: float  # of the offset from the walls
    origin: complex


@dataclass(frozen=True, eq=False)
class Reach:
    """Where one tool's centre may go in one area."""

    allowed: Callable[[], Region]  # the paper's P; only a preview needs it, so it waits
    rounded: Region  # the paper's Q
    tight: tuple[Path, ...]  # through the places where the tool fits but cannot turn
    eased: EasedRegions


# The target and the planner mostly ask about the same regions, so an answer is kept while in use.
_IN_USE: WeakValueDictionary[tuple[Region, float, float], Reach] = WeakValueDictionary()


def reach(region: Region, clearance: float, turn_radius: float) -> Reach:
    """Offset a region and round it. An exact fit counts, both for the tool and for its turn."""
    key = (region, clearance, turn_radius)
    if not (found := _IN_USE.get(key)):
        found = _IN_USE[key] = _with_ties_decided(region, clearance, turn_radius)
    return found


def _with_ties_decided(region: Region, clearance: float, turn_radius: float) -> Reach:
    ease = min(TOOL_FITS, clearance / 2)
    try:
        return _reach(region, clearance, turn_radius, ease)
    except GeometryError:
        # A gap that misses the tool's width by just that much is a tie still. It does not fit.
        return _reach(region, clearance, turn_radius, ease / 2)


def _reach(region: Region, clearance: float, turn_radius: float, ease: float) -> Reach:
    with local_frame(region) as origin:
        eased = inward_offset(moved_region(region, -origin), clearance - ease)
        turning = round_region(eased, turn_radius + ease) if turn_radius else eased
        rounded = tiny_offset(turning, ease, turn_radius)
        if turn_radius:
            verify_rounded(rounded, turn_radius)
        tight = tight_paths(eased, turning, ease, clearance, turn_radius)
    allowed = partial(_allowed, eased, ease, origin)
    regions = EasedRegions(eased, turning, clearance - ease, origin)
    return Reach(allowed, moved_region(rounded, origin), moved_region(tight, origin), regions)


def _allowed(eased: Region, ease: float, origin: complex) -> Region:
    return moved_region(tiny_offset(eased, ease), origin)
