"""One sheet's layout during the search, and the finding of a place for one more part.

The engine packs a strip, and knows neither a sheet's end nor its clamps. This fills the room that
is left. It finds free places on a grid, by correlating the part with what is taken, and then slides
the part left and down against the exact outlines.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from cam_round.geometry.arrays import Flags, Floats
from cam_round.nesting.outlines import LaidOutline, PartOutlines, TurnedOutline
from cam_round.nesting.space import SAME_LENGTH, SheetSpace

_NODES = 100_000  # of the grid
_FFT_BLOCK = 32  # The transform is quick if the grid's sides are multiples of this.
_MOST_TURNS = 12  # that are tried for one part
_RECENT = 40  # So many of the latest parts offer the corners of their boxes as places.
_FINEST_SLIDE = 0.05  # mm
_SLIDES = 3  # of each length


class SheetLayout:
    """This holds the parts that are laid on one sheet. It accepts none that is too close."""

    def __init__(self, space: SheetSpace) -> None:
        self.space = space
        self.laid: list[LaidOutline] = []
        left, bottom, right, top = space.box
        self._corner, self._size = complex(left, bottom), complex(right - left, top - bottom)
        self._cell = math.sqrt(self._size.real * self._size.imag / _NODES)
        # No point is further than this from its nearest node.
        self._reach = self._cell * math.sqrt(0.5)
        rows, columns = (
            math.ceil(nodes / _FFT_BLOCK) * _FFT_BLOCK for nodes in self._nodes(self._size)
        )
        self._taken: Flags = np.zeros((rows, columns), bool)
        self._spectrum: NDArray[np.complex128] | None = None
        self._masks: dict[TurnedOutline, Flags] = {}
        # These three describe the clamps and then the parts. A box includes the gap to be kept.
        self._shapes: list[shapely.Polygon] = []
        self._gaps: list[float] = []
        self._boxes = np.empty((0, 4))
        for clamp in space.clamps:
            self._block(shapely.box(*clamp), 0.0)

    @property
    def counts(self) -> Counter[int]:
        """Return how many of each part are laid."""
        return Counter(laid.outline.part for laid in self.laid)

    @property
    def far_end(self) -> float:
        """Return the greatest X that a part reaches."""
        return max(laid.box[2] for laid in self.laid)

    def add(self, laid: LaidOutline) -> bool:
        """Lay a part if it keeps every gap there, and return whether it does."""
        if not self._is_free(laid):
            return False
        self.laid.append(laid)
        self._block(laid.polygon, self.space.spacing)
        return True

    def add_anywhere(self, part: PartOutlines, in_rows: bool = False) -> bool:
        """Lay a part where it ends furthest left, and return whether there was a place.

        With `in_rows`, it takes the flattest of its turns that finds a place.
        """
        turns = part.turns[:: math.ceil(len(part.turns) / _MOST_TURNS) or 1]
        places = [
            laid
            for outline in turns
            for laid in (*self._beside_boxes(outline), *self._on_grid(outline))
        ]
        places.sort(key=lambda laid: (round(laid.box[2], 3), round(laid.box[3], 3)))
        if in_rows:
            places.sort(key=lambda laid: round(laid.outline.size.imag, 3))
        return any(self.add(self._slid(laid)) for laid in places)

    def _is_free(self, laid: LaidOutline) -> bool:
        x0, y0, x1, y1 = laid.box
        left, bottom, right, top = self.space.box
        if max(left - x0, bottom - y0, x1 - right, y1 - top) > SAME_LENGTH:
            return False
        near = np.flatnonzero(self._meets_boxes(np.array([laid.box]))[0]).tolist()
        polygon = laid.polygon
        return not any(
            shapely.dwithin(self._shapes[index], polygon, max(self._gaps[index] - SAME_LENGTH, 0))
            for index in near
        )

    def _meets_boxes(self, boxes: Floats) -> Flags:
        """Return a row for each box, which tells the clamps and parts whose boxes it enters."""
        low, high = boxes[:, None, :2] + SAME_LENGTH, boxes[:, None, 2:] - SAME_LENGTH
        return np.asarray(((low < self._boxes[:, 2:]) & (high > self._boxes[:, :2])).all(axis=2))

    def _block(self, shape: shapely.Polygon, gap: float) -> None:
        shapely.prepare(shape)
        self._shapes.append(shape)
        self._gaps.append(gap)
        self._boxes = np.vstack([self._boxes, np.add(shape.bounds, (-gap, -gap, gap, gap))])
        self._mark(self._taken, shape, gap, self._corner)
        self._spectrum = None

    def _mark(self, grid: Flags, shape: shapely.Polygon, gap: float, corner: complex) -> None:
        """Set the nearest node of every point within `gap` of a shape. Node 0 is at `corner`."""
        near = shape.buffer(gap + self._reach, join_style="mitre", mitre_limit=1.1)
        left, bottom, right, top = near.bounds
        xs = corner.real + self._cell * np.arange(grid.shape[1])
        ys = corner.imag + self._cell * np.arange(grid.shape[0])
        columns, rows = (
            slice(*xs.searchsorted([left, right])),
            slice(*ys.searchsorted([bottom, top])),
        )
        shapely.prepare(near)
        grid[rows, columns] |= shapely.contains_xy(near, xs[columns], ys[rows, None])

    def _nodes(self, size: complex) -> tuple[int, int]:
        """Return how many rows and columns of nodes cover a box of some size."""
        return int(size.imag / self._cell) + 3, int(size.real / self._cell) + 3

    def _on_grid(self, outline: TurnedOutline) -> Iterator[LaidOutline]:
        """Yield the free node that is furthest left, and then lowest, if there is one."""
        if outline not in self._masks:
            self._masks[outline] = np.zeros(self._nodes(outline.size), bool)
            self._mark(self._masks[outline], outline.polygon, 0.0, 0j)
        if self._spectrum is None:
            self._spectrum = np.fft.rfft2(self._taken)
        own = np.fft.rfft2(self._masks[outline], self._taken.shape)
        overlaps = np.fft.irfft2(self._spectrum * own.conj(), self._taken.shape)
        play = (self._size - outline.size) / self._cell
        free = overlaps[: int(play.imag) + 1, : int(play.real) + 1].T < 0.5
        if free.any():
            column, row = divmod(int(free.argmax()), free.shape[1])
            yield LaidOutline(outline, self._corner + self._cell * complex(column, row))

    def _beside_boxes(self, outline: TurnedOutline) -> Iterator[LaidOutline]:
        """Yield the best free place beside another's box. The grid would miss an exact fit."""
        left, bottom, right, top = self.space.box
        gap, corners = self.space.spacing, [(left, bottom)]
        for x0, y0, x1, y1 in self._boxes[-_RECENT:].tolist():
            corners += [(x1, y0 + gap), (x0 + gap, y1), (x1, bottom), (left, y1)]
        low = np.maximum(corners, (left, bottom))
        high = low + np.array([outline.size.real, outline.size.imag])
        free = (high <= (right + SAME_LENGTH, top + SAME_LENGTH)).all(axis=1)
        free &= ~self._meets_boxes(np.hstack([low, high])).any(axis=1)
        if free.any():
            yield LaidOutline(outline, complex(*min(low[free].tolist())))

    def _slid(self, laid: LaidOutline) -> LaidOutline:
        """Return a part moved left and down, by as much as the grid may have cost."""
        step = self._cell
        while step > _FINEST_SLIDE:
            for direction in (-1, -1j):
                for _ in range(_SLIDES):
                    moved = laid._replace(at=laid.at + direction * step)
                    if not self._is_free(moved):
                        break
                    laid = moved
            step /= 2
        return laid
