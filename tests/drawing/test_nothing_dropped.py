"""What is drawn on a layer that is cut must be cut, named in a warning, or refused."""

from pathlib import Path

import pytest

from cam_round.cli.command import run_command
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.layers import read_job
from tests.support.sheets import Sheet, box, codes

PART = {"cut": "part", "thickness": 6}
ENGRAVE = {"cut": "engrave", "depth": 0.5}
BY_LAYER = {"by_layer": True, "thickness": 6}
RIM = [(0, 0), (170, 0), (200, 50), (170, 100), (0, 100), (-30, 50)]


def read(sheet, tool_radius=1.5, **options):
    settings = Settings(tool_radius=tool_radius, **options)
    return read_job(sheet.save(), settings, to_job(settings))[1]


def write(sheet, layer, at=(20, 20), height=3):
    return sheet.space.add_text("AB", dxfattribs={"layer": layer, "insert": at, "height": height})


@pytest.mark.parametrize(
    ("layer", "at", "height", "options", "warns"),
    [
        ("0", (20, 20), 3, PART, True),
        ("0", (20, -20), 3, PART, False),
        ("0", (20, -60), 40, PART, True),
        ("0", (20, -20), 3, {**PART, "layers": ("0",)}, True),
        ("NOTES", (20, 20), 3, PART, False),
        ("labels", (20, 20), 3, PART, False),
        ("ENGRAVE", (20, 20), 3, PART, True),
        ("ENGRAVE", (20, 20), 3, {**PART, "layers": ("0",)}, False),
        ("TEXT", (20, -20), 3, ENGRAVE, True),
        ("NOTES", (20, 20), 3, ENGRAVE, False),
        ("DIM", (20, 20), 3, ENGRAVE, False),
    ],
)
def test_text_is_a_warning_unless_it_is_plainly_a_note(sheet, layer, at, height, options, warns):
    sheet.loop(box(0, 0, 80, 60))
    write(sheet, layer, at, height)
    assert codes(read(sheet, **options)) == ["text-not-cut"] * warns


def test_a_layer_named_for_cutting_that_holds_only_text(sheet):
    sheet.loop(box(0, 0, 80, 60), layer="CUT")
    sheet.space.add_mtext("AB", {"layer": "ENGRAVE_1MM", "insert": (10, 30)})
    (warning,) = read(sheet, **BY_LAYER).warnings
    assert (warning.code, warning.position) == ("text-not-cut", 10 + 30j)
    assert "'ENGRAVE_1MM'" in warning.message
    assert "--font" in warning.message
    assert codes(read(sheet, **BY_LAYER, skip_layers=("ENGRAVE*",))) == []
    sheet.doc.layers.add("ENGRAVE_1MM").off()
    assert codes(read(sheet, **BY_LAYER)) == []


def test_text_in_a_block_takes_the_layer_and_the_place_of_its_reference(sheet):
    sheet.loop(box(0, 0, 80, 60), layer="CUT")
    sheet.doc.blocks.new("label").add_text("AB", dxfattribs={"insert": (1, 2)})
    sheet.space.add_blockref("label", (10, 20), {"layer": "CUT", "xscale": 2, "yscale": 2})
    assert [warning.position for warning in read(sheet, **BY_LAYER).warnings] == [12 + 24j]


@pytest.mark.parametrize(("text", "flags", "warns"), [("A", 0, True), ("A", 1, False), ("", 0, 0)])
def test_only_an_attribute_that_shows_is_a_warning(sheet, text, flags, warns):
    sheet.loop(box(0, 0, 80, 60), layer="CUT")
    sheet.doc.blocks.new("label").add_attdef("NAME", text="template")
    reference = sheet.space.add_blockref("label", (10, 20), {"layer": "CUT"})
    reference.add_attrib("NAME", text, (10, 20), {"flags": flags, "layer": "0"})
    assert codes(read(sheet, **BY_LAYER)) == ["text-not-cut"] * warns


@pytest.mark.parametrize(("layer", "warns"), [("POCKET_2MM", True), ("NOTES", False)])
@pytest.mark.parametrize("kind", ["face", "image"])
def test_a_layer_that_holds_only_what_cannot_be_read(sheet, kind, layer, warns):
    sheet.loop(box(0, 0, 80, 60), layer="CUT")
    if kind == "face":
        sheet.space.add_3dface(box(10, 10, 20, 20), {"layer": layer})
    else:
        image = sheet.doc.add_image_def("logo.png", (10, 10))
        sheet.space.add_image(image, (10, 10), (20, 20), dxfattribs={"layer": layer})
    assert codes(read(sheet, **BY_LAYER)) == ["entity-not-cut"] * warns


def test_a_point_on_a_cut_layer_is_a_warning_unless_it_marks_something(sheet):
    sheet.loop(box(5, 5, 80, 60), layer="CUT")
    sheet.space.add_circle((30, 30), 5, {"layer": "CUT"})
    for point in ((0, 0), (5, 5), (30, 30)):
        sheet.space.add_point(point, {"layer": "CUT"})
    assert codes(read(sheet, **BY_LAYER)) == []
    sheet.space.add_point((60, 30), {"layer": "CUT"})
    assert codes(read(sheet, **BY_LAYER)) == ["entity-not-cut"]


def test_a_line_of_no_length_among_holes(sheet):
    sheet.space.add_point((5, 5), {"layer": "DRILL"})
    sheet.lines([((9, 9), (9, 9))], layer="DRILL")
    assert codes(read(sheet, cut="drill", depth=3)) == ["entity-not-cut"]


def test_a_hatch_that_only_begins_on_an_outline(sheet):
    sheet.loop(box(0, 0, 80, 60))
    sheet.space.add_hatch().paths.add_polyline_path(box(0, 0, 20, 20))
    assert codes(read(sheet, **PART)) == ["hatch-skipped"]


