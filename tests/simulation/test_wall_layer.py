"""The simulated load, against closed forms and against a slow sampled simulation."""

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy, loop_polygons, path_points
from tests.support.outlines import box, disk, job_for, pocket_of
from tools.draw_samples import SAMPLES

STRAIGHT, SHARP_CORNER, UNIT_TURN = 33.56, 123.56, 67.98  # at radius 3 and a layer of 0.5
RECTANGLE = [box(0, 0, 60, 40)]


def degrees(value):
    return pytest.approx(value, abs=0.05)


def engagement_near(load, point):
    points, angles = (np.concatenate(column) for column in zip(*load.traces, strict=True))
    return angles[np.abs(points - point).argmin()]


def test_nothing_is_measured_without_a_radial_depth():
    assert job_for(RECTANGLE).load is None


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"conventional": True},
        {"leave": 0.4},
        {"depth": 9, "step_down": 2},
        {"entry": "plunge", "depth": 4},
        {"clear": True},
        {"rest_tool_radii": (1,)},
    ],
)
def test_a_straight_wall_and_a_sharp_corner(options):
    load = job_for(RECTANGLE, radial_depth=0.5, **options).load
    assert engagement_near(load, 45 + 37j) == degrees(STRAIGHT)
    assert load.unrounded_peak == degrees(SHARP_CORNER)
    assert load.unrounded_position.real % 54 == pytest.approx(3, abs=0.5)
    assert STRAIGHT + 20 < load.peak < UNIT_TURN


def test_steady_cutting_round_a_circular_pocket():
    load = job_for([disk(0, 0, 4)], radial_depth=0.5).load
    assert (load.peak, load.unrounded_peak) == (degrees(UNIT_TURN), degrees(UNIT_TURN))
    assert engagement_near(load, 1j * load.traces[0][0][0]) == degrees(UNIT_TURN)


def test_the_outline_of_a_part_is_cut_from_outside():
    load = job_for(RECTANGLE, radial_depth=0.5, cut="part").load
    assert engagement_near(load, 45 + 43j) == degrees(STRAIGHT)


@pytest.mark.parametrize("outline", [RECTANGLE, [disk(0, 0, 4.375)], SAMPLES["short_edge_corner"]])
def test_the_chosen_turn_radius_keeps_the_limit(outline):
    job = job_for(outline, radial_depth=0.5, max_engagement=60)
    assert 50 < job.load.peak < 60.01
    assert not job.warnings


def test_a_plunge_on_the_wall_is_warned_of():
    job = job_for([disk(0, 0, 4)], radial_depth=0.5, max_engagement=68, entry="plunge")
    assert job.load.peak == degrees(2 * UNIT_TURN)
    (warning,) = job.warnings
    assert (warning.code, warning.position) == ("engagement-exceeded", job.load.position)
    assert "--entry ramp" in warning.message


def test_a_corridor_that_cuts_on_both_sides_is_warned_of():
    job = job_for(SAMPLES["dog_bone"], radial_depth=1.2, max_engagement=90)
    (warning,) = job.warnings
    assert "both sides" in warning.message
    assert 24 < warning.position.real < 51
    assert job.load.peak == degrees(180)


def test_many_places_over_the_limit_give_few_warnings():
    posts = [disk(13 * k, 15, 3.3, -1) for k in range(1, 12)]
    job = job_for([box(0, 0, 156, 30), *posts], radial_depth=1, max_engagement=90)
    assert len(job.warnings) == 5
    assert "more such places" in job.warnings[-1].message


def test_clearing_under_the_limit_leaves_the_wall_pass_no_thicker_layer():
    job = job_for(RECTANGLE, radial_depth=1, max_engagement=90, clear=True, stepover=2)
    assert not job.warnings
    assert 48 < job.load.peak <= 90


@pytest.mark.parametrize(("name", "turn_radius"), [("dog_bone", 1), ("islands", 0), ("bracket", 2)])
def test_it_agrees_with_testing_points_on_the_rim(name, turn_radius):
    job = job_for(SAMPLES[name], radial_depth=1.3, turn_radius=turn_radius)
    walls = shapely.union_all(shapely.boundary(loop_polygons(pocket_of(SAMPLES[name]).loops, 1e-4)))
    layer, rim = walls.buffer(1.3, quad_segs=64), np.radians(np.linspace(-89.9, 89.9, 720))
    cuts = [move.segment for move in job.toolpaths[0].moves if move.end_z < 0]
    seen, spans = set(), []
    for segment in (cut for cut in cuts if cut.length):
        centres = shapely.LineString(as_xy(path_points([segment], 1e-4)))
        edge = segment.end + 3 * segment.end_tangent * np.exp(1j * rim)
        touching = rim[shapely.contains_xy(layer, edge.real, edge.imag)]
        if segment.end not in seen and len(touching) > 20:
            spans.append((engagement_near(job.load, segment.end), np.degrees(np.ptp(touching))))
        seen.add(segment.end)
        layer = layer.difference(centres.buffer(3, quad_segs=128, cap_style="flat"))
        layer = layer.difference(shapely.Point(centres.coords[0]).buffer(3, quad_segs=128))
    assert len(spans) > 8
    assert [found for found, _ in spans] == pytest.approx([span for _, span in spans], abs=1)
