"""Operations that depend on one another, judged by the stock that the program leaves."""

import itertools
import math

import ezdxf
import pytest
import shapely
from shapely import affinity

from cam_round import CamroundError, Settings, make_toolpath
from tests.end_to_end.stock import swept
from tools.gcode_reader import read

PLATE = shapely.box(0, 0, 60, 40)
OUTLINE = {"layers": ["PART"], "cut": "part", "tabs": 3}


def make(layers, *operations, **settings):
    """Layers hold shapely polygons, points and lines, or (x, y, radius) circles."""
    document = ezdxf.new(units=4)
    for name, shapes in layers.items():
        for shape in shapes:
            space, on = document.modelspace(), {"layer": name}
            if isinstance(shape, tuple):
                space.add_circle(shape[:2], shape[2], on)
            elif shape.geom_type == "Point":
                space.add_point(shape.coords[0], on)
            else:
                line = getattr(shape, "exterior", shape)
                points = [(round(x, 4), round(y, 4)) for x, y in line.coords]
                space.add_lwpolyline(points, dxfattribs=on)
    document.saveas("job.dxf")
    sizes = {} if "tools" in settings else {"tool_radius": 3}
    job = Settings(
        operations=operations, **{"thickness": 6, "post": "linuxcnc", **sizes, **settings}
    )
    result = make_toolpath("job.dxf", job)
    return result, read(result.data)


def pocket(layer, depth, **more):
    return {"layers": [layer], "depth": depth, "clear": True, **more}


@pytest.mark.parametrize("angle", [0, 31])
@pytest.mark.parametrize(
    "drawn",
    [
        shapely.box(20, 0, 40, 12),
        shapely.box(20, -0.004, 40, 12),
        shapely.box(20, 0.004, 40, 12),
        shapely.box(20, -15, 32, 42),
        shapely.box(0, 0, 60, 5),
    ],
    ids=["to the edge", "just over", "just short", "across", "along"],
)
def test_an_open_pocket_has_no_fillet_at_its_mouth_and_spares_the_neighbour(drawn, angle):
    plate, neighbour, drawn, mouth = (
        affinity.rotate(shape, angle, (0, 0))
        for shape in (PLATE, shapely.box(0, 47, 60, 70), drawn, shapely.box(0, 0, 60, 4))
    )
    layers = {"PART": [plate, neighbour], "STEP": [drawn]}
    result, program = make(layers, pocket("STEP", 2), OUTLINE)
    gone = swept(program.cuts, 3, below=-1.99)
    assert gone.buffer(0.02).contains(drawn & mouth)
    assert (gone.buffer(-0.012) & (plate | neighbour)).within(drawn.buffer(0.005))
    assert not result.warnings


@pytest.mark.parametrize("relief", ["none", "dogbone", "tbone"])
@pytest.mark.parametrize("framed", [False, True])
def test_a_groove_that_nicks_the_next_part_leaves_it_whole(framed, relief):
    frame = [shapely.box(-25, -25, 85, 70), shapely.box(-12, -12, 72, 47)]
    others = frame if framed else [shapely.box(0, 47, 60, 70)]
    layers = {"PART": [PLATE, *others], "STEP": [shapely.box(20, -9, 32, 49)]}
    program = make(layers, pocket("STEP", 2, relief=relief), OUTLINE)[1]
    assert not swept(program.cuts, 2.98).intersects(shapely.box(0, 47, 60, 70))


def test_no_tab_stands_in_the_mouth_of_a_pocket_that_is_deeper_than_its_top():
    step = shapely.box(10, 0, 50, 10)
    program = make({"PART": [PLATE], "STEP": [step]}, pocket("STEP", 5), {**OUTLINE, "tabs": 4})[1]
    assert swept(program.cuts, 3.02, below=-4.99).contains(shapely.box(10, 0, 50, 6))


def rebated(depth):
    """A plate with a rebate all round it."""
    layers = {"PART": [PLATE], "STEP": [PLATE, PLATE.buffer(-8)]}
    return make(layers, pocket("STEP", depth), {**OUTLINE, "tabs": 4})


def test_tabs_stand_under_a_deep_rebate_that_leaves_them_no_other_place():
    result, program = rebated(5)
    assert [warning.code for warning in result.warnings] == ["tabs-do-not-fit"] * 4
    assert "only 1 mm high" in result.warnings[0].message
    assert swept(program.cuts, 3.02, below=-4.99).contains(PLATE - PLATE.buffer(-6))
    kerf = PLATE.buffer(3).exterior
    assert len(shapely.line_merge(kerf - swept(program.cuts, 3, below=-5.01)).geoms) == 4


def test_a_slug_under_a_deep_floor_is_held_too():
    window = shapely.box(10, 8, 50, 32)
    layers = {"PART": [PLATE, window], "STEP": [window.buffer(3, join_style="mitre")]}
    result = make(layers, pocket("STEP", 5), {**OUTLINE, "slugs": "tab"})[0]
    assert result.report["simulation"]["loose_pieces"] == []


def test_a_floor_too_thin_for_a_tab_gets_none():
    codes = [warning.code for warning in rebated(5.7)[0].warnings]
    assert codes == ["tabs-do-not-fit", "part-comes-loose"]


def test_a_pocket_in_a_pocket_starts_at_the_floor_above():
    layers = {"UPPER": [PLATE], "LOWER": [shapely.box(15, 10, 45, 30)]}
    program = make(layers, pocket("UPPER", 3), pocket("LOWER", 5))[1]
    last_upper = max(n for n, move in enumerate(program.cuts) if move.end.real < 14)
    assert max(move.start_z for move in program.cuts[last_upper + 9 :]) <= -2.75


