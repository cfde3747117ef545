"""The reader follows tapping, reaming and compensation as each control does."""

import pytest

from cam_round.gcode.holes import HoleWords, drilling_lines, tapping_lines
from cam_round.job.posts import POSTS
from cam_round.verify.modal_state import Setup
from cam_round.verify.moves import CheckError
from cam_round.verify.parse_gcode import read_program
from tools import gcode_reader

HOLES = [HoleWords(" X5. Y5.", " Z-10.", " R2."), HoleWords(" X25. Y5.", " Z-10.", " R2.")]
LAP = ["G1 Z-1. F100.", "G1 G41 D1 X6. Y5.", "G3 X7. Y6. I0. J1.", "G1 G40 X7. Y7.", "G0 Z5."]


def program(lines):
    start = "G21\nG53 G0 Z0.\nT1 M6\nG17 G90 G94\nG54\nS500 M3\nG4 P3\nG0 X5. Y5.\nG0 G43 H1 Z5.\n"
    return start + "\n".join([*lines, "M5", "G53 G0 Z0.", "M30\n"])


def read(text, post, is_own=True, **tools):
    return read_program(text.encode(), Setup(POSTS[post], 1, is_own=is_own, **tools)).moves


def tapped(post):
    return program(tapping_lines(HOLES, POSTS[post].tapping, 500, " F400.", " K0.8", " Z5."))


@pytest.mark.parametrize("post", ["haas", "fanuc", "linuxcnc", "mach"])
def test_a_tap_feeds_in_and_out_at_its_pitch(post):
    moves = read(tapped(post), post, pitches={1: 0.8})
    wanted = [(at, z, 400) for at in (5 + 5j, 25 + 5j) for z in (-10, 2)]
    fed = ~moves.rapid
    assert list(zip(moves.end[fed], moves.end_z[fed], moves.feed[fed], strict=True)) == wanted
    other = gcode_reader.read(tapped(post).encode()).cuts
    assert [(move.end, move.end_z, move.feed) for move in other] == wanted


def test_a_reamer_feeds_out():
    moves = read(program(drilling_lines(HOLES[:1], " F120.", reams=True)), "haas")
    assert moves.end_z[~moves.rapid].tolist() == [-10, 2]


@pytest.mark.parametrize(
    ("post", "old", "new", "fault"),
    [
        ("haas", "F400.", "F401.", "advances 0.802 mm"),
        ("haas", "S500", "S600", "advances 0.6667 mm"),
        ("haas", "G84", "G81", "without a tapping cycle"),
        ("haas", "G98 G84", "M29 S500\nG98 G84", "does not know"),
        ("fanuc", "M29 S500\n", "", "without M29"),
        ("fanuc", "M29 S500\n", "M29 S500\nG0 Z4.\n", "between M29"),
        ("fanuc", "M29 S500", "M29", "with its speed"),
        ("linuxcnc", "K0.8", "K0.75", "advances 0.75 mm"),
        ("linuxcnc", "G33.1", "G33.1 X5", "other words"),
        ("linuxcnc", "S500 M3", "S500", "spindle stopped"),
        ("mach", "S500 M3", "S500", "spindle stopped"),
    ],
)
def test_wrong_tapping_is_refused(post, old, new, fault):
    with pytest.raises(CheckError, match=fault):
        read(tapped(post).replace(old, new), post, is_own=False, pitches={1: 0.8})


def test_only_a_tap_may_tap():
    with pytest.raises(CheckError, match="not a tap"):
        read(tapped("haas"), "haas")


def test_compensation_leaves_the_path_as_it_is_written():
    moves = read(program(LAP), "haas", wear_registers={1: 1})
    assert moves.end[~moves.rapid].tolist() == [5 + 5j, 6 + 5j, 7 + 6j, 7 + 7j]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("D1", "D2", "register, D1"),
        (" D1", "", "register, D1"),
        ("G41 D1 X6. Y5.\nG3", "X6. Y5.\nG41 D1 G3", "straight move"),
        ("G41 D1 X6. Y5.", "G41 D1 Z-1.1", "straight move"),
        ("G40 X7. Y7.", "G40 Z-0.5", "straight move"),
        ("G40 X7.", "X7.", "G53 while compensation is on"),
        ("G40 X7.", "G42 D1 X7.", "still on"),
    ],
)
def test_wrong_compensation_is_refused(old, new, fault):
    with pytest.raises(CheckError, match=fault):
        read(program(LAP).replace(old, new), "haas", is_own=False, wear_registers={1: 1})


def test_compensation_must_be_asked_for():
    with pytest.raises(CheckError, match="not asked for"):
        read(program(LAP), "haas")
