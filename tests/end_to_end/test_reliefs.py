"""Reliefs and tabs, judged by the stock that a program leaves and by what the check refuses."""

import itertools
import math
from random import Random

import pytest
import shapely
from shapely import affinity

from cam_round import CamroundError
from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import loop_from_vertices
from cam_round.target import reliefs as target_reliefs
from cam_round.target.corners import tight_corners
from cam_round.target.relief_room import ReliefRoom
from cam_round.toolpath import planner
from cam_round.toolpath.operations import milling
from cam_round.verify import walls
from tests.end_to_end.stock import swept
from tests.end_to_end.test_whole_parts import OUTLINE, PLATE, make, pocket
from tools.fuzz.parts.shapes import rounded

MORTISE = shapely.box(0, 0, 30, 18)


def softened(shape, size, facets):
    """The shape with its corners rounded in facets. One facet makes a bevel."""
    return shape.buffer(-size, join_style="mitre").buffer(size, quad_segs=facets)


def gone(program, depth=6):
    return swept(program.cuts, 3, below=0.01 - depth)


def codes(result):
    return [warning.code for warning in result.warnings]


def relief_count(program):
    """How many places the tool runs a short way to on the level, and straight back from."""
    return len(
        {
            out.end
            for out, back in itertools.pairwise(program.cuts)
            if 0 < out.length < 4
            and back.end == out.start
            and out.start_z == out.end_z == back.end_z
        }
    )


def web(width):
    """A plate with two mortises, and a web between their long walls."""
    mortises = [shapely.box(10, 8, 50, 20), shapely.box(10, 20 + width, 50, 32 + width)]
    return {"PART": [shapely.box(0, 0, 60, 40 + width), *mortises]}


@pytest.mark.parametrize("relief", ["dogbone", "tbone"])
@pytest.mark.parametrize(("size", "facets"), [(0.2, 16), (0.5, 3), (1, 1), (2.5, 16)])
@pytest.mark.parametrize(("width", "angle"), [(18, 31), (6, 0)])
def test_rounded_and_bevelled_corners_are_cut_as_drawn(width, angle, size, facets, relief):
    drawn = affinity.rotate(softened(shapely.box(0, 0, 30, width), size, facets), angle)
    result, program = make({"P": [drawn]}, pocket("P", 3, relief=relief, tight_spots="slow"))
    overcuts = gone(program, 3).difference(drawn.buffer(0.02))
    assert overcuts.within(shapely.MultiPoint(drawn.oriented_envelope.exterior.coords).buffer(7))
    assert gone(program, 3).buffer(0.02).contains(drawn)
    assert not result.warnings


@pytest.mark.parametrize("width", [8, 12, 15, 16, 17, 18])
def test_a_wall_between_two_bevels_is_no_corner(width):
    drawn = softened(shapely.box(0, 0, width, width + 1), 1, 1)
    result, program = make({"P": [drawn]}, pocket("P", 3, relief="dogbone", clear=True))
    assert gone(program, 3).buffer(0.02).contains(drawn)
    assert not result.warnings


@pytest.mark.parametrize("seed", range(4))
def test_no_corner_is_found_where_the_tool_fits_every_fillet(seed):
    random = Random(seed)
    for _ in range(100):
        fillet = random.uniform(3.05, 9)
        width, height = (2 * fillet + random.uniform(0.2, 8) for _ in range(2))
        loop = loop_from_vertices([(x.real, x.imag, b) for x, b in rounded(width, height, fillet)])
        walls = Nearby((loop,))
        assert not tight_corners(loop, 3, 0.01, lambda x, walls=walls: not walls.within(x, 2.99))


def test_a_fillet_gets_a_shallower_dogbone_than_a_sharp_corner():
    program = make({"P": [softened(MORTISE, 1, 16)]}, pocket("P", 3, relief="dogbone"))[1]
    assert gone(program, 3).bounds[0] == pytest.approx(math.sqrt(2) - 2, abs=0.02)


