"""Spotting, tapping, reaming, compensation, finishing and facing, from the command line."""

import re
import shutil
from pathlib import Path

import pytest

from cam_round.job.settings import Settings
from cam_round.pipeline.run import run_part
from tests.end_to_end.drawings import box, circle, draw
from tests.support.control import interpret
from tools.fuzz import wear
from tools.gcode_reader import read

SAMPLES = Path(__file__).parents[2] / "sample_parts"
TOOLS = {
    "spot": {"kind": "spot", "diameter": 10, "angle": 90, "rpm": 3000, "feed": 150},
    "drill": {"kind": "drill", "diameter": 4.2},
    "tap": {"kind": "tap", "diameter": 5, "pitch": 0.8, "rpm": 500.4},
    "pilot": {"kind": "drill", "diameter": 4.8},
    "reamer": {"kind": "reamer", "diameter": 5, "rpm": 800, "feed": 120},
    "small": {"kind": "drill", "diameter": 3.5},
    "mill": {"diameter": 3},
}
WEAR = {"tool_radius": 5, "depth": 4, "clear": True, "post": "haas", "compensation": "wear"}
FACE = {"cut": "face", "tool_radius": 10, "top_allowance": 1.0, "step_down": 0.6, "post": "haas"}


@pytest.fixture(autouse=True)
def drawings(shop):
    draw("holes.dxf", circle(10, 10, 2.5), circle(30, 10, 2.5))
    draw("bore.dxf", circle(0, 0, 11))
    draw("plate.dxf", box(0, 0, 40, 30))


def run(drawing, programs=(), **options):
    return run_part(Path(drawing), Settings(**options), "nc", programs=programs)


def text_of(drawing, **options):
    result = run(drawing, **options)
    assert not result.error
    assert not result.warnings
    return b"".join(result.files.values()).decode()


def fault_of(text, drawing, **options):
    Path("edited.nc").write_text(text)
    error = run(drawing, [Path("edited.nc")], **options).error
    return error and error.message


def holes(*uses, post="haas", **options):
    operations = [{"cut": "drill", "tool": tool, "depth": depth} for tool, depth in uses]
    return {"tools": TOOLS, "operations": operations, "thickness": 16, "post": post, **options}


TAPPED = (("spot", 1.5), ("drill", 13), ("tap", 10))


@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize("post", ["haas", "fanuc", "linuxcnc", "mach"])
def test_a_tap_advances_by_its_pitch_at_the_printed_speed(post, units):
    job = holes(*TAPPED, post=post, units=units)
    text = text_of("holes.dxf", **job)
    strokes = [move for move in read(text.encode()).cuts if move.tool == 3]
    assert [move.end_z for move in strokes] == pytest.approx([-10, 2.6] * 2, abs=2e-3)
    assert [move.feed / move.rpm for move in strokes] == pytest.approx([0.8] * 4, rel=1e-4)
    assert ("M29 S500" in text, "FLOATING" in text) == (post == "fanuc", post == "mach")
    assert not fault_of(text, "holes.dxf", **job)


def test_linuxcnc_taps_rigidly(tmp_path):
    _, output = interpret(text_of("holes.dxf", **holes(*TAPPED, post="linuxcnc")), tmp_path)
    assert re.findall(r"RIGID_TAP\((\S+), \S+ ([-\d.]+)", output) == [
        ("10.0000", "-10.0000"),
        ("30.0000", "-10.0000"),
    ]


@pytest.mark.parametrize(
    ("uses", "words"),
    [
        ([("tap", 10)], "is not drilled by then"),
        ([("tap", 10), ("drill", 13)], "is not drilled by then"),
        ([("small", 13), ("tap", 10)], "is too small"),
        ([("drill", 11), ("tap", 10)], "only 9.738 mm deep"),
        ([("drill", None), ("reamer", None)], "is too small"),
    ],
)
def test_a_hole_that_does_not_suit_its_tool_is_refused(uses, words):
    error = run("holes.dxf", **holes(*uses)).error
    assert error.code == "hole-not-ready"
    assert words in error.message


def test_a_stored_program_may_not_tap_before_it_drills():
    head, spot, drill, tap = re.split(r"(?m)^(?=N\d)", text_of("holes.dxf", **holes(*TAPPED)))
    swapped = head + spot + tap.replace("M30\n%\n", "") + drill + "G53 G0 Z0.\nM30\n"
    assert "a tap whose hole is missing" in fault_of(swapped, "holes.dxf", **holes(*TAPPED))


