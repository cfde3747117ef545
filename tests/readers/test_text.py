"""With --font, text is cut where it stands. Each I of the tiny font is a square."""

import string
from pathlib import Path

import pytest

from cam_round.drawing.model import DrawingError
from cam_round.geometry.path import path_box
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.layers import read_job
from cam_round.readers.contours import contour_path
from cam_round.readers.lettering.single_line import SingleLineFont
from tests.support.drawings import box
from tests.support.svgs import area_of, codes_of, read_file, read_svg, rect, write_font

pytestmark = pytest.mark.usefixtures("shop")


@pytest.fixture
def font(shop):
    return write_font()


def add_text(space, text, **attributes):
    return space.add_text(text, dxfattribs={"height": 10, "insert": (100, 50), **attributes})


def by_layer(sheet, **options):
    settings = Settings(tool_radius=0.5, by_layer=True, thickness=6, **options)
    return read_job(sheet.save(), settings, to_job(settings))


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({}, (100, 50, 122, 60)),
        ({"rotation": 90}, (90, 50, 100, 72)),
        ({"width": 0.5}, (100, 50, 111, 60)),
        ({"oblique": 45}, (100, 50, 132, 60)),
        ({"text_generation_flag": 2}, (78, 50, 100, 60)),
        ({"extrusion": (0, 0, -1)}, (-122, 50, -100, 60)),
        ({"halign": 1, "valign": 3, "align_point": (0, 0)}, (-12, -10, 10, 0)),
        ({"halign": 2, "valign": 2, "align_point": (0, 0)}, (-24, -5, -2, 5)),
        ({"halign": 4, "align_point": (0, 0)}, (-12, -5, 10, 5)),
        ({"halign": 3, "align_point": (148, 50)}, (100, 50, 144, 70)),
        ({"halign": 5, "align_point": (148, 50)}, (100, 50, 144, 60)),
    ],
)
def test_text_keeps_its_height_alignment_and_rotation(sheet, font, attributes, expected):
    add_text(sheet.space, "II", **attributes)
    drawing = read_file(sheet.save(), font=font)
    assert (drawing.box, codes_of(drawing)) == (pytest.approx(expected), [])
    assert [(row.kind, row.skipped_because) for row in drawing.entities] == [("TEXT", None)]


@pytest.mark.parametrize(
    ("text", "attributes", "expected"),
    [
        ("II", {}, (0, -9, 19.8, 0)),
        (r"II\PI", {"attachment_point": 9}, (-21.6, 0, -1.8, 24)),
        ("I I", {"width": 20, "attachment_point": 5}, (-5.4, -12, 3.6, 12)),
        ("I", {"text_direction": (0, 2, 0)}, (0, 0, 9, 9)),
        (r"{\fArial|b1;\H2x;I}I", {}, (0, -18, 30.6, 0)),
        (r"\pxqr;I", {"width": 50}, (39.2, -9, 48.2, 0)),
    ],
)
def test_mtext_is_set_in_lines(sheet, font, text, attributes, expected):
    sheet.space.add_mtext(text, {"char_height": 9, **attributes})
    drawing = read_file(sheet.save(), font=font)
    assert (drawing.box, codes_of(drawing)) == (pytest.approx(expected), [])


def test_formatting_that_is_lost_is_a_warning(sheet, font):
    sheet.space.add_mtext(r"\LI", {"char_height": 9})
    assert codes_of(read_file(sheet.save(), font=font)) == ["text-simplified"]
    text = '<text y="50" text-decoration="underline">I</text>'
    assert codes_of(read_svg(text, font=font)) == ["text-simplified"]


