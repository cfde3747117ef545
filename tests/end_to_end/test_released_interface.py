"""The interface of commit 588bb3f, on which users' scripts depend.

Later changes may extend this file and released/, but never weaken them. Nothing here pins the
moves, the wording of a message or the version number.
"""

import dataclasses
import inspect
import json
import math
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import jsonschema
import pytest
from pytest import approx

import cam_round
from cam_round import CamroundError, Notice, Result, Settings, SettingsError, make_toolpath
from tests.end_to_end.drawings import RECTANGLE, box, circle, corners, draw, line, polyline
from tools.gcode_reader import read

RELEASED = Path(__file__).parent / "released"
JOB = "part.dxf --tool-radius 3"
CORNERS = 4**2 * (4 - math.pi)  # what that job leaves of the rectangle
BROKEN = polyline([*corners(20, 10, 20, 20), (20, 10.2)], closed=False)
NOTE = line(70, 0, 90, 5, layer="notes")

# fmt: off
DEFAULTS = {
    "turn_radius": None, "miter": False, "miter_limit": None, "leave": 0, "tolerance": 0.01,
    "radial_depth": None, "max_engagement": None, "max_accel": None, "edge_feed": False,
    "layers": (), "skip_layers": (), "drawing_units": None, "gap": 0.01, "overlaps": "error",
    "origin": "drawing", "cut": "pocket", "clear": False, "stepover": None, "rest_tool_radii": (),
    "tight_spots": "skip", "tabs": 0, "tab_width": None, "tab_height": None, "depth": 1,
    "step_down": None, "feed": 600, "plunge_feed": None, "rpm": 10000, "safe_z": 5,
    "conventional": False, "entry": "ramp", "ramp_angle": 3, "tool_number": 1, "coolant": "off",
    "post": "generic", "units": "mm",
}
IN_FORCE = {
    **DEFAULTS, "tool_radius": 3, "turn_radius": 1, "turn_radius_source": "default",
    "miter_limit": 6, "layers": [], "skip_layers": [], "stepover": 2.4, "rest_tool_radii": [],
    "tab_width": 6, "tab_height": 1 / 3, "step_down": 3, "plunge_feed": 200,
}
# fmt: on


@pytest.fixture(scope="module")
def schema():
    [path] = Path(cam_round.__file__).parent.rglob("report.schema.json")
    return jsonschema.Draft202012Validator(json.loads(path.read_text()))


@pytest.fixture
def reported(camround):
    """Run a command line, and give the first part of its report."""

    def run(arguments, status=0):
        result = camround(f"{arguments} --report report.json")
        assert result.status == status, result.err
        return json.loads(Path("report.json").read_text())["parts"][0]

    return run


def assert_holds(found, expected):
    """Keys may be added, and numbers may differ in their last digits."""
    for key, value in expected.items():
        if isinstance(value, bool) or value is None:
            assert found[key] is value, key
        else:
            assert found[key] == (approx(value, abs=1e-5) if value else value), key


def codes(entries):
    return [entry["code"] for entry in entries]


def files_written():
    paths = (path.as_posix() for path in Path().rglob("*") if path.is_file())
    return {path for path in paths if not path.endswith(("part.dxf", "camround.toml"))}


# Flags

