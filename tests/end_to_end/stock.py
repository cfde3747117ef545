"""What a program does to the stock: as a height map, and as a slice at one height."""

import math

import numpy as np
import shapely

from cam_round import Settings, make_toolpath
from tests.end_to_end.drawings import draw
from tools.gcode_reader import read

CELL = 0.2  # mm


def cut(*entities, **settings):
    """The result for a drawing, and its one program. The tool's radius is 3 unless given."""
    result = make_toolpath(draw("job.dxf", *entities), Settings(**{"tool_radius": 3, **settings}))
    return result, read(result.data)


def swept(moves, radius, below=0.0):
    """The area that a tool sweeps while its tip is below a height."""
    lines = []
    for move in moves:
        if move.lowest < below:
            points, heights = move.points(0.1 if move.sweep or move.start_z != move.end_z else 1e9)
            low = points[heights < below]
            lines.append(shapely.LineString([(p.real, p.imag) for p in (*low, low[-1])]))
    return shapely.union_all(shapely.buffer(lines, radius, quad_segs=16))


class Stock:
    """A height map of a sheet whose top is Z0."""

    def __init__(self, left, bottom, right, top):
        self.x, self.y = np.arange(left, right, CELL), np.arange(bottom, top, CELL)
        self.heights = np.zeros((len(self.x), len(self.y)))

    def mill(self, move, radius):
        """Make a move, and give the tallest stock that it met.

        The outer fifth of the radius is not measured, since a tool may brush a wall.
        """
        tallest = 0.0
        if not move.lowest < 0:
            return tallest
        before = self.heights.copy()
        for point, z in zip(*move.points(radius / 4), strict=True):
            xs = slice(*np.searchsorted(self.x, (point.real - radius, point.real + radius)))
            ys = slice(*np.searchsorted(self.y, (point.imag - radius, point.imag + radius)))
            away = np.hypot(self.x[xs, None] - point.real, self.y[ys] - point.imag)
            patch, met = self.heights[xs, ys], before[xs, ys][away < 0.8 * radius]
            tallest = max(tallest, met.max(initial=-math.inf) - z)
            patch[(away < radius) & (patch > z)] = z
        return tallest

    def under(self, area):
        """The heights within a polygon."""
        return self.heights[shapely.contains_xy(area, self.x[:, None], self.y)]
