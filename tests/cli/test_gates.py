from pathlib import Path

import pytest

from tests.support.drawings import RECTANGLE, box, draw, draw_broken, files_in

JOB = "part.dxf --tool-radius 3"


def gates(parts):
    return [gate["code"] for part in parts for gate in part["failed_gates"]]


def test_check_compares_and_never_writes(camround, reported):
    assert gates(reported(f"{JOB} -o out/ --check", status=3)) == ["output-missing"]
    assert not Path("out").exists()
    camround(f"{JOB} -o out/")
    written = files_in("out")
    assert gates(reported(f"{JOB} -o out/ --check")) == []
    assert gates(reported(f"{JOB} -o out/ --check --depth 2", status=3)) == ["output-differs"]
    assert files_in("out") == written


def test_check_sees_an_addition_to_the_second_tools_file(camround):
    camround(f"{JOB} --rest-tool-radius 1")
    with Path("part-T2.nc").open("a") as file:
        file.write("\n")
    result = camround(f"{JOB} --rest-tool-radius 1 --check -q")
    assert result.status == 3
    assert "part-T2.nc differs" in result.err
    assert "part-T1.nc" not in result.err


def test_strict_fails_on_a_warning_but_the_part_is_written(reported):
    assert gates(reported(f"{JOB} --strict")) == []
    draw("small.dxf", RECTANGLE, box(70, 0, 2, 2))
    parts = reported("small.dxf --tool-radius 3 --strict", status=3)
    assert gates(parts) == ["has-warnings"]
    assert parts[0]["status"] == "ok"
    assert Path("small.nc").exists()


@pytest.mark.parametrize(
    ("limit", "status"), [("13.74", 0), ("13.73", 3), ("0.58%", 0), ("0.57%", 3), ("0", 3)]
)
def test_max_leftover(camround, limit, status):
    assert camround(f"{JOB} --max-leftover {limit}").status == status


def test_max_leftover_is_square_millimetres_in_an_inch_job_too(camround):
    assert camround("part.dxf --tool-radius 3mm --units in --max-leftover 13").status == 3


def test_a_failed_part_outranks_a_failed_gate(camround):
    draw_broken("broken.dxf")
    assert camround(f"broken.dxf {JOB} --max-leftover 0").status == 1
