"""Parts that are cut out stay held for as long as they must, wherever their tabs are placed."""

import math

import pytest
import shapely

from tests.end_to_end.drawings import box, circle, polyline
from tests.end_to_end.stock import Stock, cut, swept

SHEET = shapely.box(-50, -50, 200, 200)


def held(program, part, height, width):
    """Whether stock of a width joins a part to the rim of the sheet, just under a height."""
    standing = (SHEET - swept(program.cuts, 3, below=height - 0.01)).buffer(-width / 2)
    sheet = max(shapely.get_parts(standing), key=lambda piece: piece.area)
    return sheet.contains(part.centroid)


def frees(moves, point):
    """Whether moves have cut all round a point, down to the default depth."""
    standing = shapely.get_parts(SHEET - swept(moves, 3, below=-0.999))
    return not max(standing, key=lambda piece: piece.area).contains(point)


@pytest.mark.parametrize("conventional", [False, True])
@pytest.mark.parametrize("ramp_angle", [3, *range(10, 40, 3)])
def test_no_lead_or_ramp_cuts_into_a_tab(ramp_angle, conventional):
    """The angle moves the end of the last lap, and with it the lead-out, past a tab."""
    tabs = {"tabs": 6, "tab_width": 6, "tab_height": 1, "depth": 2}
    program = cut(
        box(0, 0, 30, 20), cut="part", ramp_angle=ramp_angle, conventional=conventional, **tabs
    )[1]
    kerf = swept(program.cuts, 3, below=-1.01)
    # The stretches of the kerf stay apart until they have grown by half a tab's width.
    assert len(shapely.get_parts(kerf.buffer(2.95))) == 6


@pytest.mark.parametrize("entry", ["ramp", "plunge"])
def test_tabs_have_the_size_asked_for_from_the_bottom_of_the_cut(entry):
    tabs = {"tabs": 3, "tab_width": 8, "tab_height": 2.5, "depth": 9, "step_down": 1}
    program = cut(circle(0, 0, 40), cut="part", entry=entry, **tabs)[1]
    assert len(shapely.get_parts(swept(program.cuts, 3, below=-6.51).buffer(3.9))) == 3
    assert len(shapely.get_parts(swept(program.cuts, 3, below=-6.51).buffer(4.2))) == 1
    assert not held(program, shapely.Point(0, 0), height=-6.45, width=0.1)
    assert len(shapely.get_parts(swept(program.cuts, 3, below=-8.99))) == 3


@pytest.mark.parametrize("conventional", [False, True])
def test_tabs_hold_on_to_stock_that_a_neighbours_cut_leaves(conventional):
    """The cuts along the long sides overlap, so a tab there would hold on to nothing."""
    lefts = (0, 38, 76)
    parts = [box(left, 0, 30, 70) for left in lefts]
    result, program = cut(
        *parts, cut="part", tabs=2, depth=3, tab_height=1, conventional=conventional
    )
    for left in lefts:
        assert held(program, shapely.box(left, 0, left + 30, 70), height=-2, width=5)
    assert result.warnings == ()


@pytest.mark.parametrize(
    "settings",
    [{}, {"clear": True}, {"tight_spots": "slow"}, {"rest_tool_radii": (1,), "post": "linuxcnc"}],
    ids=lambda settings: next(iter(settings), "plain"),
)
def test_nothing_is_cut_in_a_part_after_its_outline(settings):
    """A plate with two holes and a window, in which lies a smaller plate with a hole."""
    drawing = [box(0, 0, 80, 56), circle(8, 8, 3.5), box(3, 30, 12, 12), box(20, 5, 55, 46)]
    drawing += [box(35, 17, 24, 22), box(41, 22, 12, 12)]
    cuts = cut(*drawing, cut="part", **settings)[1].cuts
    for plate in (shapely.box(0, 0, 80, 56), shapely.box(35, 17, 59, 39)):
        gaps = [plate.distance(shapely.Point(move.end.real, move.end.imag)) for move in cuts]
        inside = [index for index, gap in enumerate(gaps) if gap == 0]
        outline = [
            index
            for index, gap in enumerate(gaps)
            if 0 < gap < 3.01 and cuts[index].lowest < -0.999
        ]
        assert max(inside) < min(outline)
    window = [
        index
        for index, move in enumerate(cuts)
        if 69 < move.end.real < 75
        and 5 < move.end.imag < 12
        and move.lowest < -0.999
        and (move.tool != 2 or move.length > 10)
    ]
    assert max(outline) < min(window)


def test_a_loose_slug_is_only_brushed():
    """A tool that turned into the slug after cutting it free would throw it."""
    cuts = cut(box(0, 0, 60, 60), circle(30, 30, 15), cut="part")[1].cuts
    in_hole = [move for move in cuts if abs(move.end - (30 + 30j)) < 15]
    last = next(i for i in range(len(in_hole)) if frees(in_hole[: i + 1], shapely.Point(30, 30)))
    assert min(abs(move.end - (30 + 30j)) for move in in_hole[last:]) >= 12 - 0.5


def test_the_tool_does_not_run_on_along_a_loose_part():
    cuts = cut(box(0, 0, 60, 40), cut="part", entry="ramp")[1].cuts
    at_depth = sum(move.length for move in cuts if move.start_z == move.end_z == -1)
    lap, lead = 200 + 2 * math.pi * 3, 3
    assert lap <= at_depth <= lap + lead