@pytest.mark.parametrize(
    "drawn",
    [
        softened(MORTISE, 3, 32),
        softened(MORTISE, 5, 4),
        MORTISE | shapely.MultiPoint(MORTISE.buffer(-2).exterior.coords).buffer(3.2, quad_segs=32),
    ],
    ids=["the tool's radius", "coarse facets", "drawn dogbones"],
)
def test_a_corner_that_the_tool_can_cut_gets_no_relief(drawn):
    result, program = make({"P": [drawn]}, pocket("P", 3, relief="dogbone", turn_radius=0))
    assert relief_count(program) == 0
    assert "relief-not-cut" not in codes(result)


def test_an_acute_corner_is_warned_of_and_a_blunt_bend_is_not():
    drawn = shapely.Polygon([(0, 0), (60, 0), (80, 5), (80, 40)])
    result = make({"P": [drawn]}, pocket("P", 3, relief="dogbone"))[0]
    (warning,) = (x for x in result.warnings if x.code == "relief-not-cut")
    assert warning.position == 0
    assert "other corner" not in warning.message


@pytest.mark.parametrize("width", [2.5, 5, 6.5])
def test_tbones_take_the_end_walls_beside_a_thin_web(width):
    result, program = make(web(width), {**OUTLINE, "relief": "tbone", "slugs": "clear"})
    assert relief_count(program) == 8
    assert not gone(program).intersects(shapely.box(5, 20.02, 55, 19.98 + width))
    assert not result.warnings


def test_a_corner_with_no_room_is_left_with_a_warning():
    layers = {"PART": [PLATE, shapely.box(1.5, 10, 30, 30)]}
    result, program = make(layers, {**OUTLINE, "relief": "dogbone", "slugs": "clear"})
    assert codes(result) == ["relief-not-cut"]
    assert result.warnings[0].position.real == 1.5
    assert relief_count(program) == 2
    assert not gone(program).intersects(shapely.box(0.02, 5, 1.48, 35))


@pytest.mark.parametrize("tabs", [2, 3, 4, 5])
def test_no_tab_stands_in_a_relief(tabs):
    part = shapely.box(0, 0, 40, 20) | shapely.box(12, 19, 28, 22)
    program = make({"PART": [part]}, {**OUTLINE, "relief": "dogbone", "tabs": tabs})[1]
    assert gone(program).contains(shapely.MultiPoint([(28.1, 20.1), (11.9, 20.1)]))


def test_a_relief_that_is_left_out_is_refused(monkeypatch):
    paths = milling.relief_paths
    monkeypatch.setattr(milling, "relief_paths", lambda *given: list(paths(*given))[1:])
    with pytest.raises(CamroundError, match="a corner without its relief"):
        make({"P": [softened(MORTISE, 0.5, 8)]}, pocket("P", 3, relief="dogbone"))


@pytest.mark.parametrize("width", [2.5, 5])
def test_tbones_through_a_web_are_refused(monkeypatch, width):
    monkeypatch.setattr(target_reliefs, "clashes", lambda *_: ())
    admits = ReliefRoom.admits
    monkeypatch.setattr(ReliefRoom, "admits", lambda *given: given[2] > 0 or admits(*given))
    cut = {**OUTLINE, "relief": "tbone", "slugs": "clear"}
    with pytest.raises(CamroundError, match="breaks through a wall") as refusal:
        make(web(width), cut)
    assert refusal.value.source
    monkeypatch.setattr(walls, "check_overcuts", lambda *_: None)
    with pytest.raises(CamroundError, match="cut off its part"):
        make(web(width), cut)


def test_tbones_of_two_operations_that_meet_in_a_web_are_refused(monkeypatch):
    monkeypatch.setattr(target_reliefs, "clashes", lambda *_: ())
    layers = {"A": [shapely.box(0, 0, 40, 12)], "B": [shapely.box(0, 17, 40, 29)]}
    with pytest.raises(CamroundError, match="breaks through a wall"):
        make(layers, pocket("A", 3, relief="tbone"), pocket("B", 4, relief="tbone"))


