"""Test the exit statuses and codes of release 0.1, on which users' scripts depend."""

import subprocess
import sys
from pathlib import Path

import pytest

import cam_round
from cam_round import Settings, SettingsError, make_toolpath
from tests.end_to_end.drawings import RECTANGLE, box, circle, corners, draw, line, polyline
from tests.end_to_end.released.checks import assert_holds, codes, files_written

JOB = "part.dxf --tool-radius 3"
BROKEN = polyline([*corners(20, 10, 20, 20), (20, 10.2)], closed=False)
NOTE = line(70, 0, 90, 5, layer="notes")


@pytest.mark.parametrize(
    "arguments",
    [
        "part.dxf",
        "empty --tool-radius 3",
        f"{JOB} --no-such-flag",
        f"{JOB} --feed nan",
        f"{JOB} --entry plunge --ramp-angle 5",
        f"{JOB} --post fanuc --tolerance 0.0001",
        f"{JOB} -o part.dxf",
    ],
)
def test_wrong_usage_exits_2_and_writes_nothing(camround, arguments):
    Path("empty").mkdir()
    status, out, err = camround(arguments)
    assert (status, out, files_written()) == (2, "", set())
    assert err


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ("bad-setting", {"depth": -1}),
        ("bad-setting", {"post": "nothing"}),
        ("unused-option", {"tabs": 2}),
        ("unused-option", {"miter_limit": 9}),
        ("unused-option", {"stepover": 1}),
        ("unused-option", {"max_engagement": 90}),
        ("unused-option", {"cut": "part", "tab_width": 3}),
        ("engagement-unreachable", {"radial_depth": 3, "max_engagement": 60}),
    ],
)
def test_senseless_settings_exit_2_and_have_a_code(camround, code, values):
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in values.items())
    assert camround(f"{JOB} {flags}").status == 2
    with pytest.raises(SettingsError) as refusal:
        make_toolpath("part.dxf", Settings(tool_radius=3, **values))
    assert refusal.value.code == code


@pytest.mark.parametrize("text", ["dept = 3", "version = 999", "depth = ", "[parts.a]\njobs = 1"])
def test_a_wrong_config_file_exits_2(camround, text):
    Path("camround.toml").write_text(text)
    status, _, err = camround(JOB)
    assert status == 2
    assert "camround.toml" in err
    assert camround(f"{JOB} --no-config").status == 0


OVERSHOT = [line(-20, 0, 80, 0), line(60, -20, 60, 60), line(80, 40, -20, 40), line(0, 60, 0, -20)]
ERRORS = [
    ("nothing-to-cut", [box(0, 0, 4, 4)], ""),
    ("no-closed-loop", [NOTE], ""),
    ("open-loop", [RECTANGLE, BROKEN], ""),
    ("untrimmed-loop", OVERSHOT, ""),
    ("loops-cross", [RECTANGLE, box(30, 20, 60, 40)], ""),
    ("no-such-layer", [RECTANGLE], "--layer nothing"),
    ("not-finite", [RECTANGLE, circle(20, 20, "nan")], ""),
    ("missing-block", [RECTANGLE, [0, "INSERT", 8, "0", 2, "lost", 10, 0, 20, 0]], ""),
    ("unlikely-units", [box(0, 0, 0.06, 0.04)], ""),
    ("out-of-range", [box(500_000, 0, 60, 40)], "--post fanuc"),
]


@pytest.mark.parametrize(("code", "entities", "flags"), ERRORS, ids=[row[0] for row in ERRORS])
def test_a_refused_part_exits_1_with_its_code(reported, code, entities, flags):
    draw("part.dxf", *entities)
    part = reported(f"{JOB} {flags}", status=1)
    assert part["error"]["code"] == code
    assert_holds(part, {"status": "failed", "output": None, "outputs": []})
    assert files_written() == {"report.json"}


@pytest.mark.parametrize(
    ("code", "damage"),
    [
        ("missing-file", Path.unlink),
        ("empty-file", lambda path: path.write_text("")),
        ("not-dxf", lambda path: path.write_text("%PDF-1.4")),
        ("truncated-file", lambda path: path.write_text(path.read_text()[:200])),
        (
            "toolpath-input",
            lambda path: path.write_bytes(
                make_toolpath(path, Settings(tool_radius=3), format="dxf").data
            ),
        ),
    ],
)
def test_an_unusable_file_exits_1_with_its_code(camround, code, damage):
    damage(Path("part.dxf"))
    status, _, err = camround(JOB)
    assert status == 1
    assert f"[{code}]" in err