ELL = polyline([(0, 0), (60, 0), (60, 20), (20, 20), (20, 60), (0, 60)])
TWO_TOOLS = {"cut": "part", "rest_tool_radii": (1,), "post": "linuxcnc", "depth": 6}


def test_the_fine_tool_takes_only_the_corner_of_a_tabbed_outline():
    program = cut(ELL, tabs=4, **TWO_TOOLS)[1]
    fine = [move for move in program.cuts if move.tool == 2]
    assert max(abs(move.end - (20 + 20j)) for move in fine) < 7
    assert min(move.lowest for move in fine) == -6
    assert swept(fine, 1, below=-5.99).distance(shapely.Point(20, 20)) < 0.56


def test_without_tabs_a_skin_holds_the_part_until_the_fine_tool_is_done():
    cuts = cut(ELL, **TWO_TOOLS)[1].cuts
    assert min(move.lowest for move in cuts if move.tool == 1) == -5
    far = [move for move in cuts if move.tool == 2 and abs(move.end - (20 + 20j)) > 7]
    assert max(move.start_z for move in far if move.length and move.feed <= 600) <= -5
    assert min(move.lowest for move in far) == -6


def test_no_skin_is_left_for_a_fine_tool_with_nothing_else_to_cut():
    result, program = cut(box(0, 0, 40, 40), **TWO_TOOLS)
    assert {move.tool for move in program.cuts} == {1}
    assert min(move.lowest for move in program.cuts) == -6
    assert not result.warnings


@pytest.mark.parametrize("count", [1, 2, 4])
@pytest.mark.parametrize("gap", [6, 6.5, 12.2, 15, 19])
def test_every_part_of_a_tight_nest_is_held(gap, count):
    lefts = [
        (column * (30 + gap) + 7 * row, row * (25 + gap)) for row in range(3) for column in range(3)
    ]
    result, program = cut(*(box(*at, 30, 25) for at in lefts), cut="part", tabs=count, depth=3)
    standing = (SHEET - swept(program.cuts, 3, below=-2.01)).buffer(-1)
    sheet = max(shapely.get_parts(standing), key=lambda piece: piece.area)
    assert all(sheet.contains(shapely.Point(x + 15, y + 12)) for x, y in lefts)
    assert not result.warnings


def test_a_part_in_a_hole_is_held_through_the_waste_round_it():
    drawing = box(0, 0, 140, 140), box(15, 15, 110, 110), box(55, 55, 30, 30)
    program = cut(*drawing, cut="part", tabs=3, depth=3)[1]
    assert held(program, shapely.box(55, 55, 85, 85), height=-2, width=5)


@pytest.mark.parametrize(
    ("slugs", "small", "large"),
    [
        ("leave", "loose", "loose"),
        ("tab", "held", "held"),
        ("clear", "gone", "gone"),
        ("auto", "gone", "held"),
    ],
)
def test_what_becomes_of_slugs(slugs, small, large):
    drawing = box(0, 0, 130, 70), box(10, 20, 26, 26), box(50, 10, 70, 50)
    program = cut(*drawing, cut="part", tabs=3, depth=3, slugs=slugs)[1]
    gone = swept(program.cuts, 3, below=-2.99)
    for centre, fate in ((shapely.Point(23, 33), small), (shapely.Point(85, 35), large)):
        assert gone.contains(centre) == (fate == "gone")
        assert held(program, centre, height=-2, width=4) == (fate == "held")


@pytest.mark.parametrize(("slugs", "warns"), [("leave", False), ("clear", True), ("auto", True)])
def test_waste_that_comes_loose_beside_a_part_in_a_hole_is_warned_of(slugs, warns):
    drawing = box(0, 0, 130, 90), box(10, 10, 110, 70), box(30, 30, 30, 30)
    result = cut(*drawing, cut="part", slugs=slugs)[0]
    assert ("slug-beside-part" in [warning.code for warning in result.warnings]) == warns


def test_a_slug_too_small_for_tabs_is_cleared():
    program = cut(box(0, 0, 50, 50), box(18, 18, 14, 14), cut="part", slugs="tab")[1]
    assert swept(program.cuts, 3, below=-0.99).contains(shapely.Point(25, 25))


def test_a_tab_stands_on_the_underside_of_the_stock():
    program = cut(box(0, 0, 60, 40), cut="part", tabs=2, thickness=6, depth=7, tab_height=1.5)[1]
    assert held(program, shapely.box(0, 0, 60, 40), height=-4.5, width=5)
    assert not held(program, shapely.box(0, 0, 60, 40), height=-4.45, width=0.1)


def test_a_gap_of_the_tools_width_is_cut_once_and_then_crossed_at_the_link_feed():
    program = cut(box(0, 0, 30, 60), box(36, 10, 30, 60), cut="part", tabs=2, depth=4)[1]
    stock = Stock(-8, -8, 75, 80)
    bites = [(move, stock.mill(move, 3)) for move in program.moves]
    fast = [(move.length, bite) for move, bite in bites if move.feed == 1800]
    assert sum(length for length, _ in fast) > 2 * 45
    assert max(bite for _, bite in fast) < 0.002
