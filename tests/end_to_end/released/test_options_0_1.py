"""Test the flags and config keys of release 0.1, on which users' scripts depend."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import cam_round
from tests.end_to_end.drawings import RECTANGLE, box, draw, line
from tests.end_to_end.released.checks import DEFAULTS_0_1, RELEASE_0_1, assert_holds, files_written
from tools.gcode_reader import read

JOB = "part.dxf --tool-radius 3"
NOTE = line(70, 0, 90, 5, layer="notes")

# fmt: off
IN_FORCE = {
    **DEFAULTS_0_1, "tool_radius": 3, "turn_radius": 1, "turn_radius_source": "default",
    "miter_limit": 6, "layers": [], "skip_layers": [], "stepover": 2.4, "rest_tool_radii": [],
    "tab_width": 6, "tab_height": 1 / 3, "step_down": 3, "plunge_feed": 200,
}
# fmt: on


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


# The config file


def test_the_stored_config_file_keeps_its_meaning(camround):
    shutil.copy(RELEASE_0_1 / "camround.toml", ".")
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
