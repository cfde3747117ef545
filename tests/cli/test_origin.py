import re
from pathlib import Path

import ezdxf
import pytest

from cam_round import Settings, SettingsError, make_toolpath
from cam_round.errors import place
from cam_round.verify.moves import failure
from tests.support.drawings import box, draw

JOB = "part.dxf --tool-radius 3"


def draw_layers(**loops):
    document = ezdxf.new(units=4)
    for layer, points in loops.items():
        closed = len(points) > 2
        document.modelspace().add_lwpolyline(points, close=closed, dxfattribs={"layer": layer})
    document.saveas("part.dxf")


@pytest.mark.parametrize(
    ("config", "flags", "point"),
    [
        ("", "--origin 10,20", (10, 20)),
        ("", "--origin '-10.5, -2cm'", (-10.5, -20)),
        ("", "--origin 1,1/2 --units in", (25.4, 12.7)),
        ('origin = "10,20"', "--units in", (10, 20)),
        ('origin = [1, "5mm"]\nunits = "in"', "", (25.4, 5)),
    ],
)
def test_a_point_becomes_the_origin(reported, config, flags, point):
    Path("camround.toml").write_text(config)
    [part] = reported(f"part.dxf --tool-radius 3mm {flags}")
    x, y = point
    assert part["drawing"]["box_mm"] == pytest.approx([-x, -y, 60 - x, 40 - y])
    assert part["drawing"]["origin_mm"] == [x, y]
    assert part["settings"]["origin"] == f"{x},{y}"


def test_the_program_moves_with_the_point(camround):
    camround(f"{JOB} --origin 100,0")
    program = Path("part.nc").read_bytes()
    assert program == make_toolpath("part.dxf", Settings(tool_radius=3, origin=(100, 0))).data
    xs = [float(x) for x in re.findall(rb"(?m)^[^(\n]*X(-?[\d.]+)", program)]
    assert (min(xs), max(xs)) == (-97, -43)


@pytest.mark.parametrize("text", ["10", "1,5,2,5", "10,", "a,b", "nan,0", "1e12,0", "left"])
def test_a_bad_point_is_wrong_usage(camround, text):
    result = camround(f"{JOB} --origin {text}")
    assert result.status == 2
    assert "--origin" in result.err


@pytest.mark.parametrize("value", [(1,), (1, 2, 3), (1, "2"), (float("nan"), 0), "corner", None])
def test_settings_refuse_a_bad_point(value):
    with pytest.raises(SettingsError, match="--origin"):
        Settings(tool_radius=3, origin=value)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--layer pocket --origin lower-left", "5mm,7mm"),
        ("--skip-layer outline --skip-layer notes --origin center", "55mm,47mm"),
        ("--layer outline --origin lower-left", None),
        ("--layer outline --origin center", None),
        ("--layer pocket --origin 5,7", None),
        ("--layer pocket", None),
    ],
)
def test_a_note_tells_when_other_layers_would_move_the_origin(camround, reported, flags, advice):
    draw_layers(outline=box(5, 7, 100, 80), pocket=box(20, 20, 30, 30), notes=[(-50, -9), (0, -9)])
    [part] = reported(f"{JOB} {flags} --strict")
    assert [note["code"] for note in part["notes"]] == ["origin-follows-layers"] * bool(advice)
    for inputs in ("part.dxf", "."):
        said = re.findall(
            r"give each --origin (\S+)\.", camround(f"{inputs} --tool-radius 3 {flags}").err
        )
        assert said == ([advice] if advice else [])


def test_layers_that_cross_still_get_the_note(reported):
    draw_layers(outline=box(0, 0, 100, 80), pocket=box(80, 20, 40, 30))
    [part] = reported(f"{JOB} --layer pocket --origin lower-left --strict")
    assert part["drawing"]["origin_mm"] == [80, 20]
    assert "--origin 0mm,0mm" in part["notes"][0]["message"]


def test_messages_give_the_drawings_own_places_and_the_report_the_programs(camround, reported):
    draw("part.dxf", box(100, 200, 60, 40), circles=[(170, 210, 1)])
    [part] = reported(f"{JOB} --origin lower-left")
    [warning] = part["warnings"]
    assert "(170.000, 210.000) mm" in warning["message"]
    assert warning["position_mm"] == pytest.approx([70, 10], abs=1e-3)
    said = camround(f"{JOB} --origin lower-left --radial-depth 0.5").err
    places = re.findall(r"\(([\d.]+), ([\d.]+)\) mm", said)
    assert len(places) == 3
    assert all(float(x) > 100 and float(y) > 200 for x, y in places)


def test_a_refusal_gives_the_drawings_own_place(reported, monkeypatch):
    def refuse(*_):
        raise failure("a gouge", 1 + 2j)

    monkeypatch.setattr("cam_round.verify.check.check_motion", refuse)
    [part] = reported(f"{JOB} --origin 10,20", status=1)
    assert "at (11.000, 22.000) mm" in part["error"]["message"]
    assert part["error"]["position_mm"] == [1, 2]
    assert place(0j) == "(0.000, 0.000) mm"
