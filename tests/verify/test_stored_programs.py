"""The reader takes G-code as people write it, and refuses by line what it cannot vouch for."""

import math

import numpy as np
import pytest

from cam_round.job.posts import POSTS
from cam_round.verify.modal_state import Setup
from cam_round.verify.moves import CheckError
from cam_round.verify.parse_gcode import read_program

START = "G21 G90 G54\nG53 G0 Z0\nT1 M6\nG17 G90 G94\nS9000 M3\nG4 P2\nG0 X0 Y0\nG43 H1 Z5.\n"
PLAIN_START = "G21\nG90\nG54\nS9000 M3\nG4 P2\nG0 Z5\nG0 X0 Y0\n"
END = "G80\nG0 Z5.\nM5\nG53 G0 Z0\nM2\n"


def read(text, post="linuxcnc"):
    return read_program(text.encode(), Setup(POSTS[post], 1, tolerance=0.01, is_own=False))


def moves_of(body, post="linuxcnc"):
    """Return the moves of some lines alone, which start at X0 Y0 Z5."""
    moves = read(START + body + "\n" + END, post).moves
    return moves._make(column[2:-1] for column in moves)


def places(moves):
    return list(zip(moves.end.tolist(), moves.end_z.tolist(), moves.feed.tolist(), strict=True))


@pytest.mark.parametrize(
    "body",
    [
        "G1 Z-1 F100\nG1 X10 Y0\nG1 X10 Y0.5",
        "N10 G01 Z-1. F100.\nN20 X10.\nN30 Y.5",
        "g1z-1f100\nx+10\ny0.50",
        "F100 Z-1 G1 G17 G90\n\n  Y0 X 1 0\t\nY0.5 G001",
        "G1 (down) Z-1 F100 ; ähm (\n(a; b)\nX10\nM1\nG4 P0.5\nM0\nY0.5",
        "G1 F100\r\nZ-1\r\nX10\rY0.5",
    ],
)
def test_every_spelling_gives_the_same_moves(body):
    assert places(moves_of(body)) == [(0, -1, 100), (10, -1, 100), (10 + 0.5j, -1, 100)]


def test_lines_are_counted_as_an_editor_counts_them():
    text = "\ufeff" + (START + "\n(a\u2028b)\nG1 Z-1 F100\n" + END).replace("\n", "\r\n")
    moves = read(text).moves
    assert moves.line[~moves.rapid].tolist() == [11]


def test_a_feed_and_a_place_keep_the_units_in_which_they_were_given():
    moves = moves_of("G1 X10 F100\nG20 G1 Y1 F10\nG21")
    assert places(moves) == [(10, 5, 100), (10 + 25.4j, 5, 254)]


@pytest.mark.parametrize(
    ("arc", "quarters"),
    [
        ("G3 X10 Y10 R10", [1]),
        ("G2 X10 Y10 R10", [-1]),
        ("G2 X10 Y10 R-10", [-1.5, -1.5]),
        ("G3 X10 Y10 J10", [1]),
        ("G2 X20 R10", [-2]),
        ("G3 I5", [2, 2]),
        ("G2 X0 Y0 I0 J5", [-2, -2]),
    ],
)
def test_arcs(arc, quarters):
    assert moves_of(f"F100 {arc}").sweep / (math.pi / 2) == pytest.approx(quarters)


def test_a_full_turn_of_a_helix_passes_through_its_far_side():
    assert np.allclose(places(moves_of("G3 Z-1 I5 F100")), [(10, 2, 100), (0, -1, 100)])


@pytest.mark.parametrize(("mode", "height"), [("G98", 5), ("G99", 1)])
def test_a_cycle_holds_until_it_is_cancelled(mode, height):
    moves = moves_of(f"{mode}\nG81 X1 Y2 Z-3 R1 F50\nX4\nY6 Z-2\nG0 X9")
    assert [place for place in places(moves) if place[2]] == [
        (1 + 2j, -3, 50),
        (4 + 2j, -3, 50),
        (4 + 6j, -2, 50),
    ]
    assert places(moves)[-1] == (9 + 6j, height, 0)


