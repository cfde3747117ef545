import re
from pathlib import Path

import pytest

from cam_round.job.posts import POSTS
from tests.support.drawings import draw, files_in

JOB = "--tool-radius 3 --post fanuc --jobs 1 -o out/"


@pytest.fixture(autouse=True)
def parts(shop):
    for name in ("a", "b", "c"):
        draw(f"parts/{name}.dxf")


def numbers(folder="out"):
    programs = files_in(folder).items()
    return {name: int(re.search(rb"(?m)^O(\d+)", data)[1]) for name, data in programs}


@pytest.mark.parametrize("flags", ["", "--post haas", "--program-number 20"])
def test_numbers_differ_and_ignore_order_and_jobs(camround, flags):
    camround(f"parts {JOB} {flags}")
    camround(
        f"parts/c.dxf parts/b.dxf {JOB} {flags} --jobs 2 -o again/",
        str(Path("parts/a.dxf").absolute()),
    )
    assert len(set(numbers().values())) == 3
    assert files_in("again") == files_in("out")


def test_a_name_keeps_its_number_when_a_part_is_added(camround):
    camround(f"parts {JOB}")
    draw("parts/aa.dxf")
    camround(f"parts {JOB} -o again/")
    assert numbers().items() < numbers("again").items()


def test_namesakes_get_two_numbers_and_each_passes_check_alone(camround):
    draw("parts/sub/a.dxf")
    camround(f"parts {JOB}")
    assert numbers()["sub/a.nc"] == numbers()["a.nc"] + 1
    assert camround(f"parts/a.dxf {JOB} --check").status == 0
    assert camround(f"parts/sub/a.dxf {JOB} -o out/sub/ --check").status == 0


def test_a_lone_part_is_1001_unless_told(camround):
    camround(f"part.dxf {JOB} --program-number 42")
    assert numbers() == {"part.nc": 42}
    camround(f"part.dxf {JOB}")
    assert numbers() == {"part.nc": 1001}


def test_a_batch_counts_up_past_a_number_that_an_override_fixes(reported):
    Path("camround.toml").write_text('program-number = 20\n[parts."c.dxf"]\nprogram-number = 21')
    found = reported(f"parts {JOB}")
    assert numbers() == {"a.nc": 20, "b.nc": 22, "c.nc": 21}
    assert [part["settings"]["program_number"] for part in found] == [20, 22, 21]


def test_counting_past_the_controls_last_number_is_refused(camround):
    last = POSTS["fanuc"].program_numbers[-1]
    result = camround(f"parts {JOB} --program-number {last}")
    assert result.status == 2
    assert f"b.dxf would be program {last + 1}" in result.err
    assert not Path("out").exists()


def test_the_work_offset_is_taken_in_any_case(camround):
    camround(f"part.dxf {JOB} --work-offset g56")
    assert re.findall(r"G5[4-9]", Path("out/part.nc").read_text())[-1] == "G56"
    assert camround(f"part.dxf {JOB} --work-offset G53").status == 2


def test_counting_skips_the_machine_builders_numbers(camround):
    camround(f"parts {JOB} --post haas --program-number 8999")
    assert numbers() == {"a.nc": 8999, "b.nc": 10000, "c.nc": 10001}


def test_a_number_needs_a_post_that_writes_it_but_may_stand_in_the_config(camround):
    assert "does nothing" in camround(f"part.dxf {JOB} --post grbl --program-number 5").err
    Path("camround.toml").write_text("program-number = 5")
    assert camround(f"parts {JOB} --post grbl").status == 0


def test_a_rest_tools_number_must_fit_the_control(camround):
    job = f"part.dxf {JOB} --post haas --tool-number 200"
    assert camround(job).status == 0
    assert camround(f"{job} --rest-tool-radius 1").status == 2


def test_a_part_run_alone_keeps_its_place_in_the_config_files_series(camround):
    Path("camround.toml").write_text("program-number = 20")
    camround(f"parts {JOB}")
    assert camround(f"parts/c.dxf {JOB} --check").status == 0
    camround(f"parts/b.dxf {JOB}")
    assert numbers() == {"a.nc": 20, "b.nc": 21, "c.nc": 22}
    camround(f"parts/c.dxf {JOB} --program-number 10")
    assert numbers()["c.nc"] == 10
