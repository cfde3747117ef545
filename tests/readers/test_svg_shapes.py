"""What an SVG file draws is read as it looks."""

import cmath
import math
import random

import numpy as np
import pytest
import shapely

from cam_round.drawing.model import DrawingError
from cam_round.geometry.region import as_valid_polygons
from tests.support.svgs import STROKED, area_of, codes_of, read_file, read_svg, rect

pytestmark = pytest.mark.usefixtures("shop")
SQUARE = rect(10, 10, 20, 20)
WHITE = 'fill="#fff"'


def polygons(drawing):
    return as_valid_polygons([loop for face in drawing.faces for loop in face.loops], 1e-3)


def test_y_points_up_from_the_lower_left_corner_of_the_page():
    assert read_svg(rect(10, 5, 30, 20)).box == pytest.approx((10, 75, 40, 95))


@pytest.mark.parametrize(
    ("shape", "arcs", "area"),
    [
        ('<circle cx="50" cy="50" r="10"/>', 2, 100 * math.pi),
        ('<circle r="5" transform="translate(50 50)rotate(33) scale(-2,2)"/>', 2, 100 * math.pi),
        ('<path d="M50 50h10a10 10 0 1 0-10 10z"/>', 2, 75 * math.pi),
        ('<path d="M50 50h10a10 10 0 0 1-10 10z"/>', 1, 25 * math.pi),
        ('<path d="M40 50a1 1 0 0120 0z"/>', 1, 50 * math.pi),
        (rect(10, 10, 40, 30, 'ry="10"'), 4, 800 + 100 * math.pi),
    ],
)
def test_arcs_stay_exact(shape, arcs, area):
    drawing = read_svg(shape)
    radii = [segment.radius for segment in drawing.faces[0].wall if segment.curvature]
    assert radii == pytest.approx([10] * arcs, abs=1e-9)
    assert area_of(drawing) == pytest.approx(area, abs=1e-7)


def test_a_sheared_circle_is_an_ellipse():
    drawing = read_svg('<circle r="10" transform="translate(50 50) skewX(45)"/>')
    reach = 10 * math.sqrt(2)
    assert drawing.box == pytest.approx((50 - reach, 40, 50 + reach, 60), abs=0.01)
    assert area_of(drawing) == pytest.approx(100 * math.pi, abs=0.3)


@pytest.mark.parametrize(
    ("data", "area"),
    [
        ("M10 50Q25 20 40 50T70 50V80H10z", 1800),
        ("M10 50C10 30 40 30 40 50S70 70 70 50v30H10z", 1800),
        ("M10 50Q25 20 40 50S70 50 70 50v30H10z", 2100),  # S mirrors only a cubic's handle.
        ("m10. 10 2e1 0 0 20-20 0", 400),
    ],
)
def test_path_data(data, area):
    assert area_of(read_svg(f'<path d="{data}"/>')) == pytest.approx(area, abs=0.4)


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<path d="M0 0h30v30H0zM10 10h10v10H10z"/>', 900),
        ('<path d="M0 0h30v30H0zM10 10v10h10V10z"/>', 800),
        ('<path fill-rule="evenodd" d="M0 0h30v30H0zM10 10h10v10H10z"/>', 800),
        (SQUARE + rect(20, 20, 20, 20), 700),
        (SQUARE + rect(30, 10, 20, 20), 800),
        (f'<g id="a">{SQUARE}</g><g id="b">{rect(20, 20, 20, 20)}</g>', 700),
        (SQUARE + rect(15, 15, 10, 10), 400),
        (SQUARE + rect(15, 15, 10, 10, WHITE), 300),
        (SQUARE + rect(20, 20, 20, 20, WHITE), 300),
        (SQUARE + rect(15, 15, 10, 10, WHITE) + rect(18, 18, 4, 4), 316),
        (rect(0, 0, 100, 100, WHITE) + SQUARE, 400),
        (rect(10, 10, 20, 20, WHITE), 400),
        (rect(0, 0, 40, 40, f'{WHITE} stroke="#000"') + SQUARE, 1200),
        (rect(0, 0, 40, 40, STROKED) + rect(10, 10, 20, 20, 'fill="none" stroke="red"'), 1200),
        (rect(0, 0, 40, 40, 'style="fill:none;stroke:#000;stroke-width:0"'), 1600),
    ],
)
def test_fills_are_what_they_look_like(body, area):
    drawing = read_svg(body)
    assert (area_of(drawing), codes_of(drawing)) == (pytest.approx(area), [])