FLAGS = {
    "": IN_FORCE,
    "--turn-radius 2": {"turn_radius": 2, "turn_radius_source": "turn-radius"},
    "--turn-radius 0": {"turn_radius": 0},
    "--miter --miter-limit 9": {"miter": True, "miter_limit": 9},
    "--leave 0.2 --tolerance 0.05 --gap 0.1": {"leave": 0.2, "tolerance": 0.05, "gap": 0.1},
    "--radial-depth 1 --max-engagement 90": {
        "radial_depth": 1,
        "max_engagement": 90,
        "turn_radius": 1.25,
        "turn_radius_source": "max-engagement",
    },
    "--max-accel 50": {"max_accel": 50, "turn_radius": 2, "turn_radius_source": "max-accel"},
    "--max-accel 2in/s2": {"max_accel": 50.8},
    "--max-accel 50mm/s2 --edge-feed": {"max_accel": 50, "edge_feed": True},
    "--layer 0 --layer '[0-9]' --skip-layer a --skip-layer 'b*'": {
        "layers": ["0", "[0-9]"],
        "skip_layers": ["a", "b*"],
    },
    "--overlaps union --tight-spots slow": {"overlaps": "union", "tight_spots": "slow"},
    "--overlaps error --tight-spots skip --cut pocket --coolant off --origin drawing": IN_FORCE,
    "--clear --stepover 3": {"clear": True, "stepover": 3},
    "--clear --stepover 75%": {"stepover": 4.5},
    "--rest-tool-radius 2 --rest-tool-radius 1": {"rest_tool_radii": [2, 1]},
    "--cut part --tabs 2 --tab-width 4 --tab-height 0.5": {
        "cut": "part",
        "tabs": 2,
        "tab_width": 4,
        "tab_height": 0.5,
    },
    "--cut part --tabs 2 --depth 9": {"tab_width": 6, "tab_height": 2},
    "--depth 4 --step-down 2 --safe-z 9": {"depth": 4, "step_down": 2, "safe_z": 9},
    "--depth 1/8in --step-down 0.2cm --safe-z 1-1/4in --leave '1/64\"' --gap 0.1mm": {
        "depth": 3.175,
        "step_down": 2,
        "safe_z": 31.75,
        "leave": 25.4 / 64,
        "gap": 0.1,
    },
    "--feed 900 --rpm 8000": {"feed": 900, "plunge_feed": 300, "rpm": 8000},
    "--feed 20ipm --plunge-feed 5in/min": {"feed": 508, "plunge_feed": 127},
    "--plunge-feed 50mm/min --conventional": {"plunge_feed": 50, "conventional": True},
    "--entry plunge --coolant flood": {"entry": "plunge", "coolant": "flood"},
    "--entry ramp --ramp-angle 10 --tool-number 7": {"ramp_angle": 10, "tool_number": 7},
    "--coolant mist --post linuxcnc": {"coolant": "mist", "post": "linuxcnc"},
    **{f"--post {post}": {"post": post} for post in ("generic", "grbl", "fanuc", "haas", "mach")},
}


@pytest.mark.parametrize("flags", FLAGS)
def test_flags_set_the_values_in_force(reported, flags):
    assert_holds(reported(f"{JOB} {flags}")["settings"], FLAGS[flags])


def test_bare_numbers_follow_the_units_and_defaults_keep_their_size(reported):
    part = reported("part.dxf --tool-diameter 0.25 --units in --feed 20")
    assert_holds(part["settings"], {"tool_radius": 3.175, "feed": 508, "depth": 1, "units": "in"})
    assert read(Path("part.nc").read_bytes()).unit == 25.4


@pytest.mark.parametrize(("units", "size"), [("mm", 1), ("cm", 10), ("in", 25.4), ("m", 1000)])
def test_drawing_units(reported, units, size):
    draw("part.dxf", box(0, 0, 60 / size, 40 / size), units=0)
    expected = {"units": units, "units_source": "option", "box_mm": [0, 0, 60, 40]}
    assert_holds(reported(f"{JOB} --drawing-units {units}")["drawing"], expected)


@pytest.mark.parametrize(
    ("origin", "left", "bottom"), [("drawing", 10, 5), ("lower-left", 0, 0), ("center", -30, -20)]
)
def test_origin_is_taken_from_the_layers_that_are_read(reported, origin, left, bottom):
    draw("part.dxf", box(10, 5, 60, 40, layer="Cut"), box(-90, -90, 20, 20, layer="other"))
    part = reported(f"{JOB} --layer CUT --origin {origin} --strict")
    assert part["drawing"]["box_mm"] == [left, bottom, left + 60, bottom + 40]
    ends = [move.end for move in read(Path("part.nc").read_bytes()).cuts]
    assert min(end.real for end in ends) == approx(left + 3)
    assert min(end.imag for end in ends) == approx(bottom + 3)


@pytest.mark.parametrize("switch", ["miter", "edge-feed", "clear", "conventional"])
def test_no_form_undoes_a_switch(reported, switch):
    Path("camround.toml").write_text(f"{switch} = true")
    assert reported(JOB)["settings"][switch.replace("-", "_")] is True
    assert_holds(reported(f"{JOB} --no-{switch}")["settings"], IN_FORCE)


def test_no_forms_and_empty_paths_undo_the_options_of_a_run(camround):
    draw("part.dxf", RECTANGLE, units=0)
    Path("camround.toml").write_text(
        "check = true\nstrict = true\nquiet = true\nmax-leftover = 1\njobs = 1\nformat = 'dxf'\n"
        "output = 'out/'\npreview = 'a.svg'\nreport = 'a.json'"
    )
    result = camround(
        f"{JOB} --no-check --no-strict --no-quiet --max-leftover none --jobs none --format none "
        "--output '' --preview '' --report ''"
    )
    assert result.status == 0
    assert "part.nc" in result.err
    assert files_written() == {"part.nc"}


