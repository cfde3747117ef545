"""The square grid puts points in the right cells, and neighbours in neighbouring ones."""

import numpy as np
import pytest

from cam_round.geometry.grid import (
    cell_at,
    cell_keys,
    cells_around,
    cells_in_box,
    keys_around,
    nearest_cell,
)


@pytest.mark.parametrize(
    ("point", "holding", "nearest"),
    [
        (0j, (0, 0), (0, 0)),
        (1.9 + 0.9j, (0, 0), (1, 0)),
        (2 + 4j, (1, 2), (1, 2)),
        (-0.1 - 3.1j, (-1, -2), (0, -2)),
    ],
)
def test_a_point_has_its_cell_on_both_sides_of_the_origin(point, holding, nearest):
    assert cell_at(point, 2.0) == holding
    assert nearest_cell(point, 2.0) == nearest


def test_a_box_and_a_neighbourhood_list_their_cells_column_by_column():
    assert list(cells_in_box(-0.5 + 1j, 1 + 2j, 2.0)) == [(-1, 0), (-1, 1), (0, 0), (0, 1)]
    assert cells_around((5, -1)) == [(column, row) for column in (4, 5, 6) for row in (-2, -1, 0)]


def test_keys_sort_by_column_and_then_by_row():
    keys = cell_keys(np.array([-2 + 50j, -50j, 0j, 2j, 2 - 50j]), 2.0)
    assert (np.diff(keys) > 0).all()


def test_rounding_error_at_a_round_number_does_not_change_the_key():
    below, above = cell_keys(10 + 20j + np.array([-1e-9, 1e-9]) * (1 + 1j), 2.0)
    assert below == above


def test_the_keys_around_a_point_hold_near_points_and_no_far_ones():
    points = np.random.default_rng(1).uniform(-8, 8, (2000, 2)) @ np.array([1, 1j])
    centre = np.array([0.3 - 0.8j])
    found = np.isin(cell_keys(points, 2.0), keys_around(cell_keys(centre, 2.0)))
    apart = np.maximum(abs((points - centre).real), abs((points - centre).imag))
    assert found[apart < 2].all()
    assert not found[apart > 4].any()
