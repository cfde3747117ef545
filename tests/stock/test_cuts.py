"""What the checking stock holds to be removed, on moves whose answers are known."""

import math

import numpy as np
import pytest

from cam_round.job.tools import Tool
from cam_round.stock.cuts import Cuts
from cam_round.stock.rims import Rims, Sweeps, angle_in_stock
from cam_round.stock.tool_shapes import ToolShapes
from tests.support.programs import END_MILL, program_of

DRILL = Tool(number=2, radius=3, kind="drill")
# It is 1 mm across its flat end, and widens at 45 degrees to 6 mm.
V_BIT = ToolShapes(np.array([0.5]), np.array([3.0]), np.array([2.5]), np.array([True]))


def is_clear(cuts, centre, radius, height, before=None, tip=0.0):
    before = len(cuts.program.rapid) if before is None else before
    fields = (complex(centre), 1 + 0j, float(radius), float(height), before, tip)
    return not list(cuts.meets_stock(Rims._make(np.array([field]) for field in fields)))


def test_levels_of_one_path_are_visits_to_one_track():
    cuts = Cuts(program_of((0, 20, -1, -1), (5j, 20, -1, -1), (0, 20, -2, -2), (0, 20, 3, 3)))
    assert dict(zip(cuts.first_move, cuts.floor, strict=True)) == {0: -2, 1: -1}
    assert sorted(cuts.visits) == [0, 1, 2]
    assert cuts.first_move[cuts.tracks_down_to(-1)].tolist() == [0, 1]
    assert cuts.first_move[cuts.tracks_down_to(-1.5)].tolist() == [0]


def test_a_slot_is_as_wide_and_deep_as_the_tool_has_cut_so_far():
    cuts = Cuts(program_of((0, 20, -1, -1), (0, 20, -2, -2)))
    assert is_clear(cuts, 10, 2.99, -2)
    assert not is_clear(cuts, 10, 3.01, -2)
    assert not is_clear(cuts, 10, 1, -2.01)
    assert is_clear(cuts, 10, 1, -1, before=1)
    assert not is_clear(cuts, 10, 1, -2, before=1)
    assert not is_clear(cuts, 10, 1, -1, before=0)


@pytest.mark.parametrize(("apart", "clear"), [(5.9, True), (6.1, False)])
def test_two_slots_clear_a_disk_together_unless_a_rib_is_left(apart, clear):
    cuts = Cuts(program_of((0, 20, -1, -1), (apart * 1j, 20 + apart * 1j, -1, -1)))
    assert is_clear(cuts, 10 + 3j, 4, -1) == clear


def test_a_ramp_counts_only_where_it_is_deep_enough():
    cuts = Cuts(program_of((0, 20, 0, -2)))
    assert is_clear(cuts, 7.2, 0.1, -1)  # The tool is 1 mm down at x = 10, and 3 mm in radius.
    assert not is_clear(cuts, 7.0, 0.1, -1)


def test_a_drilled_hole_fits_its_own_drill_to_the_point_and_other_tools_to_the_shoulder():
    cuts = Cuts(program_of((0, 0, 1, -6), tool=ToolShapes.of([DRILL])))
    shoulder = -6 + 3 / math.tan(math.radians(59))
    assert is_clear(cuts, 0, 2.9, -6, tip=DRILL.tip)
    assert is_clear(cuts, 0, 2.9, shoulder + 0.01)
    assert not is_clear(cuts, 0, 1, shoulder - 0.01)


@pytest.mark.parametrize(("height", "half_width"), [(-4, 0.5), (-3, 1.5), (-1.5, 3), (-0.5, 3)])
def test_a_groove_has_the_section_of_a_conical_tool(height, half_width):
    cuts = Cuts(program_of((0, 20, -4, -4), tool=V_BIT))
    assert is_clear(cuts, 10, half_width - 0.01, height)
    assert not is_clear(cuts, 10, half_width + 0.01, height)
    assert not is_clear(cuts, 10, 0.1, -4.01)


def test_a_tool_shape_has_the_radius_of_its_tool_at_every_height():
    tools = [END_MILL, DRILL]
    for height in (-0.1, 0.0, 0.7, DRILL.tip, 9.0):
        radii = ToolShapes.of(tools).radius_at(np.full(2, height))
        assert radii == pytest.approx([tool.radius_at(height) for tool in tools])


def test_only_tracks_near_a_point_may_reach_it():
    cuts = Cuts(program_of(*((x, x + 2, -1, -1) for x in (0, 100, 200))))
    assert cuts.first_move[cuts.may_reach(np.array([105.5 + 0j]), 1)].tolist() == [1]


def test_many_rims_at_once_get_the_answers_of_trying_every_cut():
    rng = np.random.default_rng(3)
    ends = rng.uniform(0, 30, (40, 2, 2)) @ [1, 1j]
    cuts = Cuts(program_of(*[(start, end, -2, -2) for start, end in ends.tolist()]))
    count = 600
    centre, heading = rng.uniform(0, 30, (count, 2)) @ [1, 1j], 1j ** rng.uniform(0, 4, count)
    radius, before = rng.uniform(1.5, 3, count), rng.integers(1, 41, count)
    rims = Rims(centre, heading, radius, np.full(count, -1.0), before, np.zeros(count))
    rim, track = np.nonzero(cuts.first_move < before[:, None])
    every = Sweeps(rim, cuts.curves.take(track), cuts.radius[track])

    covering = every.path.distance_to(centre[rim]) + radius[rim] < every.radius
    assert np.flatnonzero(cuts.one_cut_covers(rims)).tolist() == np.unique(rim[covering]).tolist()
    in_stock = np.flatnonzero(angle_in_stock(rims, every) > 0.02)
    assert 100 < len(in_stock) < 500
    assert np.concatenate(list(cuts.angles_over(rims, 0.02))).tolist() == in_stock.tolist()