@pytest.mark.parametrize("seed", range(25))
def test_painting_agrees_with_polygon_arithmetic(seed):
    rng, body, expected = random.Random(seed), rect(20, 20, 40, 40), shapely.box(20, 40, 60, 80)
    for _ in range(8):  # On a coarse grid, many edges coincide or touch.
        x, y, size = (10 * rng.randint(*span) for span in ((2, 7), (2, 7), (1, 2)))
        colour = rng.choice(["black", "black", "white"])
        if rng.random() < 0.5:
            body += rect(x, y, size, size, f'fill="{colour}"')
            shape = shapely.box(x, 100 - y - size, x + size, 100 - y)
        else:
            body += f'<circle cx="{x}" cy="{y}" r="{size}" fill="{colour}"/>'
            shape = shapely.Point(x, 100 - y).buffer(size, 256)
        expected = expected | shape if colour == "black" else expected - shape
    assert (polygons(read_svg(body)) ^ expected).area < 0.4


@pytest.mark.parametrize("seed", range(40))
def test_curves_that_all_but_coincide_are_painted_rightly(seed):
    rng, body, expected = random.Random(seed), SQUARE, shapely.box(10, 70, 30, 90)
    for colour in ("black", rng.choice(["black", "white"]), rng.choice(["black", "white"])):
        x, y, radius = (value + rng.uniform(-1e-4, 1e-4) for value in (40, 20, 15))
        body += f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}"/>'
        disc = shapely.Point(x, 100 - y).buffer(radius, 256)
        expected = expected | disc if colour == "black" else expected - disc
    drawing = read_svg(body)
    assert (polygons(drawing) ^ expected).area < 0.4
    radii = [segment.radius for segment in drawing.faces[0].wall if abs(segment.sweep) > 0.1]
    assert radii == pytest.approx([15] * len(radii), abs=0.01)


def test_a_shape_that_white_all_but_covers_leaves_nothing():
    discs = '<circle cx="60" cy="60" r="9"/><circle cx="60" cy="60" r="8.999" fill="#fff"/>'
    assert area_of(read_svg(SQUARE + discs)) == pytest.approx(400)


@pytest.mark.parametrize("seed", range(20))
def test_a_shape_gives_the_same_part_as_svg_and_as_dxf(sheet, seed):
    rng = random.Random(seed)
    count, radius = rng.randint(4, 9), rng.uniform(1, 5)
    corners = [
        50 + 50j + cmath.rect(rng.uniform(28, 36), math.tau * index / count)
        for index in range(count)
    ]
    bulges = [rng.choice([0, rng.uniform(-0.15, 0.3)]) for _ in corners]
    sheet.loop([(at.real, at.imag, bulge) for at, bulge in zip(corners, bulges, strict=True)])
    sheet.space.add_circle((50, 50), radius)
    scale, degrees = rng.uniform(0.5, 4), rng.uniform(0, 360)

    def drawn(at):
        at = complex(at.real, 100 - at.imag) / cmath.rect(scale, math.radians(degrees))
        return at.real, at.imag

    data = "M{} {}".format(*drawn(corners[0]))
    for start, end, bulge in zip(corners, [*corners[1:], corners[0]], bulges, strict=True):
        size = abs((end - start) * (1 + bulge**2) / 4 / bulge / scale) if bulge else 0
        data += "A{0} {0} 0 0 {1} {2} {3}".format(size, int(bulge < 0), *drawn(end))
    hole = '<circle cx="{}" cy="{}" r="{}"'.format(*drawn(50 + 50j), radius / scale)
    paint, hole_paint = rng.choice([(STROKED, ""), ("", WHITE)])
    body = f'<path d="{data}Z"/>{hole} {hole_paint}/>'
    (svg,) = read_svg(f'<g {paint} transform="rotate({degrees}) scale({scale})">{body}</g>').faces
    (dxf,) = read_file(sheet.save()).faces
    assert np.array(svg.wall) == pytest.approx(np.array(dxf.wall), abs=1e-7)
    for arc in svg.islands[0]:
        assert (arc.centre, arc.radius) == pytest.approx((50 + 50j, radius))


