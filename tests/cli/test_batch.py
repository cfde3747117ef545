import multiprocessing
import os
import shutil
import signal
from pathlib import Path

import pytest

from cam_round.cli import process_pool as workers
from tests.support.drawings import box, draw, draw_broken, files_in

BATCH = "parts --tool-radius 3"


@pytest.fixture(autouse=True)
def parts(shop):
    for size, name in enumerate(("a.dxf", "b.DXF", "lids/a.dxf", "lids/v1.2.dxf")):
        draw(f"parts/{name}", box(0, 0, 30 + size, 20))


def test_the_tree_is_mirrored_and_other_files_are_ignored(camround):
    Path("parts/notes.txt").write_text("")
    Path("parts/._a.dxf").write_text("")
    Path("parts/lids/loop").symlink_to("..")
    result = camround(f"part.dxf parts/a.dxf {BATCH} -o out --preview pictures")
    assert result.status == 0
    names = ["a", "b", "lids/a", "lids/v1.2", "part"]
    assert list(files_in("out")) == [f"{name}.nc" for name in names]
    assert list(files_in("pictures")) == [f"{name}.svg" for name in names]
    assert "[5/5]" in result.err
    assert "done: 5 parts, 5 ok" in result.err


def test_the_bytes_do_not_depend_on_how_the_work_is_shared(camround, monkeypatch):
    draw_broken("parts/broken.dxf")

    def run(jobs):
        flags = "-o out --report out/report.json --preview out/jobs.html"
        assert camround(f"{BATCH} {flags} --jobs {jobs}").status == 1
        written = files_in("out")
        shutil.rmtree("out")
        return written

    one = run(1)
    assert run(3) == one
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    assert run(2) == one
    assert camround("parts/b.DXF --tool-radius 3 -o -").out.encode() == one["b.nc"]


def test_a_bad_part_does_not_stop_the_others(reported):
    draw_broken("parts/a.dxf")
    parts = reported(f"{BATCH} missing.dxf -o out", status=1)
    assert [part["status"] for part in parts] == ["failed", "ok", "ok", "ok", "failed"]
    assert len(files_in("out")) == 3


@pytest.mark.skipif(workers.START_METHOD != "fork", reason="only a fork inherits the patch")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_killed_worker_costs_only_its_part(reported, monkeypatch, jobs):
    real = workers.work_on

    def die_on_b(task):
        if task.path.stem == "b":
            os.kill(os.getpid(), signal.SIGKILL)
        return real(task)

    monkeypatch.setattr(workers, "work_on", die_on_b)
    parts = reported(f"{BATCH} -o out --jobs {jobs} --preview pictures", status=1)
    assert [part["status"] for part in parts] == ["ok", "failed", "ok", "ok"]
    assert parts[1]["error"]["code"] == "worker-died"
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    "line",
    [
        "parts/a.dxf parts/lids/a.dxf --tool-radius 3 -o out",
        f"{BATCH} parts/lids/../lids/B.dxf -o out",
        f"{BATCH} -o one.nc",
        f"{BATCH} -o -",
        f"{BATCH} --preview one.svg",
        f"{BATCH} -o parts --format dxf",
        "empty --tool-radius 3",
    ],
)
def test_refusals_come_before_any_work(camround, line):
    Path("empty").mkdir()
    before = files_in()
    assert camround(line).status == 2
    assert files_in() == before


@pytest.mark.parametrize("flags", ["", "-o parts/out"])
def test_a_second_run_skips_its_own_dxf_output(camround, flags):
    camround(f"{BATCH} --format dxf {flags}")
    first = files_in()
    second = camround(f"{BATCH} --format dxf {flags}")
    assert second.status == 0
    assert "skipped 4 toolpath files" in second.err
    assert files_in() == first


def test_a_toolpath_given_by_itself_is_refused(camround):
    camround("part.dxf --tool-radius 3 -o path.dxf")
    result = camround("path.dxf --tool-radius 3")
    assert result.status == 1
    assert "toolpath that camround wrote" in result.err


def test_a_drawing_in_the_output_folder_is_not_replaced(camround):
    draw("elsewhere/b.dxf")
    before = files_in()
    result = camround(f"{BATCH} --format dxf -o elsewhere")
    assert result.status == 2
    assert "a drawing that camround did not write" in result.err
    assert files_in() == before


def test_the_null_device_takes_any_number_of_files(reported):
    parts = reported(f"{BATCH} --rest-tool-radius 1 -o {os.devnull}")
    assert [part["outputs"] for part in parts] == [[os.devnull]] * 4
    assert Path(os.devnull).is_char_device()
