"""Running all the stages on one drawing, and what is kept when one of them fails."""

import pytest

from cam_round.errors import CamroundError
from cam_round.job.settings import Settings
from cam_round.pipeline.run import STAGES, as_refusal, run_part
from tests.support.drawings import draw

SETTINGS = Settings(tool_radius=3, depth=2)


@pytest.fixture
def drawing(tmp_path):
    return draw(tmp_path / "pocket.dxf")


def test_every_stage_is_announced_in_order_and_no_file_is_written(drawing):
    stages = []
    result = run_part(drawing, SETTINGS, "nc", stages.append)
    assert (result.error, tuple(stages)) == (None, STAGES)
    assert result.simulation.program.end_z.min() == -2
    assert list(result.files) == [""]
    assert list(drawing.parent.iterdir()) == [drawing]


def test_a_failure_in_planning_keeps_the_drawing(drawing):
    result = run_part(drawing, Settings(tool_radius=25), "nc")
    assert result.error.code == "nothing-to-cut"
    assert result.drawing.box == pytest.approx((0, 0, 60, 40))
    assert (result.toolpaths, result.files) == ((), {})


def test_a_failure_in_writing_keeps_the_toolpaths_and_gives_no_file(drawing, monkeypatch):
    monkeypatch.setattr("cam_round.pipeline.writing.write_gcode", lambda *_: 1 / 0)
    result = run_part(drawing, SETTINGS, "nc")
    assert result.error.code == "internal-error"
    assert "ZeroDivisionError in test_run.py, line" in str(result.error)
    assert (len(result.toolpaths), result.files) == (1, {})


def test_a_refusal_passes_unchanged_and_lack_of_memory_is_named():
    refusal = CamroundError("nothing-to-cut", "the tool does not fit.")
    assert as_refusal(refusal) is refusal
    assert as_refusal(MemoryError()).code == "out-of-memory"
