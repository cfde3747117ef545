"""Parts that are cut out stay held for as long as they must, wherever their tabs are placed."""

import math

import pytest
import shapely

from tests.end_to_end.drawings import box, circle
from tests.end_to_end.stock import cut, swept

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
        outline = [index for index, gap in enumerate(gaps) if 0 < gap < 3.01]
        assert max(inside) < min(outline)
    window = [
        index
        for index, move in enumerate(cuts)
        if 69 < move.end.real < 75 and 5 < move.end.imag < 12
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


def test_only_the_last_tool_cuts_an_outline():
    drawing = (box(0, 0, 40, 40), box(10, 10, 20, 20))
    cuts = cut(*drawing, cut="part", rest_tool_radii=(1,), post="linuxcnc")[1].cuts
    assert {move.tool for move in cuts} == {1, 2}
    assert {move.tool for move in cuts if move.end.real < 0} == {2}
