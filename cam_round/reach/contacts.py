"""Where on a region's walls a point lies, and the wall between two such places."""

from __future__ import annotations

import math
from typing import NamedTuple

from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import Path, sub_path
from cam_round.geometry.region import Region
from cam_round.geometry.segment import angle_between
from cam_round.geometry.tolerances import ON_VERTEX


class Contact(NamedTuple):
    """A place on a wall. Contacts sort in the order in which the walls run."""

    loop: int
    segment: int
    along: float
    rolled: float = 0.0  # on a vertex: the angle by which a tool has rolled round it


class WallContacts:
    """An index of a region's walls, which finds the places where a tool touches them."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self._nearby = Nearby(region)
        self._owners = {
            id(segment): (number, index)
            for number, loop in enumerate(region)
            for index, segment in enumerate(loop)
        }

    def nearest(self, point: complex, within: float) -> Contact | None:
        """Return the nearest place on any wall, or None if it is further away than `within`."""
        found = self._nearby.within(point, within)
        if not found:
            return None
        segment = min(found, key=lambda wall: wall.distance_to(point))
        return Contact(*self._owners[id(segment)], segment.nearest(point))

    def touched(self, centre: complex, spoke: complex) -> Contact | None:
        """Return where a tool touches a wall, given the `spoke` from its centre to its rim."""
        contact = self.nearest(centre + spoke, abs(spoke) / 100)
        if contact is None:
            return None
        loop, index = self.region[contact.loop], contact.segment
        if contact.along > loop[index].length - ON_VERTEX:
            index = (index + 1) % len(loop)
        elif contact.along > ON_VERTEX:
            return contact
        rolled = angle_between(1j * spoke, loop[index - 1].end_tangent)
        return Contact(contact.loop, index, 0.0, (rolled + math.pi / 2) % math.tau)

    def between(self, first: Contact, last: Contact) -> Path:
        """Return the wall from one contact forward to another on the same loop."""
        loop = self.region[first.loop]
        wraps = (last.segment, last.along) < (first.segment, first.along)
        stop = last.segment + len(loop) * wraps
        return tuple(sub_path(loop, first.segment, first.along, stop, last.along))
