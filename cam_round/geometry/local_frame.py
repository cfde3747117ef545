"""Working near the origin, where doubles are densest."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import moved_path
from cam_round.geometry.region import Region

_STEP = 1024.0  # a power of two, so the move loses nothing


def local_origin(region: Region) -> complex:
    """A round point near a region; zero for any drawing near the origin."""
    if not region:
        return 0j
    point = region[0][0].start / _STEP
    return complex(int(point.real), int(point.imag)) * _STEP


def moved_region(region: Region, by: complex) -> Region:
    """The region translated; the same object if `by` is zero."""
    return tuple(moved_path(loop, by) for loop in region) if by else region


@contextmanager
def local_frame(region: Region) -> Iterator[complex]:
    """Gives the local origin. A GeometryError raised within is moved back to the drawing."""
    origin = local_origin(region)
    try:
        yield origin
    except GeometryError as error:
        raise GeometryError(error.problem, error.where + origin) from error
