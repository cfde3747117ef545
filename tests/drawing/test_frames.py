import math

import pytest

from cam_round.job.operations import Selection
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.readers.reading import read_drawing
from tests.support.sheets import account, area, box, codes, islands, sides

PART = {"cut": "part"}
BRACKET = 100 * 60 - 9 * math.pi


def bracket(sheet, x, y, layer="0"):
    sheet.loop(box(x, y, 100, 60), layer=layer)
    sheet.space.add_circle((x + 20, y + 20), 3, {"layer": layer})


def skipped(sheet):
    """Return the drawing that following the warning's advice gives."""
    (warning,) = (w for w in sheet.read(**PART).warnings if w.code == "possible-frame")
    assert "--frame skip" in warning.message
    drawing = sheet.read(frame="skip", **PART)
    assert "frame-skipped" in [note.code for note in drawing.notes]
    return drawing


@pytest.mark.parametrize("layer", ["00_NOPRINT", "DONOTCUT", "Notes", "TEXT", "TitleBlock"])
def test_a_layer_named_as_not_to_cut_is_left_out_unless_chosen(sheet, layer):
    sheet.lines(sides(box(0, 0, 500, 300)), layer=layer)
    bracket(sheet, 50, 50)
    drawing = sheet.read(**PART)
    assert (area(drawing), codes(drawing)) == (pytest.approx(BRACKET), ["layer-not-cut"])
    assert account(drawing)["LINE", layer, "layer is named as not to be cut"] == 4
    assert codes(sheet.read(skip_layers=(layer,), **PART)) == []
    assert area(sheet.read(layers=(layer, "0"))) == pytest.approx(150_000 - BRACKET)


def test_such_a_layer_is_cut_when_it_is_all_there_is(sheet):
    bracket(sheet, 0, 0, "TEXT")
    sheet.lines([((0, -10), (50, -10))])
    assert area(sheet.read()) == pytest.approx(BRACKET)


@pytest.mark.parametrize("layer", ["Context", "TEXT_POCKET_2MM", "Texture"])
def test_names_that_only_resemble_those(sheet, layer):
    bracket(sheet, 0, 0)
    bracket(sheet, 200, 0, layer)
    assert area(sheet.read()) == pytest.approx(2 * BRACKET)


def test_parts_with_holes_show_up_a_frame_of_any_size_drawn_twice(sheet):
    sheet.lines(sides(box(0, 0, 333, 222)))
    sheet.loop(box(0, 0, 333, 222))
    bracket(sheet, 20, 20)
    bracket(sheet, 150, 20)
    drawing = skipped(sheet)
    assert (area(drawing), codes(drawing)) == (pytest.approx(2 * BRACKET), [])


@pytest.mark.parametrize(
    ("size", "layer", "parts_layer"),
    [
        ((2440, 1220), "0", "0"),
        ((297, 420), "0", "0"),
        ((333, 222), "Border", "0"),
        ((333, 222), "0", "OUTLINE"),
    ],
)
def test_plain_parts_in_a_frame(sheet, size, layer, parts_layer):
    sheet.loop(box(0, 0, *size), layer=layer)
    sheet.loop(box(50, 50, 100, 60), layer=parts_layer)
    assert area(skipped(sheet)) == 6000


def test_sheets_side_by_side_and_an_empty_one(sheet):
    for x in (0, 400, 800):
        sheet.loop(box(x, 0, 333, 222))
    bracket(sheet, 20, 20)
    sheet.loop(box(420, 20, 50, 50))
    assert area(skipped(sheet)) == pytest.approx(BRACKET + 2500)


@pytest.mark.parametrize("is_loose", [False, True])
@pytest.mark.parametrize("scale", [1, 2.5])
def test_a_page_with_a_border_and_a_title_block(sheet, is_loose, scale):
    def scaled(points):
        return [(x * scale, y * scale) for x, y in points]

    for outline in (box(0, 0, 420, 297), box(20, 10, 390, 277)):
        sheet.lines(sides(scaled(outline))) if is_loose else sheet.loop(scaled(outline))
    sheet.chain(scaled([(250, 10), (250, 50), (410, 50)]))
    sheet.lines([scaled([(250, 42), (410, 42)]), scaled([(330, 10), (330, 50)])])
    sheet.space.add_circle((270 * scale, 20 * scale), 4)
    bracket(sheet, 100, 150)
    drawing = sheet.read(frame="skip", **PART)
    assert (area(drawing), codes(drawing)) == (pytest.approx(BRACKET), [])