def test_none_undoes_each_value_of_the_config_file(reported):
    # fmt: off
    values = {
        "turn-radius": 2, "miter-limit": 9, "leave": 0.2, "tolerance": 0.05, "radial-depth": 1,
        "max-engagement": 90, "max-accel": 50, "drawing-units": "cm", "gap": 0.1,
        "overlaps": "union", "origin": "center", "cut": "part", "stepover": 1,
        "rest-tool-radius": [1], "tight-spots": "slow", "tabs": 2, "tab-width": 3, "tab-height": 1,
        "depth": 4, "step-down": 1, "feed": 100, "plunge-feed": 10, "rpm": 500, "safe-z": 9,
        "entry": "plunge", "ramp-angle": 9, "tool-number": 5, "coolant": "flood", "post": "haas",
        "units": "in",
    }
    # fmt: on
    keys = {**values, "layer": ["a"], "skip-layer": ["0"]}
    Path("camround.toml").write_text("".join(f"{key} = {keys[key]!r}\n" for key in keys))
    flags = " ".join(f"--{key} none" for key in values)
    part = reported(f"part.dxf --tool-radius 3mm {flags} --layer '' --skip-layer ''")
    assert_holds(part["settings"], IN_FORCE)


@pytest.mark.parametrize("flag", ["-q", "--quiet"])
def test_quiet_prints_nothing_for_a_good_part(camround, flag):
    assert camround(f"{JOB} {flag}") == (0, "", "")


def test_help_and_version(camround):
    for flag in ("-h", "--help"):
        status, out, _ = camround(flag)
        assert status == 0
        assert "--tool-radius" in out
    assert camround("--version")[:2] == (0, f"camround {cam_round.__version__}\n")


# Exit statuses and codes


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


# Files

NAMES = {
    "": {"part.nc"},
    "--format dxf": {"part.toolpath.dxf"},
    "-o out": {"out/part.nc"},
    "--output out/ --format nc": {"out/part.nc"},
    **{f"-o a.{ending}": {f"a.{ending}"} for ending in ("nc", "ngc", "gcode", "tap", "dxf")},
    "--rest-tool-radius 1": {"part-T1.nc", "part-T2.nc"},
    "--rest-tool-radius 1 --post grbl --tool-number 4 -o a.tap": {"a-T4.tap", "a-T5.tap"},
    "--rest-tool-radius 1 --format dxf": {"part.toolpath.dxf"},
    **{
        f"--rest-tool-radius 1 --post {post}": {"part.nc"}
        for post in ("linuxcnc", "fanuc", "haas", "mach")
    },
    "--preview a.svg": {"part.nc", "a.svg"},
    "--preview pictures/": {"part.nc", "pictures/part.svg"},
    "--preview review/a.html --report review/a.json": {"part.nc", "review/a.html", "review/a.json"},
}


@pytest.mark.parametrize("flags", NAMES)
def test_names_of_the_outputs(camround, flags):
    assert camround(f"{JOB} {flags}")[:2] == (0, "")
    assert files_written() == NAMES[flags]


def test_a_folder_is_mirrored(camround):
    draw("parts/a.DXF", RECTANGLE)
    draw("parts/lids/b.dxf", RECTANGLE)
    draw("parts/.hidden.dxf", RECTANGLE)
    assert camround("parts --tool-radius 3 -o out/ --jobs 1").status == 0
    assert {path for path in files_written() if "parts/" not in path} == {
        "out/a.nc",
        "out/lids/b.nc",
    }


def test_a_dash_is_standard_output(camround):
    status, out, _ = camround(f"{JOB} -o -")
    assert (status, files_written()) == (0, set())
    assert out.encode() == make_toolpath("part.dxf", Settings(tool_radius=3)).data
    assert json.loads(camround(f"{JOB} --report -").out)["schema"] == 1
    assert ElementTree.fromstring(camround(f"{JOB} --preview -").out).tag.endswith("svg")


