"""Test the flags, config keys and Python names of release 0.2, on which users' scripts depend."""

import dataclasses
import inspect
import json
import pickle
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import cam_round
from cam_round import CamroundError, Notice, Result, Settings, SettingsError, make_toolpath
from tests.end_to_end.drawings import RECTANGLE, box, circle, draw, line, point
from tests.end_to_end.released.checks import (
    INTERFACE_0_2,
    RELEASE_0_2,
    assert_holds,
    files_written,
    read_json,
)

JOB = "part.dxf --tool-radius 3"
# fmt: off
NEW_DEFAULTS = {
    "tool": None, "frame": "keep", "by_layer": False, "adaptive": False, "rest_tool_diameters": (),
    "rest_tools": (), "slugs": "leave", "finish": None, "relief": "none", "peck": None,
    "thickness": None, "link_feed": None, "work_offset": "G54", "program_number": None,
}
TOOL_KEYS = {
    "feed", "plunge-feed", "link-feed", "rpm", "step-down", "stepover", "peck", "coolant", "entry",
    "ramp-angle", "turn-radius",
}
WHOLE_JOB_KEYS = {
    "tolerance", "max-accel", "frame", "drawing-units", "gap", "overlaps", "origin", "by-layer",
    "thickness", "safe-z", "post", "work-offset", "program-number", "units",
}
# Between them, these jobs use every option that an operation or a tool may have.
JOBS = {
    "walls": {
        "tool-radius": 3, "turn-radius": 2, "leave": 0.2, "edge-feed": True, "depth": 2,
        "step-down": 1.5, "feed": 900, "plunge-feed": 100, "rpm": 8000, "conventional": True,
        "ramp-angle": 10, "coolant": "flood", "tool-number": 4, "tight-spots": "slow",
        "layer": ["*"], "skip-layer": ["holes", "window"], "rest-tool-radius": [1],
    },
    "clearing": {
        "tool-diameter": 6, "layer": ["0"], "depth": 1, "clear": True, "stepover": "75%",
        "link-feed": 1234, "entry": "plunge", "finish": 0.3, "rest-tool-diameter": [2],
    },
    "load": {
        "tool-radius": 3, "layer": ["0"], "depth": 1, "adaptive": True, "radial-depth": 1,
        "max-engagement": 90,
    },
    "part": {
        "tool": "large", "layer": ["0", "window"], "depth": 3, "cut": "part", "tabs": 2,
        "tab-width": 4, "tab-height": 0.5, "miter": True, "miter-limit": 9, "slugs": "clear",
        "rest-tool": ["small"], "relief": "dogbone",
    },
    "drill": {"tool-radius": 3, "layer": ["holes"], "depth": 5, "cut": "drill", "peck": 2},
}
# fmt: on
TOOLS = "[tools.large]\ndiameter = 6\nnumber = 20\n[tools.small]\ndiameter = 2\nnumber = 21\n"


def as_toml(values):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())


def as_flags(values):
    words = []
    for key, value in values.items():
        for item in value if isinstance(value, list) else [value]:
            words += [f"--{key}"] if item is True else [f"--{key}", str(item)]
    return shlex.join(words)


# Flags


def test_help_lists_every_flag_with_its_short_form_and_choices(camround):
    text = camround("--help").out
    usages = dict(re.findall(r"^  (?:-\w, )?--([a-z-]+) ?(\S*)", text, re.MULTILINE))
    assert {*INTERFACE_0_2["switches"], *INTERFACE_0_2["flags-with-a-value"]} <= usages.keys()
    assert {"no-config", "version", "help"} <= usages.keys()
    assert "-o, --output" in text
    assert "-q, --quiet" in text
    for flag, choices in INTERFACE_0_2["choices"].items():
        assert set(choices) <= set(usages[flag].split("|")), flag


def test_every_flag_has_a_form_that_turns_it_off(camround):
    empty = {"layer", "skip-layer", "output", "preview", "report", "config"}
    flags = [f"--no-{switch}" for switch in INTERFACE_0_2["switches"]]
    for flag in INTERFACE_0_2["flags-with-a-value"]:
        if flag not in ("tool-radius", "tool-diameter", "tool"):
            flags.append(f"--{flag} ''" if flag in empty else f"--{flag} none")
    assert camround(f"{JOB} {' '.join(flags)}").status == 0
    assert Path("part.nc").read_bytes() == make_toolpath("part.dxf", Settings(tool_radius=3)).data


