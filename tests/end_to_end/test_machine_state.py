"""Spindle, coolant, feeds and heights, as each control would run them."""

import math

import pytest
from pytest import approx

from cam_round import Settings, make_toolpath
from tests.end_to_end.drawings import box, draw
from tools.gcode_reader import read

POSTS = ["generic", "linuxcnc", "grbl", "fanuc", "haas", "mach", "marlin"]


def programs(**settings):
    """The files of a job with two tools and two pockets."""
    drawing = draw("job.dxf", box(0, 0, 20, 16), box(30, 0, 12, 12))
    job = Settings(tool_radius=3, rest_tool_radii=(1.5,), depth=4, **settings)
    return [read(data) for data in make_toolpath(drawing, job).files.values()]


@pytest.mark.parametrize(
    ("post", "seconds"), [("generic", "P"), ("linuxcnc", "P"), ("grbl", "P"), ("marlin", "S")]
)
def test_the_spindle_is_given_time_to_come_up(post, seconds):
    """These controls do not wait for it by themselves. Marlin's P would be milliseconds."""
    for program in programs(post=post):
        for move in program.cuts:
            assert sum(pause.get(seconds, 0) for pause in move.pauses) >= 2


@pytest.mark.parametrize("post", POSTS)
@pytest.mark.parametrize(("coolant", "words"), [("off", set()), ("flood", {8}), ("mist", {7})])
def test_spindle_and_coolant_run_for_every_cut_and_stop_at_the_end(post, coolant, words):
    for program in programs(post=post, coolant=coolant, rpm=12345):
        assert {(move.rpm, move.coolant) for move in program.cuts} == {(12345, frozenset(words))}
        assert (program.direction, program.coolant) == (0, set())


@pytest.mark.parametrize(
    ("post", "units"),
    [(post, "mm") for post in POSTS] + [(post, "in") for post in POSTS if post != "marlin"],
)
def test_feeds_and_heights(post, units):
    job = {"feed": 900, "plunge_feed": 100, "ramp_angle": 20, "safe_z": 12, "clear": True}
    for index, program in enumerate(programs(post=post, units=units, link_feed=700, **job)):
        assert max(move.feed for move in program.cuts) == approx(900, rel=1e-3)
        assert min(move.lowest for move in program.moves) == approx(-4, abs=0.002)
        assert program.z >= 12 - 0.002
        for move in program.cuts:
            is_link = not move.length and move.feed == approx(700, rel=1e-3)
            if (drop := move.start_z - move.end_z) > 0.05 and not is_link:
                assert move.feed * drop / math.hypot(move.length, drop) <= 102
        # The stock is never quite flat, so the first rapid down stops well above it.
        first_feed = next(move for move in program.moves if move.feed)
        assert first_feed.start_z >= 0.5 or index  # a later tool starts where stock is gone
        # Between two pockets there may be a clamp.
        crossings = [m for m in program.moves if (m.start.real < 25) and (m.end.real > 25)]
        crossings += [m for m in program.moves if (m.start.real > 25) and (m.end.real < 25)]
        assert crossings
        assert all(move.lowest >= 12 - 0.002 for move in crossings)
