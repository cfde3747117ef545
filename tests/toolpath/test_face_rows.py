"""Facing rows sweep the whole box, from outside it."""

import itertools
import random

import pytest
import shapely

from cam_round.geometry.arrays import path_line
from cam_round.toolpath.face_rows import face_rows


@pytest.mark.parametrize("seed", range(40))
def test_rows_leave_no_ridge_and_turn_on_the_edge(seed):
    rng = random.Random(seed)
    radius, box = rng.uniform(2, 30), (-3, 4, rng.uniform(0, 120), rng.uniform(6, 120))
    path, stock = face_rows(box, radius, 2 * radius * rng.uniform(0.1, 1)), shapely.box(*box)
    assert path_line(path, 1e-3).buffer(radius, quad_segs=64).covers(stock)
    for end in (path[0].start, path[-1].end):
        assert stock.distance(shapely.Point(end.real, end.imag)) >= radius + 1.999
    for before, after in itertools.pairwise(path):
        assert abs(before.end_tangent - after.tangent) < 1e-9
        x, y = after.start.real, after.start.imag
        low, at, high = (box[0], x, box[2]) if path[0].tangent == 1 else (box[1], y, box[3])
        assert low - 1e-9 <= at <= high + 1e-9
