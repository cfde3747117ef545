"""These tests cover the choice of units, layers and the origin."""

import pytest

from tests.support.sheets import Sheet, area, box, codes, sides


def square(folder, units, size):
    sheet = Sheet(folder, units=units)
    sheet.lines(sides(box(0, 0, size, size)))
    return sheet


@pytest.mark.parametrize(
    ("header", "size", "option", "width", "source"),
    [
        (4, 50, None, 50, "header"),
        (1, 2, None, 50.8, "header"),
        (2, 1, None, 304.8, "header"),
        (5, 5, None, 50, "header"),
        (6, 0.05, None, 50, "header"),
        (6, 3.2, None, 3200, "header"),
        (6, 33, None, 33, "assumed"),
        (0, 50, None, 50, "assumed"),
        (1, 500, "mm", 500, "option"),
        (4, 2, "in", 50.8, "option"),
        (6, 5, "m", 5000, "option"),
        (0, 0.05, "cm", 0.5, "option"),
    ],
)
def test_units(tmp_path, header, size, option, width, source):
    drawing = square(tmp_path, header, size).read(drawing_units=option)
    assert (drawing.box[2], drawing.units_source) == (pytest.approx(width), source)
    assert codes(drawing) == (["units-assumed"] if source == "assumed" else [])


@pytest.mark.parametrize(("header", "size"), [(1, 130), (4, 3300), (4, 0.9), (6, 0.0005), (7, 60)])
def test_a_header_that_gives_an_unlikely_size(tmp_path, header, size):
    assert "--drawing-units" in square(tmp_path, header, size).refusal("unlikely-units").message


@pytest.mark.parametrize(("header", "size"), [(6, 0.1), (4, 100)])
def test_a_far_off_stray_does_not_change_the_units(tmp_path, header, size):
    sheet = square(tmp_path, header, size)
    sheet.lines([((size * 50, 0), (size * 51, 0))])
    assert area(sheet.read()) == pytest.approx(1e4)


def test_the_gap_is_in_millimetres_whatever_the_file_is_in(tmp_path):
    sheet = Sheet(tmp_path, units=1)
    sheet.chain([*box(0, 0, 2, 2), (0, 0.005)])
    assert "--gap 0.13" in sheet.refusal("open-loop").message


@pytest.fixture
def layered(sheet):
    for index, layer in enumerate(["Pocket-A", "pocket-b", "Cut [3mm]", "hidden"]):
        sheet.loop(box(20 * index, 0, 10, 2**index), layer=layer)
    sheet.doc.layers.add("hidden").off()
    return sheet


@pytest.mark.parametrize(
    ("layers", "skip_layers", "expected"),
    [
        ((), (), 70),
        (("POCKET*",), (), 30),
        (("pocket-a", "cut [3mm]"), (), 50),
        (("pocket*",), ("*-B",), 10),
        ((), ("pocket-?",), 40),
        (("*",), (), 70),
        (("Hidden",), (), 80),
    ],
)
def test_layers(layered, layers, skip_layers, expected):
    assert area(layered.read(layers=layers, skip_layers=skip_layers)) == expected


def test_a_layer_that_matches_nothing_lists_those_there_are(layered):
    names = "'Cut [3mm]', 'Pocket-A', 'hidden', 'pocket-b'"
    assert names in layered.refusal("no-such-layer", layers=("pocket*", "pokcet")).message
    assert names in layered.read(skip_layers=("note",)).warnings[0].message


@pytest.mark.parametrize(
    ("origin", "expected"),
    [("drawing", (5, 15, 15, 25)), ("lower-left", (0, 0, 10, 10)), ("center", (-5, -5, 5, 5))],
)
def test_origin_goes_by_the_pockets_alone(sheet, origin, expected):
    sheet.space.add_circle((10, 20), 5)
    sheet.lines([((-50, -50), (-40, -50))])
    drawing = sheet.read(origin=origin)
    assert drawing.box == pytest.approx(expected)
    assert drawing.faces[0].wall[0].start == complex(expected[0], expected[1] + 5)
