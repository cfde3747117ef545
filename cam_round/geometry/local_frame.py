"""Moving a region close to the origin, where floating-point numbers are most precise."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import moved_path
from cam_round.geometry.region import Region

_STEP = 1024.0  # a power of two, so the move loses nothing


def local_origin(region: Region) -> complex:
    """Return a point with round coordinates near a region, or 0 if that is near the origin."""
    if not region:
        return 0j
    point = region[0][0].start / _STEP
    return complex(int(point.real), int(point.imag)) * _STEP


def moved_region(region: Region, by: complex) -> Region:
    """Return the region moved by a vector, or the same object if the vector is zero."""
    return tuple(moved_path(loop, by) for loop in region) if by else region


@contextmanager
def local_frame(region: Region) -> Iterator[complex]:
    """Yield the region's local origin, for a block that works relative to it.

    A GeometryError from the block is raised again with its position in the region's coordinates.
    """
    origin = local_origin(region)
    try:
        yield origin
    except GeometryError as error:
        raise GeometryError(error.problem, error.where + origin) from error
