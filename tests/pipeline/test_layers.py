"""The operations that a job keeps for a drawing, and what is said of its layers."""

import ezdxf
import pytest

from cam_round import CamroundError, Settings
from cam_round.job.by_layer.description import describe_layer
from cam_round.job.resolve import to_job
from cam_round.pipeline.layers import read_job
from tests.support.drawings import box, draw

PLATE = {"CUT_OUTSIDE": box(0, 0, 100, 60), "POCKET_3MM": box(10, 10, 30, 30)}


def read(path, **fields):
    settings = Settings(**fields)
    return read_job(path, settings, to_job(settings))


def read_layers(folder, loops, **fields):
    document = ezdxf.new(units=4)
    for layer, points in loops.items():
        document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.saveas(folder / "part.dxf")
    return read(folder / "part.dxf", **{"tool_radius": 3, **fields})


def codes(notices):
    return [notice.code for notice in notices]


def test_the_names_of_layers_give_the_operations_in_cutting_order(tmp_path):
    job, drawing = read_layers(tmp_path, PLATE, by_layer=True, thickness=12)
    found = [(operation.cut, operation.depth, operation.through) for operation in job.operations]
    assert found == [("pocket", 3, False), ("part", 12, True)]
    assert (codes(drawing.warnings), codes(drawing.notes).count("layer-understood")) == ([], 2)


def test_a_mill_depth_in_an_inch_drawing_is_cut_in_inches(tmp_path):
    path = draw(tmp_path / "inch.dxf", box(0, 0, 4, 2), units=1, layer="MILL_ 1 Md_ 0.25")
    job, _ = read(path, tool_radius=1, by_layer=True)
    assert [(operation.cut, operation.depth) for operation in job.operations] == [("engrave", 6.35)]


@pytest.mark.parametrize(
    ("layer", "reason"),
    [("POCKET", "the name gives no clear depth"), ("Sketch", "the name is not understood")],
)
def test_a_layer_that_is_not_cut_is_named_with_the_reason(tmp_path, layer, reason):
    loops = PLATE | {layer: box(60, 10, 20, 20)}
    _, drawing = read_layers(tmp_path, loops, by_layer=True, thickness=12)
    [warning] = drawing.warnings
    assert warning.code == "layer-not-cut"
    assert f"{layer!r} is not cut: {reason}" in warning.message


def test_an_operation_that_finds_nothing_is_skipped_and_an_unused_layer_is_named(tmp_path):
    operations = [{"layer": "POCKET*", "depth": 3}, {"layer": "SLOTS", "depth": 5}]
    job, drawing = read_layers(tmp_path, PLATE, operations=operations)
    assert [operation.depth for operation in job.operations] == [3]
    assert "operation-skipped" in codes(drawing.notes)
    [warning] = drawing.warnings
    assert "'CUT_OUTSIDE' is not cut: no operation takes it" in warning.message


@pytest.mark.parametrize(
    "fields", [{"by_layer": True}, {"operations": [{"layer": "B", "depth": 1}]}]
)
def test_a_job_with_no_operation_left_is_refused(tmp_path, fields):
    with pytest.raises(CamroundError, match="The drawing has layer 'A'") as refusal:
        read_layers(tmp_path, {"A": box(0, 0, 50, 50)}, **fields)
    assert refusal.value.code == "nothing-to-cut"


def test_a_cut_into_the_bed_is_warned_of_before_any_stock_is_cut(tmp_path):
    fields = {"tools": {"short": {"diameter": 6, "flute-length": 8}}, "tool": "short"}
    _, drawing = read(draw(tmp_path / "part.dxf"), cut="part", thickness=6, depth=9, **fields)
    assert codes(drawing.warnings) == ["cuts-into-bed"]


@pytest.mark.parametrize(
    ("layer", "fields", "through"),
    [
        ("HOLE_0.3IN_DEEP", {"thickness": 7.620000000000001}, True),
        ("HOLE", {"thickness": 12, "depth": 5}, False),
    ],
)
def test_a_milled_hole_is_cleared_unless_it_goes_through(tmp_path, layer, fields, through):
    job, _ = read_layers(tmp_path, {layer: box(0, 0, 40, 40)}, by_layer=True, **fields)
    assert [(hole.through, hole.clear) for hole in job.operations] == [(through, not through)]


@pytest.mark.parametrize("layer", ["VCARVE_3MM", "CHAMFER_1MM"])
def test_a_layer_for_a_v_bit_is_described_as_one(layer):
    assert describe_layer(layer).endswith("if the job has a V-bit")