@pytest.mark.parametrize(
    "hidden",
    [
        '<g style="display:none">{}</g>',
        '<g visibility="hidden">{}</g>',
        '<g opacity="0">{}</g>',
        '<g fill-opacity="0">{}</g>',
        '<g class="off"><g>{}</g></g><style>.off rect {{ display: none }}</style>',
        '<style>g {{ display: none !important }}</style><g style="display:inline">{}</g>',
        '<g inkscape:groupmode="layer" inkscape:label="Old" display="none">{}</g>',
        *(f"<{tag}>{{}}</{tag}>" for tag in ("defs", "symbol", "marker", "mask", "clipPath")),
        "<flowRoot><flowRegion>{}</flowRegion></flowRoot>",
    ],
)
def test_hidden_content_is_left_out(hidden):
    drawing = read_svg(SQUARE + hidden.format(rect(50, 50, 10, 10)))
    assert (area_of(drawing), codes_of(drawing)) == (pytest.approx(400), [])


def test_copies_take_their_place_size_and_paint_from_the_use():
    body = (
        f'<symbol id="s" viewBox="0 0 2 2">{rect(0, 0, 2, 2)}</symbol>'
        '<use href="#s" x="10" y="10" width="40" height="40"/>'
        '<use xlink:href="#s" x="20" y="20" width="10" height="10" fill="white"/>'
    )
    drawing = read_svg(body)
    assert (drawing.box, codes_of(drawing)) == (pytest.approx((10, 50, 50, 90)), [])
    assert area_of(drawing) == pytest.approx(1500)


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        ('<image href="a.png" width="9" height="9"/>', "entity-not-cut", "trace"),
        ('<text x="5" y="5">Hi</text>', "text-not-cut", "--font"),
        (rect(50, 50, 9, 9, 'mask="url(#m)"'), "not-as-shown", "mask"),
        (rect(50, 50, 9, 9, 'filter="url(#m)"'), "not-as-shown", "filter"),
        (rect(50, 50, 9, 9, 'fill="url(#m)"'), "not-as-shown", "gradient"),
        (rect(50, 50, 9, 9, 'stroke="red" stroke-width="4"'), "not-as-shown", "stroke"),
        (rect(20, 20, 20, 20, f'{WHITE} stroke="#000"'), "not-as-shown", "white"),
        ("<style>@import url(more.css);</style>", "not-as-shown", "style rules"),
        (rect(15, 15, 9, 9, 'fill="grey"'), "fills-merged", "--layer"),
        (rect(15, 15, 9, 9, 'stroke="red"'), "fills-merged", "--layer"),
        (rect(95, 50, 9, 9), "off-page", "page"),
        ('<path fill="red" d="M50 50h5l-5 10z"/>', "anchor-cut", "--skip-layer"),
        (
            f'<clipPath id="c">{rect(0, 0, 55, 55)}</clipPath>'
            f'<g clip-path="url(#c)">{rect(50, 50, 9, 9)}</g>',
            "not-as-shown",
            "clipped",
        ),
    ],
)
def test_what_is_not_cut_as_it_looks_is_a_warning(body, code, words):
    (warning,) = read_svg(SQUARE + body).warnings
    assert warning.code == code
    assert words in warning.message


