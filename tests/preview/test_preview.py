import math
import re
from xml.etree import ElementTree

import pytest

from cam_round.geometry.path import circle
from cam_round.preview.svg import segments_data
from tests.support.drawings import RECTANGLE, box, draw, draw_broken

JOB = "part.dxf --tool-radius 3"
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def preview(camround):
    def run(line, status=0):
        assert camround(f"{line} --preview part.svg").status == status
        return ElementTree.parse("part.svg").getroot()

    return run


def texts(node):
    return [text.text for text in node.iter(f"{SVG}text")]


def legend(root):
    return set(texts(root.find(f"{SVG}g[@class='legend']")))


def layer(root, name):
    return root.find(f"{SVG}defs/{SVG}path[@class='{name}']").get("d")


def views(root):
    """The whole, then the close-ups."""
    return root.findall(f"{SVG}svg")[::-1]


def matrix(view):
    return [float(n) for n in view.find(f"{SVG}g").get("transform")[7:-1].split()]


def test_everything_is_drawn_and_explained(preview):
    draw("part.dxf", RECTANGLE, circles=[(30, 20, 5)])
    root = preview(JOB)
    drawn = {"pocket", "swept", "leftover", "unrounded offset", "wall pass", "rapid"}
    assert drawn | {"direction", "entry"} <= legend(root)
    assert layer(root, "leftover").count("M") == 4
    assert "27,17" in layer(root, "unrounded")
    assert "27,17" not in layer(root, "wall")


def test_arcs_keep_their_direction_and_are_split_short_of_a_half_turn():
    data = segments_data(circle(5 + 0j, 2), origin=5 + 0j)
    arc = "A2.0000 2.0000 0 0 1 "
    assert data.replace("-0", "0") == f"M2,0{arc}0,2{arc}-2,0{arc}0,-2{arc}2,0"


@pytest.mark.parametrize(("size", "radius", "close_ups"), [(10, 1, 0), (2000, 3, 2)])
def test_small_and_large_parts_fill_the_picture(preview, size, radius, close_ups):
    draw("part.dxf", box(5e5, 5e5, size, size / 2))
    whole, *details = views(preview(f"part.dxf --tool-radius {radius}"))
    assert 800 < matrix(whole)[0] * size < 950
    assert len(details) == close_ups
    for view in (whole, *details):
        bar = view.find(f"{SVG}g[@class='scale']")
        pixels = float(re.search(r"H([\d.]+)", bar.find(f"{SVG}path").get("d"))[1])
        assert pixels / matrix(view)[0] == pytest.approx(float(texts(bar)[0][:-3]), rel=1e-3)


def test_a_refused_drawing_marks_its_gap(preview):
    draw_broken("part.dxf")
    root = preview(JOB, status=1)
    assert any("gap" in text for text in texts(root))
    whole, close_up = views(root)
    scale, *_, x, y = matrix(whole)
    [mark] = [g for g in whole.findall(f"{SVG}g") if g.find(f"{SVG}circle[@r='15']") is not None]
    at = map(float, re.match(r"translate\((\S+) (\S+)\)", mark.get("transform")).groups())
    assert math.dist(at, (x + (20 - 30) * scale, y - (10.1 - 20) * scale)) < 2
    assert 0.2 * matrix(close_up)[0] > 10


def test_an_unreadable_file_still_gets_its_message(preview):
    assert any("Refused" in text for text in texts(preview("no.dxf --tool-radius 3", status=1)))


def test_operations_have_their_own_layers(preview):
    draw("part.dxf", RECTANGLE, circles=[(70, 10, 1.1)])
    root = preview(f"{JOB} --clear --rest-tool-radius 1 --tight-spots slow")
    assert {"clearing pass", "rest pass", "swept by T2", "tight spot"} <= legend(root)


@pytest.mark.parametrize("flags", ["--depth 6", "--depth 3 --step-down 1", "--entry plunge"])
def test_each_tab_is_drawn_once_at_its_width(preview, flags):
    root = preview(f"{JOB} --cut part --tabs 4 --tab-width 5 {flags}")
    tabs = [re.findall(r"(-?[\d.]+),(-?[\d.]+)", tab) for tab in layer(root, "tab").split("M")[1:]]
    widths = [math.dist(map(float, tab[0]), map(float, tab[3])) for tab in tabs]
    assert widths == pytest.approx([5] * 4, abs=0.05)


def test_the_path_is_coloured_by_engagement(preview):
    rounded = legend(preview(f"{JOB} --radial-depth 0.5 --max-engagement 59"))
    sharp = legend(preview(f"{JOB} --radial-depth 0.5 --turn-radius 0"))
    assert "engaged 30-45°" in rounded & sharp
    assert "engaged 120-180°" in sharp - rounded


def test_names_stay_text(camround):
    name = "<img src=x>&\"'\x01.dxf"
    draw(name)
    camround("--tool-radius 3 --preview part.svg", name)
    assert name.replace("\x01", "\\x01") in texts(ElementTree.parse("part.svg").getroot())


@pytest.mark.parametrize(("rows", "rings", "dots"), [(1, 8, 0), (10, 0, 80)])
def test_many_leftover_corners_get_dots_in_place_of_rings(preview, rows, rings, dots):
    draw("part.dxf", *(box(x, 60 * row, 40, 40) for x in (0, 900) for row in range(rows)))
    root = preview(JOB)
    radii = [ring.get("r") for ring in views(root)[0].iter(f"{SVG}circle")]
    assert (radii.count("6"), radii.count("1.5")) == (rings, dots)
    assert "small leftover" in legend(root)