@pytest.mark.parametrize("post", ["haas", "grbl"])
def test_a_reamer_feeds_in_and_out_past_the_underside(post):
    result = run("holes.dxf", **holes(("pilot", None), ("reamer", None), post=post))
    last = list(result.files.values())[-1]
    strokes = [(move.end_z, move.feed) for move in read(last).cuts][-2:]
    assert strokes == [(pytest.approx(-16.833, abs=1e-3), 120), (1, 120)]
    assert (b"G85" in last) == (post == "haas")


def test_a_hole_may_be_milled_for_its_reamer():
    mill = {"tool": "mill", "leave": 0.1, "clear": True, "depth": 6}
    job = holes(("reamer", 5))
    assert "G85" in text_of("holes.dxf", **job | {"operations": [mill, *job["operations"]]})


def test_each_operation_has_a_number_and_each_change_a_stop():
    text = text_of("holes.dxf", **holes(*TAPPED, optional_stop=True))
    assert re.findall(r"(?m)^(N\d|M1|T\d)\b", text) == [
        "N1",
        "T1",
        "N2",
        "M1",
        "T2",
        "N3",
        "M1",
        "T3",
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (holes(*TAPPED, post="grbl"), "grbl cannot tap"),
        (holes(("spot", None)), "has no depth"),
        ({**WEAR, "post": "marlin"}, "no cutter compensation"),
        ({**WEAR, "turn_radius": 0}, "Raise --turn-radius"),
        ({"tool_radius": 3, "finish_feed": 100}, "without --finish"),
        ({"tool_radius": 3, "leave": -2}, "further past the wall"),
        ({"tool_radius": 3, "top_allowance": 1}, "nothing faces it"),
        ({"tool_radius": 3, "cut": "face"}, "needs --top-allowance"),
        ({"tool_radius": 3, "optional_stop": True}, "does nothing"),
    ],
)
def test_what_cannot_be_done_is_refused(options, words):
    with pytest.raises(Exception, match=words) as refusal:
        raise run("bore.dxf", **options).error
    assert refusal.value.code in ("bad-setting", "unused-option")


def test_a_bore_is_finished_at_the_edge_feed_with_a_spring_pass_and_an_overlap():
    text = text_of("bore.dxf", **WEAR, finish_feed=330, spring_passes=1)
    laps = [m for m in read(text.encode()).cuts if m.sweep and abs(m.centre) < 0.01]
    laps = [move for move in laps if abs(move.end) > 5.99]
    assert {move.feed for move in laps} == {180}
    assert sum(move.length for move in laps) == pytest.approx(2 * 37.699 + 2.5, abs=0.01)
    assert re.findall(r"G1 G4[0-2](?: D1)?", text) == ["G1 G41 D1", "G1 G40"]
    assert "LARGEST WEAR EITHER WAY 0.1 ON THE RADIUS" in text


@pytest.mark.parametrize(
    ("old", "new", "options", "fault"),
    [
        ("G41", "G41", {}, None),
        ("G41", "G42", {}, "the wrong side"),
        (" G41 D1", "", {}, "without compensation"),
        ("G41", "G41", {"spring_passes": 1}, "fewer spring passes"),
        ("G41", "G41", {"finish_feed": 300}, "over the feed"),
        ("G41", "G41", {"compensation": "off", "finish": 0.2}, "not asked for"),
    ],
)
def test_a_wrongly_finished_wall_is_refused(old, new, options, fault):
    edited = re.sub(old, new, text_of("bore.dxf", **WEAR))
    found = fault_of(edited, "bore.dxf", **WEAR | options)
    assert fault in found if fault else found is None


@pytest.mark.skipif(not shutil.which("rs274"), reason="rs274 is not on PATH")
@pytest.mark.parametrize("seed", range(6))
def test_linuxcnc_puts_the_wall_where_the_wear_says(seed, tmp_path):
    assert wear.try_seed(seed, tmp_path)[0] == ""


def test_a_negative_allowance_cuts_past_the_wall():
    text = text_of("bore.dxf", tool_radius=5, clear=True, leave=-0.3)
    assert max(abs(move.end) for move in read(text.encode()).cuts) == pytest.approx(6.3, abs=1e-3)


