"""Programs through LinuxCNC's own interpreter, whose moves must be the planned ones."""

import dataclasses
import functools
import re
from pathlib import Path

import pytest

from cam_round.geometry.path import circle
from cam_round.job.posts import POSTS
from cam_round.job.settings import Settings
from tests.support import operations
from tests.support.control import assert_follows, canonical_moves, interpret
from tests.support.jobs import ELL, ISLANDS, RECTANGLE, box, job_for, noisy, pocket, text_of
from tools.fuzz.stock import planned_job, read_with, with_files

SAMPLES = sorted((Path(__file__).parents[2] / "sample_pockets").glob("*.dxf"))
# rs274 prints four decimals, which in inches is up to 0.0018 mm off for an end and a centre.
ERRORS = {"mm": 0.001, "in": 0.008}
KINDS = {
    "miter": ((ELL,), {"miter": True, "conventional": True, "edge_feed": True}),
    "plunge": ((ISLANDS,), {"entry": "plunge", "coolant": "flood"}),
    "clearing": ((ISLANDS,), {"clear": True}),
    "rest": ((ELL,), {"rest_tool_radii": (1.5, 0.5)}),
    "tabs": ((ISLANDS,), {"cut": "part", "tabs": 4}),
    "noise": ((noisy(1),), {}),
    "tight": (
        (pocket(circle(0j, 3)), pocket(circle(20j, 3.4)), pocket(box(30, 6, 10))),
        {"tight_spots": "slow"},
    ),
}


@functools.cache
def sample_job(path):
    settings = Settings(tool_radius=3, depth=2, step_down=1)
    return planned_job(read_with(path, settings).faces, settings, path.name)


def assert_runs_as_planned(job, folder):
    files = with_files(job, "nc").files.values()
    steps = [step for file in files for step in interpret(file.decode(), folder)[0]]
    moves = [move for program in job.toolpaths for move in program.moves]
    assert_follows(steps, moves, ERRORS[job.settings.units])
    assert max(step.feed for step in steps) == pytest.approx(max(m.feed for m in moves), rel=1e-3)


def test_there_are_samples():
    assert len(SAMPLES) >= 8


@pytest.mark.parametrize("post", ["generic", "linuxcnc", "grbl"])
@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_every_sample_runs_as_planned(sample, units, post, tmp_path):
    job = sample_job(sample)
    settings = dataclasses.replace(job.settings, post=post, units=units)
    assert_runs_as_planned(dataclasses.replace(job, settings=settings), tmp_path)


@pytest.mark.parametrize("post", ["generic", "linuxcnc"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_program_runs_as_planned(kind, post, tmp_path):
    pockets, options = KINDS[kind]
    assert_runs_as_planned(job_for(*pockets, post=post, depth=4, step_down=2, **options), tmp_path)


@pytest.mark.parametrize("post", [name for name in POSTS if name != "marlin"])
@pytest.mark.parametrize("units", ["mm", "in"])
def test_every_post_but_marlin_is_accepted(post, units, tmp_path):
    options = {"rest_tool_radii": (1,), "work_offset": "G57", "coolant": "flood"}
    job = job_for(ELL, post=post, units=units, **options)
    runs = [interpret(file.decode(), tmp_path) for file in with_files(job, "nc").files.values()]
    moves = [move for program in job.toolpaths for move in program.moves if move.feed]
    assert_follows([step for steps, _ in runs for step in steps], moves, 2 * ERRORS[units])
    output = "".join(printed for _, printed in runs)
    assert output.count("START_SPINDLE_CLOCKWISE") == 2
    assert output.count("CHANGE_TOOL") == 2 * POSTS[post].tool_changer
    assert "SET_G5X_OFFSET(4," in output


@pytest.mark.parametrize("post", ["linuxcnc", "fanuc", "haas", "mach"])
def test_a_changer_crosses_the_table_at_the_top_of_its_travel(post, tmp_path):
    text = text_of(job_for(RECTANGLE, post=post, rest_tool_radii=(1,)))
    # Work zero goes 300 mm under the machine's, which rs274 then reports as Z300.
    text = text.replace("G21\n", "G21\nG10 L2 P1 Z-300\n")
    _, output = interpret(text, tmp_path)
    before, *tools = [canonical_moves(part) for part in output.split("CHANGE_TOOL")]
    assert [steps[-1].end_z for steps in (before, *tools)] == [300, 300, 300]
    for crossing, lowering, *_ in tools:
        assert (crossing.end_z, lowering.end_z, lowering.length) == (300, 5, 0)


@pytest.mark.parametrize("post", ["generic", "linuxcnc", "grbl"])
def test_the_spindle_has_three_seconds_before_each_tools_first_cut(post, tmp_path):
    files = with_files(job_for(RECTANGLE, post=post, rest_tool_radii=(1,)), "nc").files.values()
    output = "".join(interpret(file.decode(), tmp_path)[1] for file in files)
    waits = re.findall(r"START_SPINDLE_CLOCKWISE.*?_FEED\(", output, re.S)
    assert ["DWELL(3.0000)" in wait for wait in waits] == [True, True]


@pytest.mark.parametrize("name", ["MSG,hello", "py,print(1)", "ABORT,x", "a)(DEBUG,b"])
def test_a_name_is_only_a_comment(name, tmp_path):
    _, output = interpret(text_of(job_for(RECTANGLE, post="linuxcnc", name=name)), tmp_path)
    assert 'COMMENT("Part ' in output
    assert "MESSAGE" not in output


@pytest.mark.parametrize("post", [name for name in POSTS if name != "marlin"])
@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize("kind", operations.KINDS)
def test_every_kind_of_operation_runs_as_planned(kind, units, post, tmp_path):
    _, result = operations.made(kind, post, units)
    runs = [interpret(file.decode(), tmp_path) for file in result.files.values()]
    steps = [step for each, _ in runs for step in each]
    moves = [move for toolpath in result.toolpaths for move in toolpath.moves if move.feed]
    assert_follows(steps, moves, 2 * ERRORS[units])
    assert min(step.end_z for step in steps) == pytest.approx(min(m.end_z for m in moves), abs=0.01)
    assert not [step for step in steps if not step.code and step.length and step.start_z < 0]
    assert "MESSAGE" not in "".join(printed for _, printed in runs)
