import math
import pickle
from pathlib import Path

import pytest

import cam_round
from cam_round import CamroundError, Settings, SettingsError, make_toolpath, round_region
from tests.support.drawings import RECTANGLE, draw_broken, files_in


def test_the_api_gives_what_the_command_writes(reported, capfd):
    result = make_toolpath("part.dxf", Settings(tool_radius=3, depth=2), preview=True)
    assert list(files_in()) == ["part.dxf"]
    assert capfd.readouterr() == ("", "")
    [part] = reported("part.dxf --tool-radius 3 --depth 2 --preview part.svg")
    assert result.data == Path("part.nc").read_bytes()
    assert result.preview == Path("part.svg").read_text(encoding="utf-8")
    assert result.report == {**part, "output": None, "outputs": []}


def test_several_files_are_not_taken_for_one():
    result = make_toolpath("part.dxf", Settings(tool_radius=3, rest_tool_radii=(1,)))
    assert list(result.files) == ["-T1", "-T2"]
    with pytest.raises(CamroundError, match="own file"):
        _ = result.data


def test_a_refusal_has_a_code_and_a_place_and_can_cross_processes():
    with pytest.raises(CamroundError) as caught:
        make_toolpath(draw_broken("broken.dxf"), Settings(tool_radius=3))
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.code == "open-loop"
    assert error.position == pytest.approx(20 + 10.1j, abs=0.1)


def test_settings_are_judged_before_the_drawing():
    with pytest.raises(SettingsError, match=r"33\.6"):
        make_toolpath("no.dxf", Settings(tool_radius=3, radial_depth=0.5, max_engagement=30))
    with pytest.raises(SettingsError, match="format"):
        make_toolpath("no.dxf", Settings(tool_radius=3), format="svg")


@pytest.mark.parametrize("loop", [RECTANGLE, RECTANGLE[::-1]])
def test_round_region(loop):
    [rounded] = round_region([loop], 5)
    bulges = sorted(bulge for _, _, bulge in rounded)
    assert bulges == pytest.approx([0] * 4 + [math.tan(math.pi / 8)] * 4)
    assert (55, 0) in [(round(x, 6), round(y, 6)) for x, y, _ in rounded]
    assert round_region([loop], 21) == []


def test_only_the_listed_names_are_exported():
    assert all(hasattr(cam_round, name) for name in cam_round.__all__)
    assert not hasattr(cam_round, "Path")