@pytest.mark.parametrize("tabs", [0, 3])
def test_finishing_is_one_pass_at_full_depth(tabs):
    program = make({"PART": [PLATE]}, {**OUTLINE, "tabs": tabs, "finish": 0.4}, step_down=2)[1]
    on_wall = [m for m in program.cuts if m.length > 5 and PLATE.distance(point(m.end)) < 3.01]
    heights = {round(move.end_z, 3) for move in on_wall if move.start_z == move.end_z}
    assert heights == ({-6, -4} if tabs else {-5, -6})  # a tab's top, or that of the skin


def test_a_slot_that_roughing_could_not_enter_is_not_finished_in_one_pass():
    shape = PLATE | shapely.box(60, 16, 80, 24.3)
    program = make({"P": [shape]}, pocket("P", 6, finish=0.4), step_down=2)[1]
    in_slot = {move.end_z for move in program.cuts if move.end.real > 70 and move.length}
    assert in_slot == {-2, -4, -6}


def point(at):
    return shapely.Point(at.real, at.imag)


@pytest.mark.parametrize("conventional", [False, True])
@pytest.mark.parametrize(("relief", "overcut"), [("dogbone", 3 - 3 / math.sqrt(2)), ("tbone", 3)])
@pytest.mark.parametrize("width", [6, 7, 18])
def test_a_square_tenon_seats_in_a_relieved_mortise(width, relief, overcut, conventional):
    mortise = shapely.box(0, 0, 30, width)
    cut = pocket("P", 4, relief=relief, tight_spots="slow", conventional=conventional)
    gone = swept(make({"P": [mortise]}, cut)[1].cuts, 3, below=-3.99)
    assert gone.buffer(0.012).contains(mortise)
    assert gone.bounds[1] == pytest.approx(-overcut, abs=0.01)
    assert gone.bounds[0] == pytest.approx(-overcut if relief == "dogbone" else 0, abs=0.01)


TOOLS = {
    "big": {"diameter": 6},
    "fine": {"diameter": 2},
    "drill": {"diameter": 7, "kind": "drill"},
}


def test_a_drilled_hole_is_not_milled_again():
    layers = {"PART": [PLATE, (15, 20, 3.5), (45, 20, 6)]}
    drilling = {"layers": ["PART"], "cut": "drill", "tool": "drill"}
    outline = {**OUTLINE, "tool": "big", "tight_spots": "slow"}
    result, program = make(layers, drilling, outline, tools=TOOLS)
    in_hole = [move for move in program.cuts if abs(move.end - (15 + 20j)) < 4]
    assert {move.tool for move in in_hole} == {3}
    assert min(move.lowest for move in in_hole) == pytest.approx(-6 - 0.3 * 7, abs=0.01)
    assert not result.warnings


def test_the_centre_mark_of_a_smaller_circle_is_not_drilled():
    layers = {"H": [(0, 0, 2), shapely.Point(0, 0), shapely.Point(20, 0), (20, 0, 3.5)]}
    result, program = make(layers, {"layers": ["H"], "cut": "drill", "tool": "drill"}, tools=TOOLS)
    assert [move.end for move in program.cuts] == [20]
    assert [warning.code for warning in result.warnings] == ["layer-not-cut"]


@pytest.mark.parametrize(("rest", "order"), [([], [1, 3, 2, 1]), (["fine"], [1, 3, 1, 2])])
def test_rest_work_waits_to_save_tool_changes(rest, order):
    plate = shapely.box(0, 0, 70, 50) - shapely.box(55, 35, 70, 50)
    layers = {
        "PART": [plate],
        "A": [shapely.box(5, 5, 20, 20)],
        "B": [shapely.box(30, 5, 45, 20)],
        "H": [shapely.Point(10, 35)],
    }
    pockets = [pocket(name, 1, tool="big", rest_tools=["fine"]) for name in "AB"]
    outline = {**OUTLINE, "tool": "big", **({"rest_tools": rest} if rest else {})}
    drilling = {"layers": ["H"], "cut": "drill", "tool": "drill"}
    program = make(layers, outline, *pockets, drilling, tools=TOOLS)[1]
    assert [tool for tool, _ in itertools.groupby(move.tool for move in program.cuts)] == order


def test_parts_of_two_operations_share_the_sheet():
    def two(gap):
        layers = {"PART": [PLATE], "NEXT": [affinity.translate(PLATE, 0, 40 + gap)]}
        return make(layers, {**OUTLINE, "tabs": 2}, {**OUTLINE, "layers": ["NEXT"], "tabs": 2})

    result, program = two(7)
    standing = shapely.box(-30, -30, 99, 130) - swept(program.cuts, 3, below=-4.01)
    sheet = max(shapely.get_parts(standing.buffer(-2)), key=lambda piece: piece.area)
    assert sheet.contains(shapely.multipoints([(30, 20), (30, 67)]))
    assert not result.warnings
    with pytest.raises(CamroundError, match="Move the parts apart"):
        two(5)


@pytest.mark.parametrize("corner", [0, 3])
def test_a_frame_on_a_layer_named_for_cutting_is_never_dropped_silently(corner):
    outer = shapely.box(corner, corner, 80 - corner, 70 - corner).buffer(corner)
    loops = [outer, shapely.box(15, 12, 65, 58), shapely.box(28, 25, 52, 45)]
    result, program = make({"CUT_THRU": loops}, by_layer=True)
    is_cut = min(move.end.real for move in program.cuts) < 0
    assert is_cut == bool(corner)
    # If the outer loop is a part, then another part lies in its hole, with loose waste round it.
    expected = ["possible-frame", "slug-beside-part"] if corner else ["possible-frame"]
    assert [warning.code for warning in result.warnings] == expected
