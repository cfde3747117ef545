"""A grid of square cells, for finding things that lie near each other."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cam_round.geometry.arrays import Indices, Points

Cell = tuple[int, int]  # The column comes first, then the row.

_KEYS_PER_COLUMN = 1 << 24
# Drawings are full of round numbers, and this shift keeps them off the borders of keyed cells.
_KEY_SHIFT = 0.37 + 0.41j


def cell_at(point: complex, size: float) -> Cell:
    """Return the cell that holds a point, where cell (0, 0) has its lower left at the origin."""
    return math.floor(point.real / size), math.floor(point.imag / size)


def nearest_cell(point: complex, size: float) -> Cell:
    """Return the cell that holds a point, where cell (0, 0) is centred on the origin."""
    return round(point.real / size), round(point.imag / size)


def cells_around(cell: Cell) -> list[Cell]:
    """Return a cell and its eight neighbours, column by column."""
    column, row = cell
    return [(column + right, row + up) for right in (-1, 0, 1) for up in (-1, 0, 1)]


def cells_in_box(low: complex, high: complex, size: float) -> Iterator[Cell]:
    """Return the cells of `cell_at` that a box touches, column by column.

    The box runs from its lower left corner `low` to its upper right corner `high`.
    """
    return itertools.product(
        range(math.floor(low.real / size), math.floor(high.real / size) + 1),
        range(math.floor(low.imag / size), math.floor(high.imag / size) + 1),
    )


def cell_keys(points: Points, size: float) -> Indices:
    """Return one number for the cell of each point. The numbers sort column by column.

    These cells are shifted from those of `cell_at`. Cells millions of rows apart may share a key.
    """
    scaled = points / size + _KEY_SHIFT
    columns, rows = np.floor(scaled.real).astype(np.intp), np.floor(scaled.imag).astype(np.intp)
    return columns * _KEYS_PER_COLUMN + rows


def keys_around(keys: Indices) -> Indices:
    """Return the given `cell_keys` and those of their eight neighbours, perhaps with repeats."""
    steps = np.array([-1, 0, 1])
    around: Indices = np.unique(keys)[:, None, None] + steps[:, None] * _KEYS_PER_COLUMN + steps
    return around.ravel()