@pytest.mark.parametrize(
    ("flags", "layers"),
    [
        ("", {"TOOLPATH"}),
        ("--clear --tight-spots slow", {"TOOLPATH", "CLEARING", "TIGHT"}),
        ("--rest-tool-radius 1 --tool-number 4", {"TOOLPATH", "REST_T5"}),
        ("--rest-tool-radius 1 --cut part", {"TOOLPATH"}),
        ("--rest-tool-radius 1 --cut part", {"TOOLPATH", "REST_T2", "TOOLPATH_T2"}),
    ],
)
def test_layers_of_the_toolpath_dxf(camround, flags, layers):
    window = [box(10, 10, 20, 20)] if "REST_T2" in layers else []
    draw("part.dxf", RECTANGLE, circle(80, 20, 3.5), *window)
    assert camround(f"{JOB} {flags} -o path.dxf").status == 0
    found = {entity.dxf.layer for entity in ezdxf.readfile("path.dxf").modelspace()}
    assert found - {"LEFTOVER"} == {"POCKET", *layers}


@pytest.mark.parametrize(("units", "code", "size"), [("mm", 4, 1), ("in", 1, 25.4)])
def test_the_toolpath_dxf_holds_the_exact_pass(camround, units, code, size):
    assert camround(f"part.dxf --tool-radius 3mm --units {units} -o path.dxf").status == 0
    document = ezdxf.readfile("path.dxf")
    assert (document.dxfversion, document.header["$INSUNITS"]) == ("AC1015", code)
    assert len(document.modelspace().query("*[layer=='LEFTOVER']")) == 4
    [wall] = document.modelspace().query("LWPOLYLINE[layer=='TOOLPATH']")
    xs, ys, bulges = zip(*wall.get_points("xyb"), strict=True)
    assert wall.closed
    assert [size * edge for edge in (min(xs), min(ys), max(xs), max(ys))] == approx([3, 3, 57, 37])
    assert sum(4 * math.atan(bulge) for bulge in bulges) == approx(math.tau)  # climb milling


# The config file


def test_the_stored_config_file_keeps_its_meaning(camround):
    shutil.copy(RELEASED / "camround.toml", ".")
    names = ["plain", "trays/a", "trays/inch", "lids/LID-1", "finish"]
    for name in names:
        draw(f"{name}.dxf", box(5, 5, 30, 20), NOTE)
    Path("part.dxf").unlink()
    assert camround(".") == (0, "", "")
    parts = json.loads(Path("report.json").read_text())["parts"]
    found = {Path(part["input"]).stem: part["settings"] for part in parts}
    # fmt: off
    top = {
        "tool_radius": 3.175, "turn_radius": 1.5, "miter": True, "miter_limit": 7, "leave": 0.1,
        "tolerance": 0.02, "edge_feed": True, "layers": ["*"], "skip_layers": ["note*"],
        "drawing_units": "mm", "gap": 0.05, "overlaps": "union", "origin": "lower-left",
        "tight_spots": "slow", "depth": 4, "step_down": 2, "feed": 900, "plunge_feed": 254,
        "rpm": 12000, "safe_z": 8, "conventional": True, "entry": "ramp", "ramp_angle": 5,
        "tool_number": 4, "coolant": "flood", "post": "linuxcnc", "units": "mm", "clear": False,
        "cut": "pocket", "tabs": 0,
    }
    # fmt: on
    tray = {**top, "clear": True, "depth": 3, "stepover": 1.905, "rest_tool_radii": [1.5]}
    inch = {"units": "in", "tool_radius": 2.54, "depth": 3.175, "stepover": 1.524}
    lid = {"cut": "part", "tabs": 2, "tab_width": 5, "tab_height": 1}
    assert_holds(found["plain"], top)
    assert_holds(found["a"], tray)
    assert_holds(found["inch"], tray | inch)
    assert_holds(found["LID-1"], top | lid)
    assert_holds(found["finish"], {"radial_depth": 0.5, "max_engagement": 90, "max_accel": 500})
    for name in names:
        assert {f"nc/{name}.nc", f"pictures/{name}.svg"} <= files_written()


def test_flags_beat_overrides_which_beat_the_top_of_the_file(reported):
    Path("shop.toml").write_text(
        "tool-radius = 3\ndepth = 2\nfeed = 100\nrpm = 100\ncut = 'part'\ntabs = 2\n"
        "[parts.'*.dxf']\ndepth = 3\nfeed = 200\nrpm = 200\n[parts.'part.*']\nfeed = 300\nrpm = 300"
    )
    part = reported("part.dxf --config shop.toml --rpm 400 --cut pocket --units in")
    assert_holds(part["settings"], {"depth": 3, "feed": 300, "rpm": 400, "tabs": 0})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_nearest_config_file_is_found_upward(camround, monkeypatch, encoding):
    Path("camround.toml").write_bytes("tool-radius = 3\r\noutput = 'nc/'\r\n".encode(encoding))
    monkeypatch.chdir(draw("below/a.dxf", RECTANGLE).parent)
    assert camround("a.dxf").status == 0
    assert Path("../nc/a.nc").is_file()