DEAD_END = [(0, 0), (30, 0), (30, 10), (50, 10), (50, 17), (30, 17), (30, 30), (0, 30)]
WARNINGS = [
    ("open-geometry", [RECTANGLE, NOTE], ""),
    ("no-such-layer", [RECTANGLE], "--skip-layer nothing"),
    ("shared-edge", [RECTANGLE, box(60, 0, 20, 40)], ""),
    ("dashed-outline", [box(0, 0, 60, 40, extra=(6, "DASHED"))], ""),
    ("off-plane", [RECTANGLE, [*circle(90, 20, 10), 30, 5]], ""),
    ("empty-arc", [RECTANGLE, [0, "ARC", 8, "0", 10, 9, 20, 9, 40, 2, 50, 30, 51, 30]], ""),
    ("unsupported-entity", [RECTANGLE, [0, "3DFACE", 8, "0", 11, 5, 21, 0, 12, 5, 22, 5]], ""),
    ("pocket-not-cut", [RECTANGLE, circle(80, 20, 2)], ""),
    ("tight-spot-skipped", [polyline(DEAD_END)], ""),
    ("part-not-separated", [RECTANGLE, box(62, 0, 20, 40)], "--cut part"),
    ("tool-not-used", [circle(0, 0, 20)], "--rest-tool-radius 1"),
    ("tabs-do-not-fit", [box(0, 0, 10, 10)], "--cut part --tabs 20"),
    ("plunged-entry", [circle(0, 0, 3.04)], "--turn-radius 0"),
    ("mist-not-standard", [RECTANGLE], "--coolant mist --post grbl"),
    (
        "engagement-exceeded",
        [circle(0, 0, 4)],
        "--radial-depth 0.5 --max-engagement 68 --entry plunge",
    ),
]


@pytest.mark.parametrize(("code", "entities", "flags"), WARNINGS, ids=[row[0] for row in WARNINGS])
def test_a_warning_keeps_its_code_and_the_part_is_written(reported, code, entities, flags):
    draw("part.dxf", *entities)
    part = reported(f"{JOB} {flags}")
    assert code in codes(part["warnings"])
    assert Path(part["output"]).is_file()


def test_a_file_from_other_tools_is_a_warning(reported):
    reported(JOB)
    assert codes(reported(f"{JOB} --rest-tool-radius 1")["warnings"]) == ["stale-output"]


def test_an_output_that_cannot_be_written_fails_the_part(reported):
    Path("out/part.nc").mkdir(parents=True)
    assert reported(f"{JOB} -o out/", status=1)["error"]["code"] == "cannot-write"


def test_strict_exits_3_and_still_writes(reported):
    assert reported(f"{JOB} --strict")["failed_gates"] == []
    Path("part.nc").unlink()
    draw("part.dxf", RECTANGLE, units=0)
    part = reported(f"{JOB} --strict", status=3)
    assert codes(part["warnings"]) == ["units-assumed"]
    assert codes(part["failed_gates"]) == ["has-warnings"]
    assert (part["status"], part["drawing"]["units_source"]) == ("ok", "assumed")
    assert Path("part.nc").exists()


@pytest.mark.parametrize(
    ("over", "under"), [("14", "13"), ("0.6%", "0.5%"), ("0.03in2", "0.02in2")]
)
def test_max_leftover(reported, over, under):
    reported(f"{JOB} --max-leftover {over}")
    part = reported(f"{JOB} --max-leftover {under}", status=3)
    assert codes(part["failed_gates"]) == ["too-much-leftover"]


def test_check_compares_and_never_writes(reported):
    assert codes(reported(f"{JOB} --check", status=3)["failed_gates"]) == ["output-missing"]
    assert not Path("part.nc").exists()
    reported(JOB)
    written = Path("part.nc").read_bytes()
    reported(f"{JOB} --check")
    part = reported(f"{JOB} --depth 2 --check", status=3)
    assert codes(part["failed_gates"]) == ["output-differs"]
    assert Path("part.nc").read_bytes() == written


def test_a_failed_part_outranks_a_gate_and_stops_no_other(monkeypatch):
    draw("broken.dxf", RECTANGLE, BROKEN)
    monkeypatch.setenv("PYTHONPATH", str(Path(cam_round.__file__).parents[1]))
    arguments = f"-m cam_round broken.dxf {JOB} --max-leftover 1 --jobs 2"
    done = subprocess.run([sys.executable, *arguments.split()], capture_output=True)
    assert (done.returncode, done.stdout) == (1, b"")
    assert files_written() == {"broken.dxf", "part.nc"}
