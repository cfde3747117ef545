"""A finishing run rides over the tabs of a roughing run, judged from the G-code alone."""

import math

import ezdxf
import pytest
import shapely
from shapely.ops import substring

from cam_round import Settings, make_toolpath
from tests.support.control import parse

DEPTH, TAB_HEIGHT, TAB_WIDTH, RADIUS = 6, 2, 5, 3


def rectangle(width, height, x=0):
    return [(x, 0), (x + width, 0), (x + width, height), (x, height)]


def polar(count, radius):
    angles = [math.tau * n / count for n in range(count)]
    return [(radius(a) * math.cos(a), radius(a) * math.sin(a)) for a in angles]


def notched(width):
    notch = [(40 + width, 50), (40 + width, 30), (40, 30), (40, 50)]
    return [(0, 0), (110, 0), (110, 50), *notch, (0, 50)]


SHAPES = {
    "rectangle": [rectangle(80, 50)],
    "triangle": [[(0, 0), (120, 10), (30, 70)]],
    "ell": [[(0, 0), (90, 0), (90, 30), (45, 30), (45, 75), (0, 75)]],
    "disc": [polar(180, lambda _: 35)],
    "lobes": [polar(240, lambda a: 50 + 9 * math.sin(3 * a))],
    "a notch that only the finishing run enters": [notched(6.4)],
    "a part in a hole": [
        rectangle(160, 140, -80),
        *([(x, y + 70) for x, y in polar(6, lambda _, r=r: r)] for r in (60, 30)),
    ],
    "two parts": [rectangle(70, 50), rectangle(40, 90, 100)],
}


def cut(folder, outlines, **options):
    document = ezdxf.new(units=4)
    for outline in outlines:
        document.modelspace().add_lwpolyline(outline, close=True)
    document.saveas(folder / "part.dxf")
    sizes = {"depth": DEPTH, "tab_height": TAB_HEIGHT, "tab_width": TAB_WIDTH}
    settings = Settings(tool_radius=RADIUS, cut="part", **sizes, **options)
    return make_toolpath(folder / "part.dxf", settings)


def swept(result, below):
    """What the tool clears while its tip is below a height."""
    lines = []
    for step in parse(result.data.decode()):
        low, high = sorted((step.start_z, step.end_z))
        if step.length and low < below:
            points = step.points()[:: 1 if step.start_z == low else -1]
            line = shapely.LineString([(point.real, point.imag) for point in points])
            share = 1 if high <= below else (below - low) / (high - low)
            lines.append(substring(line, 0, share, normalized=True))
    return shapely.union_all(shapely.buffer(lines, RADIUS))


def tabs_left_by(result):
    """The pieces of full height that stand in the kerf."""
    standing = swept(result, -0.1).difference(swept(result, TAB_HEIGHT - DEPTH - 0.01))
    pieces = shapely.get_parts(standing.buffer(-0.01))  # without the slivers between chords
    return pieces[shapely.area(pieces) > TAB_WIDTH * RADIUS]


def assert_same_tabs(roughing, finishing, count, leave):
    """Each roughing tab stands straight out from a finishing tab, by the stock that is left."""
    rough, fine = (shapely.centroid(tabs_left_by(run)) for run in (roughing, finishing))
    assert len(rough) == len(fine) == count
    apart = shapely.distance(fine, shapely.multipoints(rough))
    assert apart == pytest.approx([leave] * count, abs=0.15)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("leave", "options"),
    [(0.3, {"tabs": 3}), (0.5, {"tabs": 4, "conventional": True}), (1, {"tabs": 5, "miter": True})],
)
def test_tabs_stand_in_the_same_places_whatever_is_left(tmp_path, shape, leave, options):
    roughing = cut(tmp_path, SHAPES[shape], leave=leave, **options)
    finishing = cut(tmp_path, SHAPES[shape], **options)
    parts = min(len(SHAPES[shape]), 2)
    waste = 2 * (shape == "a part in a hole")  # they hold the waste that holds the inner part
    assert_same_tabs(roughing, finishing, parts * options["tabs"] + waste, leave)


def test_a_longer_roughing_outline_gets_no_more_tabs_than_the_finishing_one(tmp_path):
    runs = [cut(tmp_path, [polar(90, lambda _: 7.5)], tabs=4, leave=leave) for leave in (1.5, 0)]
    assert [len(tabs_left_by(run)) for run in runs] == [3, 3]


def test_parts_that_the_roughing_run_cannot_pass_between_keep_their_tabs(tmp_path):
    parts = [rectangle(90, 40), rectangle(90, 40, 96.4)]
    roughing, finishing = (cut(tmp_path, parts, tabs=2, leave=leave) for leave in (0.5, 0))
    assert_same_tabs(roughing, finishing, 4, 0.5)


def test_the_waste_in_a_bay_holds_no_part(tmp_path):
    bay = [(53.2, 100), (53.2, 90), (90, 90), (90, 10), (10, 10), (10, 90), (46.8, 90), (46.8, 100)]
    roughing = cut(tmp_path, [[(0, 0), (100, 0), (100, 100), *bay, (0, 100)]], tabs=4, leave=0.5)
    standing = shapely.box(-50, -50, 150, 150).difference(swept(roughing, 0.01 - DEPTH))
    assert len(shapely.get_parts(standing)) == 1
