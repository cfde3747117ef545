"""The size, the encodings and the limits of SVG files, and their way through the command."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cam_round
from cam_round.drawing.model import DrawingError
from cam_round.errors import SettingsError
from cam_round.job.resolve import to_job
from cam_round.pipeline.layers import read_job
from tests.support.drawings import box, draw
from tests.support.svgs import area_of, codes_of, read_file, read_svg, rect, svg_text, write_svg

pytestmark = pytest.mark.usefixtures("shop")
SQUARE = rect(0, 0, 90, 90)
PIXELS = 'width="200" height="200"'
ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 27.0 -->"
CHECKOUT = Path(cam_round.__file__).parent.parent


def width_of(drawing):
    return drawing.box[2] - drawing.box[0]


@pytest.mark.parametrize(
    ("page", "before", "options", "width", "source"),
    [
        ('width="2in" height="2in" viewBox="0 0 180 180"', "", {}, 25.4, "header"),
        ('width="10cm" viewBox="-9 -9 200 100"', "", {}, 45, "header"),
        ('width="400mm" height="50mm" viewBox="0 0 100 100"', "", {}, 45, "header"),
        (PIXELS, ILLUSTRATOR, {}, 31.75, "header"),
        (f'{PIXELS} inkscape:version="0.91 r1"', "", {}, 25.4, "header"),
        (f'{PIXELS} inkscape:version="0.91 r1"', ILLUSTRATOR, {}, 23.8125, "assumed"),
        (PIXELS, "", {}, 23.8125, "assumed"),
        ('width="100%" viewBox="0 0 100 100"', "", {}, 23.8125, "assumed"),
        ('width="100mm" height="100mm"', "", {}, 23.8125, "assumed"),
        (PIXELS, ILLUSTRATOR, {"dpi": 45}, 50.8, "option"),
        (PIXELS, "", {"drawing_units": "mm"}, 90, "option"),
        (PIXELS, "", {"width": 70}, 70, "option"),
        (PIXELS, ILLUSTRATOR, {"scale": 2}, 63.5, "header"),
    ],
)
def test_the_size_is_explained_and_a_guess_is_a_warning(page, before, options, width, source):
    drawing = read_svg(SQUARE, page, before, **options)
    assert (width_of(drawing), drawing.units_source) == (pytest.approx(width), source)
    assert codes_of(drawing) == ["units-assumed"] * (source == "assumed")
    assert [note.code for note in drawing.notes] == ["drawing-size"]


def test_a_late_inkscape_settles_the_size_if_its_user_worked_in_millimetres():
    page = f'{PIXELS} viewBox="0 0 200 200" inkscape:version="1.3"'
    for unit, source in (("mm", "header"), ("px", "assumed")):
        drawing = read_svg(f'<namedview inkscape:document-units="{unit}"/>{SQUARE}', page)
        assert (width_of(drawing), drawing.units_source) == (pytest.approx(23.8125), source)


def test_a_dxf_is_resized_about_its_origin_and_its_layers_keep_together(sheet):
    sheet.loop(box(10, 0, 40, 20), layer="A")
    sheet.space.add_circle((30, 10), 5, {"layer": "B"})
    sheet.loop(box(0, 50, 300, 20), layer="NOTES")
    path = sheet.save()
    assert read_file(path, scale=0.5, layers=["A"]).box == pytest.approx((5, 0, 25, 10))
    drawing = read_file(path, width=120, layers=["B"])
    assert drawing.box == pytest.approx((75, 15, 105, 45))
    assert "cuts is 30 mm wide" in drawing.notes[0].message


def test_a_width_settles_unknown_units_and_holds_for_a_small_curve():
    assert codes_of(read_file(draw("bare.dxf", units=0), width=30)) == []
    drawing = read_svg('<path d="M5 5c1 .2 .3 1 0 1z"/>', width=300)
    assert width_of(drawing) == pytest.approx(300, abs=0.02)


def test_options_that_cannot_act_are_refused_or_warned_of():
    for options in ({"scale": 2, "width": 9}, {"dpi": 72, "drawing_units": "mm"}):
        with pytest.raises(SettingsError, match="only one"):
            read_svg(SQUARE, **options)
    assert codes_of(read_svg(SQUARE, dpi=72)) == ["option-ignored"]
    assert codes_of(read_file("part.dxf", dpi=72)) == ["option-ignored"]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        *((name, "UTF-8") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("utf-16", "UTF-16"),
        ("cp1252", "windows-1252"),
    ],
)
def test_a_file_reads_the_same_however_it_is_saved(encoding, declared, newline):
    body = '<g id="Fräsen"><path d="M0 0\nh30\nv20\nH0z"/></g>'
    text = svg_text(body, before=f'<?xml version="1.0" encoding="{declared}"?>\n')
    Path("saved.svg").write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_file("saved.svg") == read_svg(body)


def test_entities_as_illustrator_writes_them_are_read():
    doctype = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY side "20">]>'
    assert area_of(read_svg(rect(0, 0, "&side;", 5), before=doctype)) == pytest.approx(100)


def doubling(levels):
    copies = (f'<g id="g{n + 1}"><use href="#g{n}"/><use href="#g{n}"/></g>' for n in range(levels))
    return f'<g id="g0">{SQUARE}</g>{"".join(copies)}'


def doctype(entities):
    return f"<!DOCTYPE svg [{entities}]>"


REFUSED = {
    "copies": (svg_text(doubling(40)), "svg-too-complex"),
    "deep copies": (svg_text(doubling(2000)), "svg-too-complex"),
    "nesting": (svg_text("<g>" * 5000 + "</g>" * 5000), "svg-too-complex"),
    "elements": (svg_text("<g/>" * 200_001), "svg-too-complex"),
    "coordinates": (
        svg_text(f'<path id="p" d="M0 0{"h1v1" * 2000}"/>' + '<use href="#p"/>' * 600),
        "svg-too-complex",
    ),
    "brackets": (svg_text(rect(0, 0, 9, 9, f'style="fill:{"(" * 5000}"')), "svg-too-complex"),
    "entities": (
        svg_text("&b;", before=doctype('<!ENTITY a "x"><!ENTITY b "&a;&a;">')),
        "svg-too-complex",
    ),
    "long entity": (
        svg_text("&a;" * 9000, before=doctype(f'<!ENTITY a "{"x" * 9000}">')),
        "svg-too-complex",
    ),
    "outside entity": (
        svg_text("&a;", before=doctype('<!ENTITY a SYSTEM "part.dxf">')),
        "outside-reference",
    ),
    "outside copy": (svg_text('<use href="other.svg#a"/>'), "outside-reference"),
    "own copy": (svg_text('<g id="a"><use href="#a"/></g>'), "damaged-svg"),
    "cut short": (svg_text(SQUARE)[:-9], "damaged-svg"),
    "no page": (svg_text(SQUARE, 'viewBox="0 0 0 0"'), "damaged-svg"),
    "far out": (svg_text('<path d="M0 0h1e999v9z"/>'), "out-of-range"),
    "web page": ("<html><svg/></html>", "not-svg"),
    "words": ("hello", "not-svg"),
    "empty": (" \n", "empty-file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_past_a_limit_or_of_no_use_is_refused(name):
    text, code = REFUSED[name]
    Path("bad.svg").write_text(text)
    with pytest.raises(DrawingError) as caught:
        read_file("bad.svg")
    assert caught.value.code == code


def test_own_previews_are_refused_alone_and_skipped_in_a_pattern(camround, reported):
    assert camround("part.dxf --tool-radius 3 -o part.nc --preview cut.svg").status == 0
    assert camround("part.dxf --inspect --preview seen.svg").status == 0
    for name in ("cut.svg", "seen.svg"):
        with pytest.raises(DrawingError, match="preview that camround wrote"):
            read_file(name)
    write_svg(SQUARE, name="LOGO.SVG")
    assert [part["input"] for part in reported("*.svg --tool-radius 3 -o nc/")] == ["LOGO.SVG"]
    assert [Path(part["input"]).name for part in reported(". --tool-radius 3 -o nc/")] == [
        "part.dxf"
    ]


def shaper_file(depth="0.125in"):
    return write_svg(
        rect(5, 5, 90, 90, 'shaper:cutType="outside"')
        + rect(15, 15, 20, 20, f'fill="grey" shaper:cutType="pocket" shaper:cutDepth="{depth}"')
        + rect(60, 15, 8, 8, 'fill="#fff" stroke="#000"')
        + '<path d="M20 70h30v9" shaper:cutType="online" shaper:cutDepth="1mm"/>'
        + rect(0, 0, 50, 50, 'fill="#0068ff" shaper:cutType="guide"')
    )


def test_shaper_cuts_become_layers_under_by_layer():
    settings = cam_round.Settings(tool_radius=1.5, by_layer=True, thickness=6)
    job, drawing = read_job(shaper_file(), settings, to_job(settings))
    assert [(*operation.selection.chosen, operation.depth) for operation in job.operations] == [
        ("ENGRAVE_1MM", 1),
        ("POCKET_3.175MM", 3.175),
        ("CUT_INSIDE", 6),
        ("CUT_OUTSIDE", 6),
    ]
    assert drawing.warnings == ()
    assert [note.code for note in drawing.notes].count("shaper-cuts") == 2
    assert [len(path) for path in drawing.features[job.operations[0].selection].paths] == [2]
    with pytest.raises(DrawingError, match=r"cutDepth '0\.5'"):
        read_job(shaper_file("0.5"), settings, to_job(settings))
    assert area_of(read_file(shaper_file(), layers=["POCKET_3.175MM"])) == pytest.approx(400)
    assert "layers-name-depths" in codes_of(read_file(shaper_file()))


def test_inspection_gives_each_layer_by_itself_with_its_colours(camround):
    top = rect(10, 10, 20, 30, 'fill="red"')
    write_svg(f'<g id="plate">{SQUARE}</g><g id="top">{top}</g>', PIXELS, ILLUSTRATOR)
    out = camround("art.svg --inspect --dpi 25.4").out
    assert "25.4 pixels to the inch" in out
    assert "20 x 30 mm" in out.partition("layer 'top'")[2].partition("#ff0000")[0]


def test_a_starter_config_keeps_the_size(camround):
    write_svg(SQUARE, PIXELS)
    assert camround("art.svg --inspect --dpi 72 --scale 2 --thickness 3 -o start.toml").status == 0
    config = tomllib.loads(Path("start.toml").read_text())
    assert [config.get(key) for key in ("dpi", "scale", "drawing-units")] == [72, 2, None]


def test_the_sample_sign_reads_without_a_warning():
    sign = CHECKOUT / "sample_parts/workshop_sign.svg"
    carving, outline = (read_file(sign, layers=[name]) for name in ("Carving", "Outline"))
    assert (carving.warnings, outline.warnings) == ((), ())
    assert outline.box == pytest.approx((0, 0, 240, 110))
    assert sorted(len(face.islands) for face in carving.faces) == [0] * 16 + [1, 1]


def test_a_run_on_dxf_imports_nothing_for_svg_or_text():
    script = (
        f"import sys; sys.path.insert(0, {str(CHECKOUT)!r})\n"
        "from cam_round.cli.command import run_command\n"
        "assert run_command('part.dxf --tool-radius 3 -q -o part.nc'.split()) == 0\n"
        "print([m for m in sys.modules if any(w in m for w in "
        "('svgelements', 'css', 'readers.svg', 'lettering'))])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "[]"
