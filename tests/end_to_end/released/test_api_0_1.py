"""Test the Python names of release 0.1, on which users' scripts depend."""

import dataclasses
import inspect
import math
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pytest import approx

import cam_round
from cam_round import CamroundError, Notice, Result, Settings, SettingsError, make_toolpath
from tests.end_to_end.drawings import RECTANGLE, circle, corners, draw, polyline
from tests.end_to_end.released.checks import (
    DEFAULTS_0_1,
    assert_holds,
    files_written,
)

BROKEN = polyline([*corners(20, 10, 20, 20), (20, 10.2)], closed=False)


def test_exported_names():
    names = {"CamroundError", "Notice", "Result", "Settings", "SettingsError", "__version__"}
    assert {*names, "make_toolpath", "round_region"} <= set(cam_round.__all__)
    assert all(hasattr(cam_round, name) for name in cam_round.__all__)
    assert isinstance(cam_round.__version__, str)
    assert (Path(cam_round.__file__).parent / "py.typed").is_file()


def test_settings_fields_and_defaults():
    settings = Settings(tool_radius=3)
    assert_holds(dataclasses.asdict(settings), {**DEFAULTS_0_1, "tool_radius": 3})
    assert_holds({name: getattr(settings, name) for name in DEFAULTS_0_1}, DEFAULTS_0_1)
    assert Settings(tool_radius=3, **DEFAULTS_0_1) == settings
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
