"""--clear, judged by the stock that the moves really remove."""

import itertools
import math

import pytest

from cam_round.geometry.path import turn_between
from cam_round.geometry.region import components
from cam_round.job.settings import Settings
from cam_round.toolpath.clearing.offset_rings import nested_rings
from tests.support.shapes import CORNERS, disk, dog_bone, pocket, polygon, rectangle
from tools.fuzz.stock import checked_job, drawn, plunges_into_stock, removed

POCKETS = {
    "rectangle": pocket(rectangle(60, 40)),
    "wedge": pocket(polygon((0, 0), (90, 0), (0, 40))),
    "round islands": pocket(rectangle(70, 50), disk(6, at=(22, 25)), disk(4, at=(48, 22))),
    "dog bone": pocket(dog_bone(7)),
}


def cleared(shape, **options):
    return checked_job([shape], Settings(tool_radius=3, clear=True, **options))


@pytest.mark.parametrize("name", POCKETS)
@pytest.mark.parametrize(("stepover", "turn"), [(2.4, 1), (6, 1), (4.5, 0), (2.4, 6), (6, 6)])
def test_only_the_corners_are_left(name, stepover, turn):
    job = cleared(POCKETS[name], stepover=stepover, turn_radius=turn)
    left = drawn([POCKETS[name]]).difference(removed(job)).buffer(-0.002)
    assert len(getattr(left, "geoms", [left])) == len(job.leftover.spots)
    assert left.area == pytest.approx(job.leftover.area, rel=0.02)
    assert not plunges_into_stock(job)


def test_a_room_inside_an_island_keeps_its_own_rings():
    """Past the gate, the rings part into one round the island and one inside it."""
    yard = [(76, 54), (76, 76), (24, 76), (24, 24), (76, 24), (76, 46)]
    room = [(72, 46), (72, 28), (28, 28), (28, 72), (72, 72), (72, 54)]
    shape = pocket(rectangle(100, 100), polygon(*yard, *room))
    job = cleared(shape)
    rings = nested_rings(components(job.toolpaths[0].allowed())[0], job.toolpaths[0].step, 0.001)
    parted = rings[0].inner
    assert sorted(len(ring.shape.islands) for ring in parted) == [0, 1]
    for ring in parted:
        within = drawn([ring.shape])
        assert ring.inner and all(within.contains(drawn([inner.shape])) for inner in ring.inner)
    assert drawn([shape]).difference(removed(job)).area == pytest.approx(32 * CORNERS, abs=0.1)


def test_the_rectangle_keeps_exactly_its_four_corners():
    job = cleared(POCKETS["rectangle"])
    assert 2400 - removed(job).area == pytest.approx(16 * CORNERS, abs=0.05)


def test_the_middle_of_a_hole_that_the_turn_just_fits_is_cleared():
    job = cleared(pocket(disk(13)), turn_radius=10)
    assert removed(job).area == pytest.approx(169 * math.pi, abs=0.1)
    assert not plunges_into_stock(job)


@pytest.mark.parametrize("conventional", [False, True])
def test_a_rectangle_is_cleared_from_the_middle_in_one_smooth_run(conventional):
    job = cleared(POCKETS["rectangle"], conventional=conventional)
    chain, wall = job.toolpaths[0].passes
    assert (chain.role, wall.role) == ("clearing", "wall")
    assert abs(chain.path[0].start.imag - 20) < 3
    assert (sum(s.sweep for s in chain.path) < 0) == conventional
    assert max(abs(turn_between(a, b)) for a, b in itertools.pairwise(chain.path)) < 1e-6
    assert min(s.radius for s in chain.path) >= 1 - 1e-9
    assert [m.role for m in job.toolpaths[0].moves if m.kind == "cut"][-1] == "wall"


def test_passes_lie_one_stepover_apart():
    chain, _ = cleared(POCKETS["rectangle"], stepover=1.5).toolpaths[0].passes
    rows = sorted(
        {round(s.start.imag, 4) for s in chain.path if not s.curvature and s.tangent.real > 0.99}
    )
    assert rows[:8] == pytest.approx([4.5 + 1.5 * i for i in range(8)])
