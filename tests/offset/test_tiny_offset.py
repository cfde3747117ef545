"""Moving a boundary back by the tie allowance, where no rounding has taken its cusps away."""

import pytest

from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import components
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.job.settings import Settings
from cam_round.offset.tiny_offset import tiny_offset
from tests.support.jobs import noisy
from tools.fuzz.families import generate
from tools.fuzz.jobs import check_cut, check_job
from tools.fuzz.properties import region_of


def test_the_sides_of_a_cusp_meet_where_they_cross():
    spandrel = loop_from_vertices([(0, 0, 0), (2, 0, -(2**0.5 - 1)), (0, 2, 0)])
    (loop,) = tiny_offset((spandrel,), TOOL_FITS)
    assert max(abs(segment.point_at(segment.length) - segment.end) for segment in loop) < 1e-10
    tip = max((segment.start for segment in loop), key=lambda point: point.real)
    assert tip == pytest.approx(complex(2 - (8 * TOOL_FITS) ** 0.5, TOOL_FITS), abs=1e-10)


@pytest.mark.parametrize("seed", [5003, 8519])
def test_rings_are_made_from_a_wall_with_cusps(seed):
    assert check_job("thresholds", seed)


def test_rings_are_made_from_a_wall_with_a_dead_end_of_no_width():
    case = generate("thresholds", 61)
    radius = case.tool_radius
    settings = Settings(tool_radius=radius, turn_radius=0, clear=True, stepover=0.8 * radius)
    assert check_cut(components(region_of(case.outlines)), settings)


def test_dropped_segments_do_not_add_up_from_ring_to_ring():
    # A stepover equal to the turn radius shrinks every fillet to a point.
    assert check_cut([noisy(2)], Settings(tool_radius=3, turn_radius=1, clear=True, stepover=1))