FLAGS = {
    "": {**NEW_DEFAULTS, "rest_tool_diameters": [], "rest_tools": [], "link_feed": 1800},
    "--frame skip --overlaps subtract": {"frame": "skip", "overlaps": "subtract"},
    "--frame keep --relief none --link-feed 50ipm": {"relief": "none", "link_feed": 1270},
    "--feed 3000": {"link_feed": 5000},
    "--adaptive": {"adaptive": True, "clear": True, "stepover": 1.2},
    "--rest-tool-diameter 4 --rest-tool-diameter 2": {"rest_tool_radii": [2, 1]},
    "--finish 0.3 --relief dogbone": {"finish": 0.3, "relief": "dogbone"},
    "--relief tbone --thickness 9": {"relief": "tbone", "thickness": 9, "depth": 1},
    "--cut engrave --post marlin": {"cut": "engrave", "post": "marlin"},
    "--post haas --program-number 42": {"program_number": 42},
    **{
        f"--cut part --thickness 2 --slugs {slugs}": {"slugs": slugs, "depth": 2}
        for slugs in ("leave", "tab", "clear", "auto")
    },
    **{f"--post linuxcnc --work-offset G5{n}": {"work_offset": f"G5{n}"} for n in range(4, 10)},
}


@pytest.mark.parametrize("flags", FLAGS)
def test_flags_set_the_values_in_force(reported, flags):
    draw("part.dxf", box(5, 5, 20, 15))
    assert_holds(reported(f"{JOB} {flags}")["settings"], FLAGS[flags])


def test_the_origin_may_be_a_point(reported):
    drawing = reported(f"{JOB} --origin 1in,-5")["drawing"]
    assert_holds(drawing, {"origin_mm": [25.4, -5], "box_mm": [-25.4, 5, 34.6, 45]})
    settings = Settings(tool_radius=3, origin=(25.4, -5))
    assert make_toolpath("part.dxf", settings).data == Path("part.nc").read_bytes()


# The config file


@pytest.mark.parametrize("job", JOBS)
def test_a_key_means_the_same_as_its_flag_wherever_it_stands(camround, job):
    draw("part.dxf", box(0, 0, 24, 18), box(7, 5, 10, 8, layer="window"), point(3, 3, "holes"))
    values = JOBS[job]

    def program(config, flags=""):
        Path("camround.toml").write_text(f"post = 'linuxcnc'\n{config}{TOOLS}")
        status, out, err = camround(f"part.dxf {flags} -o -")
        assert status == 0, err
        return re.sub(r"\(.*\)", "", out).split()

    expected = program("", as_flags(values))
    assert program(as_toml(values)) == expected
    assert program(f"[parts.'part.dxf']\n{as_toml(values)}") == expected
    assert program(f"[[operations]]\nname = 'One'\n{as_toml(values)}") == expected
    if "tool" not in values:
        of_tool = {key: values[key] for key in values.keys() & TOOL_KEYS}
        of_tool |= {"radius": 3, "number": values.get("tool-number", 1)}
        others = {key: values[key] for key in values.keys() - TOOL_KEYS if key[:5] != "tool-"}
        assert program(f"tool = 'a'\n{as_toml(others)}[tools.a]\n{as_toml(of_tool)}") == expected


def test_the_tests_above_and_the_stored_file_leave_out_no_key():
    keys = {*INTERFACE_0_2["switches"], *INTERFACE_0_2["flags-with-a-value"]}
    keys -= {"config", "inspect"}
    stored = tomllib.loads((RELEASE_0_2 / "camround.toml").read_text())
    assert keys <= set(stored).union(*stored["parts"].values())
    assert set().union(*stored["tools"].values()) >= TOOL_KEYS
    of_a_run = {"output", "format", "preview", "report", "jobs", "check", "strict", "max-leftover"}
    assert keys - WHOLE_JOB_KEYS - of_a_run - {"quiet"} == set().union(*JOBS.values())


def test_an_override_takes_the_keys_of_the_whole_job_and_the_gates(reported):
    # fmt: off
    values = {
        "tolerance": 0.02, "max-accel": 500, "frame": "skip", "drawing-units": "mm", "gap": 0.1,
        "overlaps": "union", "origin": "center", "by-layer": False, "thickness": 5, "safe-z": 9,
        "post": "haas", "work-offset": "G56", "program-number": 7, "units": "mm",
    }
    # fmt: on
    gates = {"format": "nc", "strict": True, "max-leftover": 1}
    Path("camround.toml").write_text(f"[parts.'*.dxf']\n{as_toml(values | gates)}")
    settings = reported(JOB, status=3)["settings"]
    assert_holds(settings, {key.replace("-", "_"): values[key] for key in WHOLE_JOB_KEYS})