def test_facing_comes_first_and_other_depths_count_from_its_face():
    operations = [{"depth": 2, "tool_diameter": 20}, {"cut": "face", "tool_diameter": 20}]
    job = {"operations": operations, "top_allowance": 1.0, "post": "haas"}
    text = text_of("plate.dxf", **job)
    levels = [m.end_z for m in read(text.encode()).moves if m.feed and m.length]
    assert (levels[0], min(levels)) == (0, -2)
    assert not fault_of(text, "plate.dxf", **job)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("G1 Z0. ", "G1 Z0.1 ", "ends 0.1 mm above"),
        ("G1 Z0. ", "G1 Z-0.1 ", "below the depth"),
        ("G1 Z0.5 ", "G1 Z0.8 ", "deeper than the step-down"),
        ("G0 X-12.", "G0 X-5.", "over the stock"),
        ("G1 X52.", "G1 X30.", "stock that facing leaves"),
        ("F600.", "F700.", "over the feed"),
    ],
)
def test_wrong_facing_is_refused(old, new, fault):
    assert fault in fault_of(text_of("plate.dxf", **FACE).replace(old, new), "plate.dxf", **FACE)


@pytest.mark.parametrize("post", ["haas", "fanuc", "linuxcnc"])
def test_the_motor_bracket_is_made_without_a_warning(post, reported, tmp_path):
    for name in ("motor_bracket.dxf", "motor_bracket.toml"):
        shutil.copy(SAMPLES / name, name)
    job = f"motor_bracket.dxf --config motor_bracket.toml --post {post} --strict"
    (part,) = reported(job)
    assert len({operation["tool"]["number"] for operation in part["operations"]}) == 8
    if post == "haas":
        reported(f"{job} --verify motor_bracket.nc")
    if post == "linuxcnc":
        steps, _ = interpret(Path("motor_bracket.nc").read_text(), tmp_path, wear=-0.01)
        radii = [step.radius for step in steps if step.code == 3 and step.end_z == -12.5]
        assert max(radii) == pytest.approx(6.015, abs=3e-4)


def test_a_material_chooses_for_every_kind_of_tool():
    given = ("rpm", "feed")
    tools = {
        name: {k: v for k, v in tool.items() if k not in given} for name, tool in TOOLS.items()
    }
    machine = {"material": "aluminium", "machine": "mill"}
    job = holes(*TAPPED, **machine, top_allowance=0.5) | {"tools": tools}
    job["operations"].append({"cut": "face", "tool_diameter": 20, "tool_number": 9})
    text = text_of("holes.dxf", **job)
    tap = next(move for move in read(text.encode()).cuts if move.tool == 3)
    assert tap.rpm <= 600
    assert tap.feed == pytest.approx(0.8 * tap.rpm)
    assert not fault_of(text, "holes.dxf", **job)
    for finish_feed in (None, 330):
        job = {**WEAR, **machine, "finish_feed": finish_feed, "spring_passes": 1}
        text = text_of("bore.dxf", **job)
        assert ("F180." in text) == bool(finish_feed)
        assert not fault_of(text, "bore.dxf", **job)


def test_an_allowance_that_cuts_through_a_web_is_warned_of():
    draw("web.dxf", box(0, 0, 30, 20), box(30.4, 0, 30, 20))
    (warning,) = run("web.dxf", tool_radius=2, clear=True, leave=-0.3).warnings
    assert (warning.code, round(warning.position.real)) == ("leave-breaks-through", 30)
    assert not run("web.dxf", tool_radius=2, clear=True, leave=-0.15).warnings


@pytest.mark.parametrize(
    ("switch", "fault"),
    [("G1 X10.05 Y5.", "too short for the largest wear"), ("G1 G40 X12. Y5.", "at the wall")],
)
def test_compensation_needs_room_for_the_largest_wear(switch, fault):
    text = text_of("plate.dxf", **WEAR)
    rough, finish = text.split("G41")
    side = re.search(r"G1 X33.333 Y5\.", finish)[0]
    edited = f"{rough}G41" + finish.replace(side, f"G1 X10. Y5.\n{switch}\n{side}", 1)
    assert fault in fault_of(edited, "plate.dxf", **WEAR)


def test_a_wall_that_the_job_cuts_again_without_compensation_still_needs_its_compensated_lap():
    operations = [{"finish": 0.3, "clear": True, "compensation": "wear"}, {}]
    job = {"tool_radius": 5, "depth": 4, "post": "haas", "operations": operations}
    text = re.sub(r"\(.*\)", "", text_of("plate.dxf", **job))
    assert not fault_of(text, "plate.dxf", **job)
    assert "without compensation" in fault_of(re.sub(r"G41 D1 ", "", text), "plate.dxf", **job)