def test_a_peck_is_modal():
    moves = moves_of("G98 G83 X1 Z-3 R1 Q2.5 F50\nX2")
    assert moves.end_z[~moves.rapid].tolist() == [-1.5, -3, -1.5, -3]


@pytest.mark.parametrize(
    ("post", "body", "fault"),
    [
        *(
            ("linuxcnc", word, f"does not know for this post, {word.split()[0]}")
            for word in ("G18", "G41.1", "G92 X0", "G90.1", "M4", "M98 P1", "A90", "U1", "G93")
        ),
        ("linuxcnc", "#1=5", "does not know"),
        ("linuxcnc", "/G0 X1", "does not know"),
        ("linuxcnc", "G0 X1,5", "does not know"),
        ("linuxcnc", "G0 X1.2.3", "does not know"),
        ("linuxcnc", "G0 X\u22121", "does not know"),
        ("linuxcnc", "G0 X1 (open", "brackets"),
        ("linuxcnc", "(ABORT, stop)", "runs as a command"),
        ("linuxcnc", "G0 X1 X2", "two X words"),
        ("linuxcnc", "G0 G1 X1", "both G0 and G1"),
        ("linuxcnc", "G0 X1 P2", "P, that nothing"),
        ("linuxcnc", "G0 X99999999999", "no control takes"),
        ("linuxcnc", "G91 G0 X1", "absolute"),
        ("linuxcnc", "G55 G0 X1", "G55, not the job's G54"),
        ("linuxcnc", "G49 G0 X1", "length offset"),
        ("linuxcnc", "G64", "rounded"),
        ("linuxcnc", "G64 P0.5", "rounded"),
        ("linuxcnc", "G53 G0 X0", "machine coordinates"),
        ("linuxcnc", "G28", "machine coordinates"),
        ("linuxcnc", "G80\nX1", "what kind"),
        ("linuxcnc", "G2 X30 R10 F100", "R does not fit"),
        ("linuxcnc", "G1 X1 I1 F100", "not an arc"),
        ("linuxcnc", "G81 X1 Z-1 R1 F100", "without G98 or G99"),
        ("linuxcnc", "G98 G83 X1 Z-1 R1 Q0.0000001 F100", "peck does not fit"),
        ("linuxcnc", "F100\nG94\nG1 X1", "without a feed"),
        ("linuxcnc", "S12000\nG1 X1 F100", "spindle is up"),
        ("linuxcnc", "M2\nG0 X1", "does not end"),
        ("fanuc", "G0 X1", "decimal point, X1"),
        ("haas", "G1 X1. F100", "decimal point, F100"),
        ("haas", "M0\nG1 X1. F100.", "spindle stopped"),
        ("fanuc", "G43 H1", "without a Z"),
        ("fanuc", "G91.1", "does not know"),
    ],
)
def test_a_fault_is_refused_at_its_line(post, body, fault):
    with pytest.raises(CheckError, match=fault) as refusal:
        moves_of(body, post)
    assert refusal.value.source == (0, 9 + body.count("\n"))


@pytest.mark.parametrize(
    ("post", "text", "fault"),
    [
        ("grbl", PLAIN_START + "T1 M6\n", "does not know for this post, M6"),
        ("grbl", PLAIN_START + "T2\n", "tool 2 in the file of tool 1"),
        ("grbl", PLAIN_START, "does not end"),
        ("marlin", "G21 G90\n", "several commands"),
        ("marlin", "G21\nG90\nG54\nG0 Z5 F480\n", "drops the zero"),
        ("marlin", "G21\nG90\nM3 S9000\nG4 P3\nG1 Z5 F480\n", "spindle is up"),
    ],
)
def test_each_control_has_its_own_rules(post, text, fault):
    with pytest.raises(CheckError, match=fault):
        read(text, post)


def test_modes_that_are_not_stated_after_a_change_are_listed():
    assert read(START + END).lines_without_modes == []
    assert read(START.replace("G17 G90 G94", "G17 G94") + END).lines_without_modes == [7]
