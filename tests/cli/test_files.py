import errno
import os
import stat
from pathlib import Path

import pytest

from tests.support.drawings import draw, files_in

JOB = "part.dxf --tool-radius 3"
TWO_TOOLS = f"{JOB} --rest-tool-radius 1"


@pytest.mark.parametrize(
    ("flags", "name", "is_dxf"),
    [
        ("", "part.nc", False),
        ("--format dxf", "part.toolpath.dxf", True),
        ("-o path.DXF", "path.DXF", True),
        ("-o path.tap", "path.tap", False),
        ("-o path.txt --format nc", "path.txt", False),
        ("-o out", "out/part.nc", False),
        ("-o out/v1.2/ --format dxf", "out/v1.2/part.dxf", True),
    ],
)
def test_the_name_and_format_of_the_output(camround, flags, name, is_dxf):
    assert camround(f"{JOB} {flags}").status == 0
    assert set(files_in()) == {"part.dxf", name}
    assert (b"LWPOLYLINE" in Path(name).read_bytes()) == is_dxf


def test_standard_output_holds_the_program_and_nothing_else(camround):
    piped = camround(f"{JOB} -o -")
    assert list(files_in()) == ["part.dxf"]
    camround(JOB)
    assert piped.out == Path("part.nc").read_text()


@pytest.mark.parametrize(
    "flags",
    [
        "-o part.dxf",
        "-o ./sub/../PART.DXF",
        "-o . --format dxf",
        "-o soft.nc",
        "-o hard.nc",
        "--report hard.nc",
        "--preview soft.svg",
        "-o a.nc --report A.NC",
        "--preview a.html --report a.html",
        "--rest-tool-radius 1 --report part-T2.nc",
        "-o - --report -",
        "--report camround.toml",
    ],
)
def test_nothing_replaces_an_input_or_another_output(camround, flags):
    Path("sub").mkdir()
    Path("camround.toml").write_text("depth = 2")
    Path("soft.nc").symlink_to("part.dxf")
    Path("soft.svg").symlink_to("part.dxf")
    Path("hard.nc").hardlink_to("part.dxf")
    before = files_in()
    result = camround(f"{JOB} {flags}")
    assert result.status == 2
    assert "would" in result.err
    assert files_in() == before


@pytest.mark.parametrize(
    ("output", "said"),
    [
        ("missing/a.nc", "folder does not exist"),
        ("part.dxf/a.nc", "a file stands where"),
        ("part.dxf/sub/", "a file stands where"),
        ("folder.nc", "it is a folder"),
        ("locked.nc", "permission is denied"),
        ("x" * 300 + ".nc", "too long"),
    ],
)
def test_an_output_that_cannot_be_written(camround, output, said):
    Path("folder.nc").mkdir()
    Path("locked.nc").write_text("proven")
    Path("locked.nc").chmod(0o444)
    before = files_in()
    result = camround(f"{JOB} -o {output} --preview part.svg")
    assert result.status == 1
    assert said in result.err
    assert result.err.count("\n") == 1
    assert files_in() == before


def test_a_report_that_cannot_be_written_fails_the_call(camround):
    result = camround(f"{JOB} --report part.dxf/report.json")
    assert result.status == 1
    assert "cannot write part.dxf/report.json" in result.err


def test_new_files_follow_the_umask_and_old_ones_keep_their_mode(camround):
    before = os.umask(0o027)
    try:
        camround(JOB)
        assert stat.S_IMODE(Path("part.nc").stat().st_mode) == 0o640
        Path("part.nc").chmod(0o664)
        camround(f"{JOB} --depth 2")
        assert stat.S_IMODE(Path("part.nc").stat().st_mode) == 0o664
    finally:
        os.umask(before)


def test_a_link_is_written_through(camround):
    Path("share").mkdir()
    Path("part.nc").symlink_to("share/job.nc")
    camround(JOB)
    assert Path("part.nc").is_symlink()
    assert "G21" in Path("share/job.nc").read_text()


def test_a_fifo_is_written_to_and_not_replaced(camround):
    os.mkfifo("feed")
    reader = os.open("feed", os.O_RDONLY | os.O_NONBLOCK)
    assert camround(f"{JOB} -o feed").status == 0
    assert b"G21" in os.read(reader, 1 << 16)
    os.close(reader)
    assert Path("feed").is_fifo()


def test_a_post_without_a_changer_gets_a_file_for_each_tool(reported):
    assert reported(f"{TWO_TOOLS} --tool-number 4")[0]["outputs"] == ["part-T4.nc", "part-T5.nc"]
    assert set(files_in()) == {"part.dxf", "part-T4.nc", "part-T5.nc", "report.json"}
    assert reported(f"{TWO_TOOLS} --post haas")[0]["outputs"] == ["part.nc"]


def test_a_file_left_by_another_choice_of_tools_is_pointed_out(camround):
    camround(JOB)
    assert "part.nc is from an earlier run" in camround(TWO_TOOLS).err


@pytest.mark.parametrize("has_old_files", [False, True])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_the_files_of_a_part_are_written_all_or_none(camround, monkeypatch, step, has_old_files):
    if has_old_files:
        camround(f"{TWO_TOOLS} --depth 2")
    before, real, calls = files_in(), getattr(os, step), []

    def fail_the_second(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "")
        return real(*arguments)

    monkeypatch.setattr(os, step, fail_the_second)
    result = camround(TWO_TOOLS)
    assert result.status == 1
    assert "part-T2.nc: the disk is full" in result.err
    assert files_in() == before


def test_an_interrupt_while_writing_leaves_no_partial_file(camround, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    assert camround(JOB).status == 130
    assert list(files_in()) == ["part.dxf"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("[bold]a [b] <i>:smile: &.dxf", "[bold]a [b] <i>:smile: &.dxf"),
        ("Größe 图.DXF", "Größe 图.DXF"),
        ("a\x1b[2Jb\n.dxf", "a\\x1b[2Jb\\x0a.dxf"),
        ("n" * 250 + ".dxf", "n" * 250),
    ],
)
def test_odd_names_stay_text(camround, name, shown):
    draw(name)
    result = camround("--tool-radius 3", name)
    assert result.status == 0
    assert shown in result.err
    assert Path(name).with_suffix(".nc").exists()
