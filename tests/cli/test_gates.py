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


@pytest.mark.parametrize("flags", ["-o nc", "-o nc --post marlin", "--post linuxcnc"])
def test_check_names_a_program_whose_drawing_is_gone_and_still_passes(camround, flags):
    for name in ("a", "lids/a", "Größe (2)"):
        draw(f"parts/{name}.dxf")
    job = f"parts --tool-radius 3 --origin -9,-9 --jobs 1 {flags}"
    folder = Path("nc" if "-o" in flags else "parts")
    camround(job)
    (folder / "by-hand.nc").write_text("(PART GONE.DXF)\nG0 X0\n")
    assert camround(f"{job} --check -q") == (0, "", "")
    Path("parts/a.dxf").unlink()
    result = camround(f"{job} --check --strict -q")
    assert result.status == 0
    [line] = result.err.splitlines()
    assert f"{folder / 'a.nc'} was made from" in line
    assert line.endswith("[orphan-output]")


def test_check_does_not_blame_parts_that_were_not_asked_for(camround):
    for name in ("parts/a", "parts/b", "parts/c", "others/d"):
        draw(f"{name}.dxf")
    camround("parts others --tool-radius 3 -o nc --jobs 1")
    Path("nc/a-deep.nc").write_bytes(Path("nc/a.nc").read_bytes())
    for inputs in ("parts", "parts/a.dxf", "others"):
        assert camround(f"{inputs} --tool-radius 3 -o nc --check -q") == (0, "", "")
    Path("parts/c.dxf").unlink()
    assert "c.nc was made" in camround("parts/a.dxf --tool-radius 3 -o nc --check").err
