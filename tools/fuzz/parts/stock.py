"""A height map of the sheet, exact at the centre of each cell."""

from __future__ import annotations

import math
import struct
import zlib

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from tools.gcode_reader import Move

CELL = 0.25  # mm

Heights = NDArray[np.float64]
Mask = NDArray[np.bool_]
Window = tuple[slice, slice]


class Stock:
    """A sheet whose top is Z0, which remembers when each cell was cut."""

    def __init__(self, area: BaseGeometry, thickness: float) -> None:
        left, bottom, right, top = area.bounds
        # The odd start keeps the cells' centres off walls that are drawn at round numbers.
        self.x, self.y = np.arange(left + 0.037, right, CELL), np.arange(bottom + 0.061, top, CELL)
        self.thickness = thickness
        self.heights: Heights = np.zeros((len(self.x), len(self.y)))
        self.last_cut = np.full(self.heights.shape, -1)
        self.pierced = np.full(self.heights.shape, np.inf)

    def window(self, left: float, bottom: float, right: float, top: float) -> Window:
        return slice(*self.x.searchsorted((left, right))), slice(
            *self.y.searchsorted((bottom, top))
        )

    def within(self, area: BaseGeometry) -> Mask:
        """The cells whose centres lie in an area."""
        mask = np.zeros(self.heights.shape, bool)
        if not area.is_empty:
            xs, ys = self.window(*area.bounds)
            shapely.prepare(area)
            mask[xs, ys] = shapely.contains_xy(area, self.x[xs, None], self.y[ys])
        return mask

    def place(self, mask: Mask) -> str:
        """How much a mask covers, and one point of it."""
        cells = np.argwhere(mask)
        i, j = cells[len(cells) // 2]
        return f"{len(cells) * CELL**2:.2f} mm2 at X{self.x[i]:.2f} Y{self.y[j]:.2f}"

    def sweep(self, move: Move, radius: float, slope: float = 0) -> tuple[Window, Heights]:
        """The lowest that the tool's end comes over each cell: infinite where it does not pass."""
        (high_z, high), (low_z, low) = (move.start_z, move.start), (move.end_z, move.end)
        turn, length = move.sweep, move.length
        if high_z < low_z:
            high, low, high_z, low_z, turn = low, high, low_z, high_z, -turn
        reach = radius + length * abs(turn) / 8  # no less than an arc's sagitta
        (left, right), (bottom, top) = sorted((high.real, low.real)), sorted((high.imag, low.imag))
        xs, ys = self.window(left - reach, bottom - reach, right + reach, top + reach)
        cells = self.x[xs, None] + 1j * self.y[ys]
        away = abs(cells - low)
        floor = np.where(away <= radius, low_z + slope * away, np.inf)
        if length < 1e-9:
            return (xs, ys), floor
        if slope:  # A pointed tool is lowest over a cell part of the way along, so it is sampled.
            for point, height in zip(*move.points(CELL / 10), strict=True):
                away = abs(cells - point)
                floor = np.minimum(floor, np.where(away <= radius, height + slope * away, np.inf))
            return (xs, ys), floor
        # Elsewhere the tool is lowest over a cell just as it leaves it.
        with np.errstate(invalid="ignore", divide="ignore"):
            if move.centre is None:
                local = (cells - high) * (length / (low - high))
                share = (local.real + np.sqrt(radius**2 - local.imag**2)) / length
            else:
                arm = abs(high - move.centre)
                local = (cells - move.centre) * (arm / (high - move.centre))
                out = abs(local)
                half = np.arccos((out**2 + arm**2 - radius**2) / (2 * out * arm))
                angle = math.copysign(1, turn) * np.angle(local) + half
                share = np.where(angle < 0, angle + math.tau, angle) / abs(turn)
                # A printed arc misses its end a little, which must leave no crack before it.
                share[(share > 1) & (share - 2 * half / abs(turn) <= 1)] = 1
        passed = np.where((share >= 0) & (share <= 1), high_z + share * (low_z - high_z), np.inf)
        return (xs, ys), np.minimum(floor, passed)

    def bite(self, move: Move, radius: float, slope: float = 0) -> float:
        """The tallest stock that a move would meet."""
        window, floor = self.sweep(move, radius, slope)
        return float((self.heights[window] - np.maximum(floor, -self.thickness)).max(initial=0))

    def cut(self, window: Window, floor: Heights, index: int) -> None:
        """Make the sweep of the move with this index."""
        heights, through = self.heights[window], 0.01 - self.thickness
        self.last_cut[window][(floor < heights - 0.02) & (heights > through)] = index
        self.pierced[window][(floor <= through) & (heights > through)] = index
        np.minimum(heights, floor, out=heights)

    def pieces(self, after: int) -> NDArray[np.int64]:
        """A number for each piece of stock after a move: 0 for air, and 1 for the clamped sheet."""
        return numbered_pieces(self.pierced > after)

    def png(self, marked: Mask) -> bytes:
        """A picture from above: darker where deeper, blue where through and red where marked."""
        grey = 235 + 170 * np.maximum(self.heights / self.thickness, -1)
        pixels = np.repeat(grey[..., None], 3, axis=2).astype(np.uint8)
        pixels[np.isfinite(self.pierced)] = (20, 40, 90)
        pixels[marked] = (255, 0, 0)
        rows = pixels.transpose(1, 0, 2)[::-1].repeat(3, axis=0).repeat(3, axis=1)
        chunks = (
            b"IHDR" + struct.pack(">IIBBBBB", rows.shape[1], rows.shape[0], 8, 2, 0, 0, 0),
            b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows)),
            b"IEND",
        )
        return b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
            for chunk in chunks
        )


def numbered_pieces(solid: Mask) -> NDArray[np.int64]:
    """Return a number for each connected piece of a mask, and 0 outside it."""
    edges = np.diff(solid.astype(np.int8), axis=1, prepend=0, append=0)
    runs = np.cumsum(edges[:, :-1] == 1).reshape(solid.shape) * solid
    joined = solid[1:] & solid[:-1]
    joined[:, 1:] &= ~joined[:, :-1].copy()
    parent = list(range(runs.max() + 1))

    def root(run: int) -> int:
        while parent[run] != run:
            run = parent[run]
        return run

    for pair in zip(runs[1:][joined].tolist(), runs[:-1][joined].tolist(), strict=True):
        first, second = sorted(map(root, pair))
        parent[pair[0]] = parent[pair[1]] = parent[second] = first
    labels: NDArray[np.int64] = np.array([root(run) for run in range(len(parent))])[runs]
    return labels