def test_a_refusal_for_a_title_block_names_the_frame(sheet):
    sheet.loop(box(0, 0, 420, 297))
    sheet.chain([(250, 0), (250, 40), (420, 40)])
    bracket(sheet, 100, 100)
    assert "possible-frame" in codes(sheet.refusal("ambiguous-outline", **PART))
    assert area(sheet.read(frame="skip", **PART)) == pytest.approx(BRACKET)


@pytest.mark.parametrize("is_loose", [False, True])
def test_a_part_in_the_corner_of_the_sheet_is_no_title_block(sheet, is_loose):
    sheet.loop(box(0, 0, 1200, 600))
    bracket(sheet, 100, 100)
    corner = box(900, 0, 300, 100)
    sheet.lines(sides(corner)) if is_loose else sheet.loop(corner)
    assert area(sheet.read(frame="skip", **PART)) == pytest.approx(BRACKET + 30_000)


@pytest.mark.parametrize("frame", ["keep", "skip"])
@pytest.mark.parametrize("size", [(297, 210), (600, 400), (200, 150)])
@pytest.mark.parametrize("layer", ["0", "FRAME"])
def test_a_plate_with_holes_is_no_frame(sheet, frame, size, layer):
    sheet.loop(box(0, 0, *size), layer=layer)
    sheet.loop(box(50, 50, 80, 50))
    for radius in (3, 8):
        sheet.space.add_circle((20, 20), radius)
    sheet.space.add_circle((180, 20), 3)
    drawing = sheet.read(frame=frame, **PART)
    assert (islands(drawing), codes(drawing)) == ([3, 0], ["possible-counterbore"])


def test_a_rectangle_that_could_be_either_is_never_dropped_in_silence(sheet):
    sheet.loop(box(0, 0, 333, 222))
    sheet.loop(box(50, 50, 100, 60))
    assert codes(sheet.read(**PART)) == []
    drawing = sheet.read(frame="skip", **PART)
    assert (area(drawing), codes(drawing)) == (6000, ["possible-frame"])


def test_a_panel_of_a_sheets_size_among_other_parts(sheet):
    sheet.loop(box(0, 0, 600, 400))
    sheet.loop(box(50, 50, 100, 18))
    sheet.loop(box(700, 0, 500, 400))
    assert codes(sheet.read(**PART)) == []


def test_a_raised_letter_in_a_pocket_is_no_part_on_a_sheet(sheet):
    sheet.loop(box(0, 0, 150, 100))
    bracket(sheet, 20, 20)
    assert codes(sheet.read()) == []


def test_a_plate_that_stays_is_told_of(sheet):
    bracket(sheet, 0, 0)
    assert [note.code for note in sheet.read(frame="skip").notes] == ["frame-kept"]


def test_a_frame_is_judged_over_all_selections(sheet):
    sheet.loop(box(0, 0, 700, 500), layer="A")
    sheet.loop(box(50, 50, 297, 210), layer="B")
    bracket(sheet, 100, 100, "B")
    sheet.loop(box(-50, -50, 800, 600), layer="C")
    options = to_job(Settings(tool_radius=3, frame="skip", cut="part")).read
    outline, pocket = Selection(("A",)), Selection(("B",))
    drawing = read_drawing(sheet.save(), options, [outline, pocket])
    assert [len(drawing.features[selection].faces) for selection in (outline, pocket)] == [1, 2]


@pytest.mark.parametrize(
    ("outer", "inner", "count", "expected"),
    [
        ("OUTLINE", "FIELD", 1, []),
        ("OUTLINE", "0", 2, ["possible-frame"]),
        ("OUTLINE", "PARTS", 1, ["possible-frame"]),
        ("SHEET_OUTLINE", "FIELD", 1, ["possible-frame"]),
    ],
)
def test_a_named_outline_round_one_field_is_no_frame(sheet, outer, inner, count, expected):
    sheet.loop(box(0, 0, 250, 100), layer=outer)
    for index in range(count):
        bracket(sheet, 10 + 120 * index, 20, inner)
    assert codes(sheet.read(**PART)) == expected