def test_tbones_keep_clear_of_what_other_operations_cut():
    layers = {
        "PART": [PLATE],
        "A": [shapely.box(10, 2.5, 50, 14)],
        "B": [shapely.box(10, 19, 50, 31)],
    }
    pockets = pocket("A", 3, relief="tbone"), pocket("B", 4, relief="tbone")
    result, program = make(layers, *pockets, OUTLINE)
    assert relief_count(program) == 8
    for wall in (shapely.box(5, 0.02, 55, 2.48), shapely.box(5, 14.02, 55, 18.98)):
        assert not gone(program, 3).intersects(wall)
    assert not result.warnings


def test_a_rebate_narrower_than_the_tool_has_dogbones_only_at_its_closed_corners():
    layers = {"PART": [PLATE], "STEP": [shapely.box(20, 0, 45, 2)]}
    result, program = make(layers, pocket("STEP", 3, relief="dogbone"), OUTLINE)
    assert relief_count(program) == 2
    assert gone(program, 3).buffer(0.02).contains(layers["STEP"][0])
    assert not result.warnings


@pytest.mark.parametrize("length", [27, 30])
@pytest.mark.parametrize("width", [19.8, 20, 22])
def test_a_slug_has_two_tabs_or_none(length, width):
    hole = shapely.box(15, 10, 15 + length, 10 + width)
    program = make({"PART": [PLATE, hole]}, {**OUTLINE, "slugs": "tab"})[1]
    kerf = softened(hole.buffer(-3), 1, 8).exterior
    standing = shapely.line_merge(kerf.difference(gone(program)))
    is_cleared = gone(program).contains(hole.buffer(-3))
    assert is_cleared or len(shapely.get_parts(standing)) == 2


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda tabs: [tab._replace(top=tab.top - 0.5) for tab in tabs], "mm high"),
        (lambda tabs: [*tabs[:-1], tabs[-1]._replace(top=-5.5)], "mm high"),
        (lambda tabs: [*tabs[:-1], tabs[-1]._replace(width=5.5)], "mm wide"),
        (lambda tabs: tabs[:-1], "2 of 3 tabs"),
        (lambda tabs: tabs[1:], "hangs on one tab"),
    ],
)
def test_tabs_that_are_low_narrow_or_missing_are_refused(monkeypatch, change, fault):
    plan = planner.plan_tabs
    monkeypatch.setattr(planner, "plan_tabs", lambda *job: (change(plan(*job)[0]), []))
    layers = {"PART": [shapely.box(0, 0, 90, 60), shapely.box(15, 10, 75, 50)]}
    with pytest.raises(CamroundError, match=fault):
        make(layers, {**OUTLINE, "slugs": "tab"})


@pytest.mark.parametrize(
    ("size", "settings"),
    [
        ((16, 10), {"tab_width": 6, "tab_height": 3}),
        ((16, 25), {"tab_width": 6, "tab_height": 3}),
        ((30, 10), {"tab_width": 12, "tab_height": 2}),
        ((30, 10), {"tab_width": 1.5, "tab_height": 3}),
    ],
)
def test_crowded_tabs_and_tabs_on_corners_pass_the_check(size, settings):
    first = shapely.box(0, 0, *size)
    layers = {"PART": [first, affinity.translate(first, size[0] + 4)]}
    program = make(layers, {**OUTLINE, "tabs": 6}, tool_radius=1.5, **settings)[1]
    stock = shapely.box(-30, -30, 100, 60).difference(swept(program.cuts, 1.5, below=-5.99))
    (sheet,) = (piece for piece in shapely.get_parts(stock) if piece.area > 50)
    assert sheet.contains(shapely.MultiPoint([part.centroid for part in layers["PART"]]))
