"""These helpers write small SVG files, and a tiny font that no machine needs to have installed."""

from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from cam_round.geometry.region import region_area
from cam_round.job.settings import Settings
from tools.fuzz.stock import read_with

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
STROKED = 'fill="none" stroke="#000" stroke-width="0.1"'
_NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'xmlns:shaper="http://www.shapertools.com/namespaces/shaper"'
)
# In an em of 1000, each glyph advances 600 and capitals are 500 high. A box is x0, y0, x1, y1.
_GLYPH_BOXES = {
    "H": [(0, 0, 100, 500), (400, 0, 500, 500), (50, 200, 450, 300)],  # These overlap.
    "I": [(0, 0, 500, 500)],
    "O": [(0, 0, 500, 500), (400, 100, 100, 400)],  # The second runs the other way round.
    "W": [(0, 0, 700, 500)],  # It reaches into the next letter.
    "space": [],
    ".notdef": [(0, 0, 100, 100)],
}


def svg_text(body, page=PAGE, before=""):
    return f"{before}<svg {_NAMESPACES} {page}>\n{body}\n</svg>\n"


def write_svg(body, page=PAGE, before="", name="art.svg"):
    Path(name).write_text(svg_text(body, page, before), encoding="utf-8")
    return Path(name)


def rect(x, y, width, height, more=""):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {more}/>'


def read_file(path, **options):
    return read_with(Path(path), Settings(**{"tool_radius": 0.5, **options}))


def read_svg(body, page=PAGE, before="", **options):
    return read_file(write_svg(body, page, before), **options)


def area_of(drawing):
    return sum(region_area(face.loops) for face in drawing.faces)


def codes_of(drawing):
    return [warning.code for warning in drawing.warnings]


def write_font(name="tiny.ttf"):
    """Write a TrueType font, or an OpenType one if the name says so. O after I is kerned by -50."""
    is_true_type = name.endswith(".ttf")
    builder, glyphs = FontBuilder(1000, isTTF=is_true_type), {}
    builder.setupGlyphOrder(sorted(_GLYPH_BOXES))
    builder.setupCharacterMap({32: "space", **{ord(letter): letter for letter in "HIOW"}})
    for glyph, boxes in _GLYPH_BOXES.items():
        pen = TTGlyphPen(None) if is_true_type else T2CharStringPen(600, None)
        for x0, y0, x1, y1 in boxes:
            pen.moveTo((x0, y0))
            for corner in ((x0, y1), (x1, y1), (x1, y0)):
                pen.lineTo(corner)
            pen.closePath()
        glyphs[glyph] = pen.glyph() if is_true_type else pen.getCharString()
    if is_true_type:
        builder.setupGlyf(glyphs)
    else:
        builder.setupCFF("Tiny", {}, glyphs, {})
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupPost()
    builder.addOpenTypeFeatures("feature kern { pos I O -50; } kern;")
    builder.save(name)
    return name
