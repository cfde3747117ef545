"""The rectangle of a holding tab."""

import pytest

from cam_round.geometry.path import signed_area
from cam_round.stock.tab import Tab

TAB = Tab(1 + 1j, 1 + 11j, width=4, top=-3)


def test_the_outline_runs_counter_clockwise_round_the_bridge():
    assert [side.start for side in TAB.outline] == pytest.approx(
        [3 + 1j, 3 + 11j, -1 + 11j, -1 + 1j]
    )
    assert signed_area(TAB.outline) == pytest.approx(40)


@pytest.mark.parametrize(("point", "distance"), [(2 + 5j, 0), (5 + 5j, 2), (-2j, 3), (6 + 15j, 5)])
def test_the_distance_is_from_the_nearest_side_or_corner(point, distance):
    assert TAB.distance_to(point) == pytest.approx(distance)