# The report


def report_batch(camround):
    """The run that wrote released/report.json: every key has a value in one part or another."""
    text = [0, "TEXT", 8, "notes", 10, 0, 20, 0, 40, 2, 1, "lid"]
    draw("full.dxf", RECTANGLE, box(20, 15, 20, 10), circle(80, 20, 1.2), NOTE, text)
    draw("broken.dxf", RECTANGLE, BROKEN)
    flags = "--rest-tool-radius 1 --radial-depth 1 --tight-spots slow --strict --jobs 1"
    flags += " --layer '*' --skip-layer nothing --report report.json"
    assert camround(f"full.dxf broken.dxf --tool-radius 3 {flags}").status == 1
    return json.loads(Path("report.json").read_text())


def kinds(value, path=""):
    """Each place in a JSON value, with the type that is found there."""
    if isinstance(value, dict):
        return {each for key in value for each in kinds(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {(path, "list")}.union(*(kinds(item, f"{path}[]") for item in value))
    return {(path, type(value).__name__)}


def test_the_stored_report_is_still_valid(schema):
    schema.validate(json.loads((RELEASED / "report.json").read_text()))


def test_the_report_keeps_every_key_with_its_type(camround, schema):
    report = report_batch(camround)
    schema.validate(report)
    assert (report["schema"], report["camround"]) == (1, cam_round.__version__)
    assert [part["input"] for part in report["parts"]] == ["full.dxf", "broken.dxf"]
    assert kinds(json.loads((RELEASED / "report.json").read_text())) - kinds(report) == set()
    full, broken = report["parts"]
    assert full["outputs"] == ["full-T1.nc", "full-T2.nc"]
    assert_holds(full["drawing"], {"pocket_count": 2, "island_count": 1})
    assert full["toolpath"]["tight_spots"][0]["position_mm"] == approx([80, 20], abs=0.3)
    assert broken["error"]["position_mm"] == approx([20, 10.1], abs=0.11)


def test_the_meaning_of_the_report(reported):
    part = reported("part.dxf --tool-radius 3mm --units in --leave 0 --radial-depth 1mm")
    expected = {"input": "part.dxf", "output": "part.nc", "outputs": ["part.nc"], "status": "ok"}
    assert_holds(part, {**expected, "error": None, "warnings": [], "pocket_area_mm2": 2400})
    assert part["leftover_area_mm2"] == approx(CORNERS, abs=0.05)
    assert [spot["area_mm2"] for spot in part["leftover_spots"]] == approx([CORNERS / 4] * 4, 0.01)
    assert_holds(part["drawing"], {"units": "mm", "units_source": "header", "island_count": 0})
    assert_holds(part["entities"]["used"][0], {"type": "POLYLINE", "layer": "0", "count": 1})
    [pocket], toolpath = part["pockets"], part["toolpath"]
    assert_holds(pocket, {"position_mm": [30, 20], "box_mm": [0, 0, 60, 40], "area_mm2": 2400})
    assert pocket["leftover_area_mm2"] == approx(CORNERS, abs=0.05)
    [tool] = toolpath["tools"]
    assert_holds(tool, {"number": 1, "radius_mm": 3, "turn_radius_mm": 1, "corner_radius_mm": 4})
    assert toolpath["tightest_convex_radius_mm"] == approx(1)
    assert toolpath["least_clearance_mm"] == approx(0, abs=0.01)
    load = toolpath["engagement"]
    assert load["peak_degrees"] == approx(math.degrees(math.acos(-1 / 6)), abs=1)
    assert load["unrounded_peak_degrees"] > load["peak_degrees"]


def test_lengths_and_time_are_those_of_the_program(reported):
    part = reported(f"{JOB} --clear --depth 4")
    toolpath, moves = part["toolpath"], read(Path("part.nc").read_bytes()).moves
    feeds = [(math.hypot(m.length, m.end_z - m.start_z), m.feed) for m in moves if m.feed]
    seconds = 60 * (sum(size / feed for size, feed in feeds) + toolpath["rapid_length_mm"] / 5000)
    assert toolpath["cut_length_mm"] == approx(sum(size for size, _ in feeds), rel=1e-3)
    assert toolpath["estimated_time_s"] == approx(seconds, abs=0.2)
    assert toolpath["rapid_length_mm"] >= 4 + 5
    assert toolpath["tools"][0]["removed_area_mm2"] == approx(2400 - CORNERS, abs=0.1)


# The Python API


def test_exported_names():
    names = {"CamroundError", "Notice", "Result", "Settings", "SettingsError", "__version__"}
    assert {*names, "make_toolpath", "round_region"} <= set(cam_round.__all__)
    assert all(hasattr(cam_round, name) for name in cam_round.__all__)
    assert isinstance(cam_round.__version__, str)
    assert (Path(cam_round.__file__).parent / "py.typed").is_file()


def test_settings_fields_and_defaults():
    settings = Settings(tool_radius=3)
    assert_holds(dataclasses.asdict(settings), {**DEFAULTS, "tool_radius": 3})
    assert_holds({name: getattr(settings, name) for name in DEFAULTS}, DEFAULTS)
    assert Settings(tool_radius=3, **DEFAULTS) == settings
    assert hash(pickle.loads(pickle.dumps(settings))) == hash(settings)
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.depth = 2
    with pytest.raises(TypeError):
        Settings(3)


def test_replace_checks_again_and_defaults_follow():
    settings = dataclasses.replace(Settings(tool_radius=3, depth=2), tool_radius=1.5, feed=900)
    expected = {"depth": 2, "turn_radius": 0.5, "step_down": 1.5, "plunge_feed": 300}
    assert_holds(make_toolpath("part.dxf", settings).report["settings"], expected)
    with pytest.raises(SettingsError) as refusal:
        dataclasses.replace(settings, depth=-1)
    assert refusal.value.code == "bad-setting"


def test_result(capfd):
    draw("part.dxf", RECTANGLE, circle(80, 20, 2))
    Path("camround.toml").write_text("depth = 9")
    result = make_toolpath(drawing=Path("part.dxf"), settings=Settings(tool_radius=3))
    assert isinstance(result, Result)
    assert isinstance(result.data, bytes)
    assert (dict(result.files), result.preview) == ({"": result.data}, None)
    assert_holds(result.report, {"status": "ok", "output": None})
    assert result.report["settings"]["depth"] == 1
    [warning] = result.warnings
    assert isinstance(result.warnings, tuple)
    assert warning == Notice("pocket-not-cut", warning.message, warning.position)
    assert abs(warning.position - (80 + 20j)) <= 2
    assert (files_written(), *capfd.readouterr()) == (set(), "", "")


def test_format_and_preview():
    parameters = inspect.signature(make_toolpath).parameters
    assert (parameters["format"].default, parameters["preview"].default) == ("nc", False)
    result = make_toolpath("part.dxf", Settings(tool_radius=3), format="dxf", preview=True)
    assert b"TOOLPATH" in result.data
    assert ElementTree.fromstring(result.preview).tag.endswith("svg")
    with pytest.raises(SettingsError):
        make_toolpath("part.dxf", Settings(tool_radius=3), format="pdf")


def test_a_file_for_each_tool():
    result = make_toolpath("part.dxf", Settings(tool_radius=3, rest_tool_radii=(1,)))
    assert list(result.files) == ["-T1", "-T2"]
    with pytest.raises(CamroundError) as refusal:
        _ = result.data
    assert refusal.value.code == "several-files"


def test_errors():
    assert issubclass(SettingsError, CamroundError)
    with pytest.raises(CamroundError) as refusal:
        make_toolpath(draw("part.dxf", RECTANGLE, BROKEN), Settings(tool_radius=3))
    error = refusal.value
    assert not isinstance(error, SettingsError)
    assert (error.code, str(error)) == ("open-loop", error.message)
    assert error.position == approx(20 + 10.1j, abs=0.11)
    copy = pickle.loads(pickle.dumps(CamroundError("a-code", "a message")))
    assert (copy.code, copy.message, copy.position) == ("a-code", "a message", None)


def test_round_region():
    plate, hole = corners(0, 0, 54, 34)[::-1], [(20, 17, 1), (30, 17, 1)]
    loops = cam_round.round_region(loops=[plate, hole], turn_radius=1)
    turns = {len(loop): sum(4 * math.atan(bulge) for _, _, bulge in loop) for loop in loops}
    assert turns == approx({8: math.tau, 2: -math.tau})
    assert cam_round.round_region([plate], 20) == []
    for code, loop, radius in (("bad-loop", [(0, 0), (1, 1)], 1), ("bad-turn-radius", plate, -1)):
        with pytest.raises(CamroundError) as refusal:
            cam_round.round_region([loop], radius)
        assert refusal.value.code == code