def test_each_dot_is_engraved_once(sheet):
    sheet.lines([((0, 0), (0, 5)), ((5, 7), (5, 7)), ((9, 7), (9, 7.0005))])
    for point in ((0, 7), (0, 7), (0, 2)):
        sheet.space.add_point(point)
    drawing = read(sheet, **ENGRAVE)
    (features,) = drawing.features.values()
    dots = [path[0].start for path in features.paths if path[0].length < 0.001]
    assert sorted(dots, key=abs) == pytest.approx([7j, 5 + 7j, 9 + 7j], abs=0.001)
    assert (len(features.paths), codes(drawing)) == (4, [])


@pytest.mark.usefixtures("shop")
def test_a_drawing_of_one_dot_is_cut():
    sheet = Sheet(Path())
    sheet.space.add_point((3, 7))
    flags = ["--cut", "engrave", "--depth", "0.5", "--tool-diameter", "1", "--strict"]
    outputs = ["-o", "dot.nc", "--preview", "dot.svg", "--report", "dot.json"]
    assert run_command([str(sheet.save()), *flags, *outputs]) == 0
    assert "G0 X3. Y7.\nG0 Z1.\nG1 Z-0.5 " in Path("dot.nc").read_text()
    assert "dots-engraved" in Path("dot.json").read_text()


def plate_in_rim(sheet, layer="0", window_layer=None):
    sheet.loop(RIM, layer=layer)
    sheet.loop(box(10, 10, 150, 80), layer=window_layer or layer)
    sheet.loop(box(30, 30, 30, 30), layer=layer)


@pytest.mark.parametrize(("layer", "options"), [("0", PART), ("CUT", BY_LAYER)])
def test_any_outermost_loop_that_turns_holes_into_parts(sheet, layer, options):
    plate_in_rim(sheet, layer)
    assert codes(read(sheet, **options)) == ["possible-frame"]


def test_an_offcut_that_is_named_so(sheet):
    sheet.loop(RIM, layer="offcut")
    sheet.loop(box(10, 10, 150, 80))
    assert codes(read(sheet, **PART)) == ["possible-frame"]
    assert codes(read(sheet, **PART, skip_layers=("offcut",))) == []


@pytest.mark.parametrize("sign", ["neighbour", "screw hole", "holed part", "layer"])
def test_a_real_nest_is_not_doubted(sheet, sign):
    plate_in_rim(sheet, "CUT", "CUT_INSIDE" if sign == "layer" else None)
    if sign == "neighbour":
        sheet.loop(box(0, 120, 150, 80), layer="CUT")
    elif sign != "layer":
        sheet.space.add_circle((180, 50) if sign == "screw hole" else (45, 45), 3, {"layer": "CUT"})
    assert codes(read(sheet, **BY_LAYER)) == []


def test_raised_letters_in_a_pocket_are_no_parts(sheet):
    sheet.loop(box(-50, -20, 280, 140), layer="CUT")
    plate_in_rim(sheet, "POCKET_2MM")
    assert codes(read(sheet, **BY_LAYER)) == []


@pytest.mark.parametrize(("centre", "radius", "warns"), [(80, 3, 1), (81, 3, 1), (80, 30, 0)])
def test_a_small_disc_in_a_hole_is_a_counterbore(sheet, centre, radius, warns):
    sheet.loop(RIM)
    sheet.space.add_circle((80, 50), radius + 5)
    sheet.space.add_circle((centre, 50), radius)
    assert codes(read(sheet, **PART)) == ["possible-counterbore"] * warns


def test_the_tool_fits_no_hole_of_a_tiny_plate(tmp_path):
    sheet = Sheet(tmp_path, units=0)
    sheet.loop(box(0, 0, 6, 4))
    sheet.loop(box(1, 1, 0.9, 0.9))
    with pytest.raises(Exception, match="fits no hole") as caught:
        read(sheet, 0.5, **PART)
    assert caught.value.code == "unlikely-units"
    assert codes(read(sheet, 0.4, **PART)) == ["units-assumed"]


@pytest.mark.parametrize("fault", ["gap", "open outline", "crossing"])
def test_units_are_judged_before_geometry(tmp_path, fault):
    def drawn(scale):
        sheet = Sheet(tmp_path, units=0)

        def scaled(points):
            return [(x * scale, y * scale) for x, y in points]

        if fault == "open outline":
            sheet.chain(scaled([*box(0, 0, 9, 7), (0, 0.04)]))
        else:
            sheet.loop(scaled(box(0, 0, 9, 7)))
        for x in (1, 3, 5):
            sheet.space.add_circle((x * scale, scale), 0.07 * scale)
        if fault == "gap":
            sheet.chain(scaled([*box(3, 3, 1, 1), (3, 3.04)]))
        elif fault == "crossing":
            sheet.loop(scaled(box(8, 3, 2, 1)))
        return sheet

    code = "loops-cross" if fault == "crossing" else "open-loop"
    drawn(1).refusal("unlikely-units", cut="part")
    drawn(1).refusal(code, cut="part", drawing_units="in")
    drawn(25).refusal(code, cut="part")


@pytest.mark.usefixtures("shop")
def test_inspect_says_that_it_overruled_the_header(capfd):
    sheet = Sheet(Path(), units=1)
    sheet.loop(box(0, 0, 2400, 1200))
    assert run_command([str(sheet.save()), "--inspect", "-o", "job.toml"]) == 0
    assert "mm, in place of the header's 'in'" in capfd.readouterr().out
    assert '# drawing-units = "mm"' in Path("job.toml").read_text()
