"""The shapes of many tools as arrays, so that the stock can ask about all moves at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices
from cam_round.job.tools import Tool


class ToolShapes(NamedTuple):
    """Holds tools that have a flat end, then a cone up to their shoulder, then a cylinder."""

    flat_radius: Floats  # An end mill is flat all across, and a drill not at all.
    radius: Floats
    tip: Floats  # The height of the shoulder above the tool's lowest point.
    carves: Flags  # It is a V-bit.

    @staticmethod
    def of(tools: Sequence[Tool]) -> ToolShapes:
        """Return the shapes of some tools, in the same order."""
        rows = [(tool.radius_at(0.0), tool.radius, tool.tip) for tool in tools]
        flat_radius, radius, tip = np.array(rows, float).reshape(-1, 3).T
        return ToolShapes(flat_radius, radius, tip, np.array([x.kind == "vbit" for x in tools]))

    def take(self, which: Indices) -> ToolShapes:
        """Return the shapes at some indices."""
        return ToolShapes._make(column[which] for column in self)

    def radius_at(self, height: Floats) -> Floats:
        """Return the radius that each tool cuts at a height above its lowest point."""
        flare = (self.radius - self.flat_radius) / np.where(self.tip > 0, self.tip, 1)
        radius = np.where(height >= self.tip, self.radius, self.flat_radius + flare * height)
        return np.where(height < 0, 0.0, radius)
