"""A quick, seeded share of the fuzz families, and the checks that the core runs on itself."""

import math
from collections import Counter
from random import Random

import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import circle
from cam_round.rounding import core
from cam_round.rounding.from_vertices import round_outlines
from cam_round.rounding.verify import verify_rounded
from tests.support.shapes import CORNERS, heart, polygon, rectangle, region
from tools.fuzz import properties
from tools.fuzz.families import FAMILIES, Case, generate
from tools.fuzz.properties import ViolationError, check_case, region_of

# Each of these once broke the code, in the way that its name tells.
HARD_CASES = {
    "a component shrinks to a point": ("grid", 0),
    "a sliver's last cut runs back along its last edge": ("noisy", 17),
    "a tangent joint is slightly concave": ("six_decimals", 18),
    "a shallow crossing leaves an arc slightly too long": ("thin_walls", 27),
    "two outer loops touch at the end of a cut": ("grid", 87),
    "a neighbour dips into the disk from the cut's end": ("nearly_straight", 89),
    "a concave arc lies on the cut's own circle": ("near_ties", 296),
    "a cut leaves a stub of an edge and a whole disk": ("fillets", 1520),
    "dropped segments have moved a cut's end off its circle": ("nearly_straight", 746),
    "three all but tangent offsets cross": ("nearly_straight", 488),
    "a turn that only just fits is rounded again": ("six_decimals", 656),
    "four loops touch in one point": ("grid", 738),
    "an island lies all but on both ends of a cut": ("thresholds", 569),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(1000, 1012))
def test_properties_hold(family, seed):
    assert check_case(generate(family, seed)).total() > 0


@pytest.mark.parametrize("name", HARD_CASES)
def test_properties_hold_on_hard_cases(name):
    assert check_case(generate(*HARD_CASES[name])).total() > 0


@pytest.mark.parametrize(("tool", "turn"), [(1.01, 1), (0.99, 1), (1, 0.9), (1, 1.1)])
def test_the_properties_notice_a_wrong_result(monkeypatch, tool, turn):
    right = properties.reach
    monkeypatch.setattr(
        properties, "reach", lambda loops, r, rho: right(loops, r * tool, rho * turn)
    )
    with pytest.raises(ViolationError):
        check_case(Case([rectangle(60, 40)], 3, 1))


def test_cuts_grow_linearly_with_the_segments():
    def cuts_per_segment(count):
        rng, tally = Random(1), Counter()
        teeth = [(i * 0.3, rng.uniform(0, 2)) for i in range(count)]
        core.round_region(region(polygon(*teeth, (count * 0.3, 9), (0, 9))), 1, tally)
        return tally.total() / count

    few, many = cuts_per_segment(200), cuts_per_segment(3200)
    assert many < 1.2 * few < 4


def test_endless_cutting_is_an_error_with_its_place(monkeypatch):
    monkeypatch.setattr(core, "CUTS_PER_SEGMENT", 0)
    with pytest.raises(GeometryError, match=r"\(5000.000, 0.000\) mm.*do not come to an end"):
        core.round_region(region(polygon((5000, 0), (5010, 0), (5000, 10))), 1)


@pytest.mark.parametrize(
    ("loops", "problem"),
    [
        (region(rectangle(10, 10)), "convex corner"),
        ((circle(0j, 0.999),), "tighter than"),
        ((circle(0j, 2)[:1],), "not closed"),
    ],
)
def test_the_result_check_names_each_fault(loops, problem):
    with pytest.raises(GeometryError, match=problem):
        verify_rounded(loops, 1)


def test_outlines_nest_whatever_their_direction_and_may_touch():
    squares = [rectangle(10, 10), rectangle(10, 10, at=(10, 10)), rectangle(2, 2, at=(4, 4))]
    area = properties.region_area(region_of(round_outlines(squares, 1)))
    assert area == pytest.approx(200 - 2 * CORNERS - 4, abs=1e-6)


@pytest.mark.parametrize("overshoot", [-1e-7, 1e-9, 1e-8, 1e-5])
def test_an_outline_may_overshoot_its_cusp_slightly(overshoot):
    def rounded_away(outline):
        rounded = region_of(round_outlines([outline], 1))
        return properties.region_area(region(outline)) - properties.region_area(rounded)

    assert rounded_away(heart(overshoot)) == pytest.approx(rounded_away(heart(0)), abs=1e-6)


def test_a_tiny_loop_of_three_edges_goes_whole():
    pieces = [
        (4.526561773854129 + 5.306560474816023j, -0.27624349044289565, 1.5448519436518078),
        (6.027358314657503 + 5.619891421369232j, 2.8571287180225617, 0.5524266180651761),
        (6.380005196152422 + 5.969883149512977j, 0, 0),
        (6.380005196152422 + 6.030003464101615j, 2.8571287180225617, 0.5497814350772602),
        (6.030003464101615 + 6.380005196152422j, 0, 0),
        (4.969844973326101 + 6.380005196152422j, 2.8571287180225617, 0.5533172795926465),
        (4.619861109615211 + 6.026467688113151j, -0.381680146285579, 0.7282701120454121),
    ]
    outline = [(p.real, p.imag, math.tan(bend * length / 4)) for p, bend, length in pieces]
    assert core.round_region(region(outline), 0.75) == ()


@pytest.mark.parametrize(
    ("outlines", "radius", "code"),
    [
        ([rectangle(10, 10), rectangle(10, 10, at=(6, 6))], 1, "loops-cross"),
        ([polygon((0, 0), (9, 9), (9, 0), (0, 5))], 1, "loops-cross"),
        ([polygon((0, 0), (1, 1))], 1, "bad-loop"),
        ([polygon((0, 0), (1, math.nan), (2, 0))], 1, "bad-loop"),
        ([rectangle(10, 10)], -1, "bad-turn-radius"),
    ],
)
def test_bad_outlines_are_refused(outlines, radius, code):
    with pytest.raises(CamroundError) as caught:
        round_outlines(outlines, radius)
    assert caught.value.code == code