def test_the_stored_config_file_keeps_its_meaning(camround):
    shutil.copy(RELEASE_0_2 / "camround.toml", ".")
    Path("part.dxf").unlink()
    for name in ("plain", "sized/a", "sized/inch"):
        draw(f"{name}.dxf", box(5, 5, 30, 20), line(70, 0, 90, 5, layer="notes"))
    layers = [box(5, 5, 50, 30, layer="OUTLINE"), circle(20, 20, 7, "POCKET_2MM")]
    layers += [point(45, 20, "DRILL"), line(30, 10, 40, 10, "ENGRAVE_1MM")]
    draw("layers.dxf", *layers)
    draw("whole.dxf", *layers)
    assert camround(".")[:2] == (0, "")
    parts = {Path(part["input"]).stem: part for part in read_json("report.json")["parts"]}
    stored = read_json(RELEASE_0_2 / "config_report.json")["parts"]
    assert len(stored) == len(parts) == 5
    for expected in stored:
        found = parts[Path(expected["input"]).stem]
        assert_holds(found["settings"], expected["settings"])
        assert [Path(path).as_posix() for path in found["outputs"]] == expected["outputs"]
        for operation, released in zip(found["operations"], expected["operations"], strict=True):
            plain = ("name", "cut", "clear", "layers", "depth", "step_down", "tabs", "skipped")
            assert_holds(operation, {key: released[key] for key in plain})
            assert_holds(operation["tool"], released["tool"])
            assert_holds(operation["feeds"], released["feeds"])
    assert {"nc/sized/inch.nc", "pictures/sized/inch.svg"} <= files_written()


# The Python API


def test_new_settings_fields_and_defaults():
    settings = Settings(tool_radius=3)
    assert_holds({name: getattr(settings, name) for name in NEW_DEFAULTS}, NEW_DEFAULTS)
    assert (dict(settings.tools), tuple(settings.operations)) == ({}, ())
    assert Settings(tool_radius=3, **NEW_DEFAULTS) == settings
    assert {field.name for field in dataclasses.fields(Settings)} >= {*NEW_DEFAULTS, "tools"}
    for expected in (SettingsError, TypeError):
        with pytest.raises(expected):
            Settings()


@pytest.mark.parametrize(("given", "depth"), [({}, 3), ({"depth": 1}, 1)])
def test_only_the_default_depth_gives_way_to_the_thickness(given, depth):
    settings = dataclasses.replace(Settings(tool_radius=3, cut="part", **given), thickness=3)
    assert make_toolpath("part.dxf", settings).report["settings"]["depth"] == depth


@pytest.mark.parametrize("spelling", ["rest-tool", "rest_tool", "rest_tools"])
def test_tools_and_operations_are_plain_mappings(spelling):
    draw("part.dxf", RECTANGLE)
    settings = Settings(
        tools={"a": {"diameter": "1/4in", "plunge_feed": 90}, "b": {"radius": 1, "number": 5}},
        operations=[{"name": "Tray", "layer": "0", "tool": "a", spelling: ["b"], "depth": 1}],
    )
    assert hash(pickle.loads(pickle.dumps(settings))) == hash(settings)
    assert dataclasses.replace(settings) == settings
    result = make_toolpath("part.dxf", settings)
    assert list(result.files) == ["-01-T1", "-02-T5"]
    first = result.report["operations"][0]
    assert (first["tool"]["radius_mm"], first["feeds"]["plunge_feed"]) == (3.175, 90)


def test_arguments_of_the_exported_names():
    def required_and_optional(function):
        parameters = inspect.signature(function).parameters.values()
        required = [item.name for item in parameters if item.default is item.empty]
        return required, {item.name: item.default for item in parameters}

    for function, required, optional in [
        (make_toolpath, ["drawing", "settings"], {"format": "nc", "preview": False}),
        (cam_round.round_region, ["loops", "turn_radius"], {}),
        (Notice, ["code", "message"], {"position": None}),
        (CamroundError, ["code", "message"], {"position": None}),
        (SettingsError, ["code", "message"], {"position": None}),
        (Result, ["files", "report", "warnings", "preview"], {}),
    ]:
        found_required, defaults = required_and_optional(function)
        assert found_required == required
        assert_holds(defaults, optional)
    assert dataclasses.astuple(Notice("a", "b", 1j))[:3] == ("a", "b", 1j)
    assert CamroundError("a", "b", 1j).position == 1j
