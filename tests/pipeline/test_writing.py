"""The files that a planned job becomes, and what is measured on them."""

import pytest

from cam_round.errors import CamroundError
from cam_round.pipeline import writing
from tests.support.operations import made, milling, run


def test_a_machine_with_a_tool_changer_gets_one_file():
    assert list(made("whole", "linuxcnc")[1].files) == [""]


def test_without_a_tool_changer_each_run_of_a_tool_gets_a_numbered_file():
    result = made("whole", "grbl")[1]
    assert list(result.files) == ["-01-T1", "-02-T3", "-03-T1"]
    program = result.simulation.program
    assert set(zip(program.file, program.radius, strict=True)) == {(0, 3), (1, 2.5), (2, 3)}


@pytest.mark.parametrize("file_format", ["nc", "dxf"])
def test_the_least_clearance_is_the_stock_left_on_the_wall(file_format):
    _, result = run([milling("recess", leave=0.4, depth=2)], file_format=file_format)
    assert result.least_clearance == pytest.approx(0.4, abs=0.002)
    assert result.simulation.program.end_z.min() == -2


def test_a_job_that_follows_no_wall_has_no_clearance():
    assert made("drill")[1].least_clearance is None


def test_it_is_the_written_bytes_that_are_checked(monkeypatch):
    write = writing.write_gcode
    monkeypatch.setattr(writing, "write_gcode", lambda *args: write(*args).replace(b"Z-2", b"Z-3"))
    with pytest.raises(CamroundError, match="a move below the depth"):
        run([milling("recess", depth=2)])