def test_a_white_shape_that_is_cut_apart_from_its_ground_is_not_lost_in_silence():
    ground, hole = rect(0, 0, 90, 90), rect(50, 50, 5, 5, WHITE)
    assert area_of(read_svg(f'{ground}<g id="a">{hole}</g>', layers=["a"])) == pytest.approx(25)
    drawing = read_svg(f'{ground}<g id="a">{hole}{SQUARE}</g>', layers=["a"])
    assert (area_of(drawing), codes_of(drawing)) == (pytest.approx(400), ["not-as-shown"])


def test_a_clip_that_hides_nothing_is_no_warning():
    clip = f'<clipPath id="c">{rect(10, 10, 90, 90)}</clipPath>'
    assert read_svg(f'{clip}<g clip-path="url(#c)">{SQUARE}</g>').warnings == ()


@pytest.mark.parametrize(
    "shape",
    [
        '<path d="M0 0h9v9X-9z"/>',
        '<path d="M0 0h9v9L4"/>',
        '<path d="M0 0h9v9h"/>',
        '<path d="M0 0h9V"/>',
        '<path d="M0 0h9v9A4 4 0 2 1 0 0"/>',
        '<path d="L9 0 9 9z"/>',
        '<path d="M0 0h9vNaNz"/>',
        '<polygon points="0 0 9 0 9"/>',
        '<circle r="1,5"/>',
        '<circle r="-5"/>',
        '<circle r="5" fill="blak"/>',
        '<circle r="5" transform="scale(2"/>',
        '<circle r="5" transform="rotate(1 2)"/>',
        '<use href="#gone"/>',
    ],
)
def test_a_damaged_shape_is_refused_by_line_unless_its_layer_is_left_out(shape):
    body = f'{SQUARE}\n<g id="bad">{shape}</g>'
    with pytest.raises(DrawingError, match="on line 3") as caught:
        read_svg(body)
    assert caught.value.code == "damaged-svg"
    assert area_of(read_svg(body, skip_layers=["bad"])) == pytest.approx(400)


def test_layers_are_inkscape_s_or_else_the_top_groups():
    groups = f'<g id="a" {{}}>{SQUARE}</g><g id="b">{rect(50, 50, 5, 5)}</g>'
    assert [layer.name for layer in read_svg(groups.format("")).layers] == ["a", "b"]
    labelled = groups.format('inkscape:groupmode="layer" inkscape:label="Cut" display="none"')
    drawing = read_svg(labelled, layers=["cut"])
    assert [(layer.name, layer.hidden) for layer in drawing.layers] == [("0", False), ("Cut", True)]
    assert area_of(drawing) == pytest.approx(400)


def test_a_hidden_layer_is_not_cut_with_a_visible_one_of_the_same_name():
    layer = '<g inkscape:groupmode="layer" inkscape:label="Cut" {}>{}</g>'
    both = [layer.format('display="none"', rect(50, 50, 5, 5)), layer.format("", SQUARE)]
    for body in (both, both[::-1]):
        assert area_of(read_svg("".join(body), layers=["Cut"])) == pytest.approx(400)


def test_a_colour_is_chosen_like_a_layer():
    body = rect(0, 0, 50, 50) + rect(10, 10, 20, 20, 'fill="red"') + rect(15, 15, 5, 5, WHITE)
    assert area_of(read_svg(body, layers=["#F00"])) == pytest.approx(375)
    assert area_of(read_svg(body, layers=["#ffffff"])) == pytest.approx(25)
    assert area_of(read_svg(body, skip_layers=["#ff0000", "#fff"])) == pytest.approx(2500)
    with pytest.raises(DrawingError, match="colours are #000000, #ff0000, #ffffff"):
        read_svg(body, layers=["#00f"])