def test_text_follows_its_block_and_the_drawing_s_units(sheet, font):
    sheet.doc.units = 5
    add_text(sheet.doc.blocks.new("B"), "I", height=1, insert=(1, 0))
    sheet.space.add_blockref("B", (10, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    assert read_file(sheet.save(), font=font, scale=2).box == pytest.approx((160, 40, 200, 80))


@pytest.mark.parametrize("name", ["tiny.ttf", "tiny.otf"])
@pytest.mark.parametrize(
    ("text", "faces", "area", "width"), [("H", 1, 52, 10), ("WI", 1, 220, 22), ("IO", 2, 164, 21)]
)
def test_glyphs_merge_keep_their_holes_and_are_kerned(sheet, name, text, faces, area, width):
    add_text(sheet.space, text)
    font = Path(write_font(name))
    svg = read_svg(f'<text y="50" font-size="20" fill-rule="evenodd">{text}</text>', font=font)
    for drawing in (svg, read_file(sheet.save(), font=font)):
        found = len(drawing.faces), area_of(drawing), drawing.box[2] - drawing.box[0]
        assert found == pytest.approx((faces, area, width))


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
        ("", "\n  I   I ", (50, 50, 84, 60)),
        ('text-anchor="middle"', "II", (38, 50, 60, 60)),
        ('text-anchor="end"', 'II<tspan x="50" dy="1em">I</tspan>', (26, 30, 48, 60)),
        ('transform="rotate(90 50 50)"', "II", (50, 28, 60, 50)),
        ('letter-spacing="3"', 'I<tspan font-size="50%">I</tspan>', (50, 50, 70, 60)),
        ('dominant-baseline="central"', "I<title>Z</title>", (50, 45, 60, 55)),
    ],
)
def test_svg_text_is_cut_where_it_stands(font, attributes, content, expected):
    text = f'<text x="50" y="50" style="font: bold 20px serif" {attributes}>{content}</text>'
    drawing = read_svg(text, font=font)
    assert (drawing.box, codes_of(drawing)) == (pytest.approx(expected), [])


def test_white_text_is_a_hole_and_text_on_a_path_is_a_warning(font):
    plate = rect(0, 0, 50, 50)
    white = '<text x="9" y="30" font-size="20" fill="#fff">I</text>'
    assert area_of(read_svg(plate + white, font=font)) == pytest.approx(2400)
    curved = '<text><textPath href="#p">I</textPath></text>'
    assert codes_of(read_svg(plate + curved, font=font)) == ["text-not-cut"]


def test_a_character_that_the_font_lacks_is_named(sheet, font):
    add_text(sheet.space, "IÜ")
    with pytest.raises(DrawingError, match=r"'tiny.ttf' lacks 'Ü' \(U\+00DC") as caught:
        read_file(sheet.save(), font=font)
    assert caught.value.code == "missing-character"


@pytest.mark.parametrize("name", ["gone.ttf", "part.dxf", "half.ttf"])
def test_a_font_that_cannot_be_read_is_refused(font, name):
    Path("half.ttf").write_bytes(Path(font).read_bytes()[:300])
    with pytest.raises(DrawingError, match=name) as caught:
        read_file("part.dxf", font=name)
    assert caught.value.code == "bad-font"


def test_the_single_line_font_has_a_glyph_of_its_own_for_each_character():
    font, characters = SingleLineFont(), string.printable.strip() + "äÖüéÈñçåšß°Ø±"
    glyphs = {character: font.glyph(character) for character in characters}
    assert len(set(glyphs.values())) == len(characters)
    for character, glyph in glyphs.items():
        paths = [contour_path(contour, 1e-4) for contour in glyph.contours]
        left, _, right, top = path_box(segment for path in paths for segment in path)
        assert 0 < left <= right < glyph.advance, character
        if character in string.ascii_uppercase:
            assert top == pytest.approx(font.cap_height), character


def test_single_lines_are_engraved_and_never_pocketed(sheet):
    sheet.loop(box(0, 0, 200, 90), layer="CUT")
    add_text(sheet.space, "L", layer="ENGRAVE_1MM", height=14)
    add_text(sheet.space, "O", layer="POCKET_1MM", insert=(20, 20))
    job, drawing = by_layer(sheet, font="single-line")
    (path,) = drawing.features[job.operations[0].selection].paths
    assert path_box(path) == pytest.approx((101.5, 50, 109.5, 64))
    assert len(drawing.faces) == 1
    assert "only be engraved" in drawing.warnings[0].message


def test_a_layer_of_text_alone_is_cut_by_its_name(sheet, font):
    sheet.loop(box(0, 0, 200, 90), layer="CUT")
    add_text(sheet.space, "IO", layer="POCKET_1MM")
    add_text(sheet.space, "Not in the font", layer="NOTES")
    job, drawing = by_layer(sheet, font=font)
    assert len(drawing.features[job.operations[0].selection].faces) == 2
    assert drawing.warnings == ()


def test_text_on_a_layer_that_layer_leaves_out_is_no_warning(sheet):
    sheet.loop(box(0, 0, 200, 90), layer="CUT")
    add_text(sheet.space, "I", layer="POCKET_1MM")
    assert codes_of(by_layer(sheet)[1]) == ["text-not-cut"]
    assert codes_of(by_layer(sheet, layers=["CUT"])[1]) == []
