"""The self-check holds each operation to its own tool, depth and side."""

import dataclasses
import functools
import re
from pathlib import Path

import pytest

from cam_round import Settings
from cam_round.drawing.model import Drawing, Features
from cam_round.errors import CamroundError
from cam_round.job.operations import Selection
from cam_round.job.resolve import to_job
from cam_round.pipeline.planning import planned
from cam_round.pipeline.writing import written
from cam_round.result import PartResult
from tests.support.jobs import box, check_gcode, pocket

RECESS, PLATE = Selection(("recess",)), Selection(("plate",))
FEATURES = {
    RECESS: Features((pocket(box(30, 20, 10, 10)),)),
    PLATE: Features((pocket(box(80, 40)),)),
}
DRAWING = Drawing(FEATURES, (0, 0, 80, 40), "mm", "header", (), ())


def operation(selection, **options):
    (only,) = to_job(Settings(entry="plunge", **options)).operations
    return dataclasses.replace(only, selection=selection)


@functools.cache
def plate_with_recess(same_tool=False, post="linuxcnc"):
    """A pocket 1 mm deep, then the plate round it, cut out 4 mm deep."""
    settings = Settings(tool_radius=3, post=post)
    tool = {"tool_radius": 3} if same_tool else {"tool_radius": 2, "tool_number": 2}
    operations = (
        operation(RECESS, tool_radius=3, depth=1),
        operation(PLATE, cut="part", depth=4, **tool),
    )
    job = dataclasses.replace(to_job(settings), operations=operations)
    result = planned(PartResult(Path("plate.dxf"), settings), DRAWING, job, lambda _: None)
    return job, written(result, DRAWING, job, "nc")


def check_with_plunge(index, x, y, z, same_tool):
    """Checks the program with one more plunge at the end of one operation."""
    job, result = plate_with_recess(same_tool)
    text = result.files[""].decode()
    stop = [match.start() for match in re.finditer(r"^M5$|^\(Operation 2,", text, re.MULTILINE)][
        index
    ]
    text = f"{text[:stop]}G0 X{x} Y{y}\nG1 Z{z} F100\nG0 Z5\n{text[stop:]}"
    return check_gcode(text.encode(), result.toolpaths, result.target, job)


@pytest.mark.parametrize("same_tool", [False, True])
@pytest.mark.parametrize(("index", "x", "y", "z"), [(0, 25, 20, -1), (1, -10, 20, -2)])
def test_each_may_cut_to_its_own_depth_on_its_own_side(index, x, y, z, same_tool):
    assert check_with_plunge(index, x, y, z, same_tool) == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize("same_tool", [False, True])
@pytest.mark.parametrize(
    ("index", "x", "y", "z", "fault"),
    [
        (0, 25, 20, -1.01, "below the depth"),
        (0, 25, 20, -4, "below the depth"),  # as deep as the outline may go
        (1, -10, 20, -4.01, "below the depth"),
        (0, -10, 20, -1, "wrong side"),  # where the outline may cut
        (1, 25, 20, -1, "wrong side"),  # where the pocket may cut
        (0, 12.5, 20, -1, "a gouge of 0.5000 mm"),  # the smaller tool would fit
    ],
)
def test_neither_may_use_the_limits_of_the_other(index, x, y, z, fault, same_tool):
    with pytest.raises(CamroundError, match=fault) as refusal:
        check_with_plunge(index, x, y, z, same_tool)
    assert refusal.value.code == "self-check-failed"


def test_an_operation_may_not_take_the_tool_of_another():
    job, result = plate_with_recess()
    data = result.files[""].replace(b"T2 M6", b"T1 M6").replace(b"H2", b"H1")
    with pytest.raises(CamroundError, match="a tool that is not the job's"):
        check_gcode(data, result.toolpaths, result.target, job)


def test_a_file_for_one_operation_is_held_to_that_one():
    job, result = plate_with_recess(post="grbl")
    shallow = result.files["-T1"]
    assert b"Z-4" in result.files["-T2"]
    with pytest.raises(CamroundError, match="below the depth"):
        check_gcode(shallow.replace(b"Z-1", b"Z-4"), result.toolpaths[:1], result.target, job)
