"""A fault planted in drilling, engraving, a relief or a neighbour is refused."""

import cmath
import math
import random
import re

import pytest

from cam_round.drawing.model import Features
from cam_round.errors import CamroundError
from cam_round.geometry.path import loop_from_vertices
from cam_round.pipeline.writing import check_dxf
from cam_round.target.build import build_target
from tests.support.jobs import box, check_gcode, pocket
from tests.support.operations import FEATURES, made, milling, program, run

FIRST = "G98 G81 X5 Y5 Z-6 R1 F200\n"


def refuses(fault, kind, old, new, post="linuxcnc"):
    (job, result), text = made(kind, post), program(kind, post)
    assert old in text
    with pytest.raises(CamroundError, match=fault) as refusal:
        check_gcode(text.replace(old, new, 1).encode(), result.toolpaths, result.target, job)
    assert refusal.value.code == "self-check-failed"


@pytest.mark.parametrize(
    ("kind", "old", "new", "fault"),
    [
        ("drill", "G81 X25 Y20", "G81 X25.1 Y20", "not in the drawing"),
        ("drill", FIRST, 2 * FIRST, "drilled twice"),
        ("drill", "G80\nM5", f"{FIRST}G80\nM5", "drilled twice"),
        ("drill", FIRST, "", "not drilled"),
        ("drill", "Z-6 R1", "Z-6.1 R1", "below the depth"),
        ("drill", "Z-6 R1", "Z-6 R-1", "rapid into"),
        ("drill", "Z-6 R1", "Z-6 R6", "R is not between"),
        ("drill", "Z-6 R1", "Z2 R1", "R is not between"),
        ("drill", "G80\nM5", "M5", "not cancelled"),
        ("drill", "G98 G81", "G99 G81", "does not know"),
        ("drill", "R1 F200", "R1 F0", "without a feed"),
        ("drill", "R1 F200", "R1 Q1 F200", "peck does not fit"),
        ("peck", " Q2.5", "", "peck does not fit"),
        ("peck", "Q2.5", "Q0", "peck does not fit"),
        ("peck", "Q2.5", "Q2.6", "deeper than asked"),
        ("whole", "S12000 M3\nG4 P3\n", "", "another speed"),
        ("whole", "S12000 M3\nG4 P3\n", "S12000 M3\n", "before the spindle is up"),
        ("whole", "(Operation 2,", "(Step 2,", "below the depth"),
        ("whole", "Y20 Z-8 R-2", "Y20 Z-8 R-3.5", "rapid into"),
        ("engrave", "G1 X70 Y10", "G1 X60 Y10.05\nG1 X70 Y10", "leaves its line"),
        ("engrave", "G1 X70 Y10", "G1 X70 Y20\nG1 X70 Y10", "leaves its line"),
    ],
)
def test_a_planted_fault_is_refused(kind, old, new, fault):
    refuses(fault, kind, old, new)


def test_a_drill_may_not_move_sideways():
    refuses("sideways in the stock", "drill", "G1 Z-6 F200\n", "G1 Z-6 F200\nG1 X25 Y20\n", "grbl")


def test_a_control_without_cycles_is_sent_none():
    refuses("does not know", "drill", "G1 Z-6 F200\n", f"G0 Z5\n{FIRST}G80\n", "grbl")


@pytest.mark.parametrize(
    ("kind", "x", "y"),
    [
        ("dogbone", 37.95, 27.95),  # its own ends at 37.879
        ("dogbone", 37, 30),  # a T-bone
        ("dogbone", 37.3, 27.8),
        ("tbone", 37, 30.1),
        ("tbone", 37.1, 30),
        ("tbone", 36, 29),
        ("tbone", 25, 27.1),  # far from any corner
    ],
)
def test_a_relief_cuts_no_more_than_its_kind(kind, x, y):
    wedged = "G1 X37 Y27 F300\n"
    refuses("cuts more than", kind, wedged, f"{wedged}G1 X{x} Y{y}\nG1 X37 Y27\n")


def test_an_overcut_needs_its_heading_and_the_heading_needs_the_option():
    refuses("a gouge", "dogbone", "(Relief)", "(Tight spot)")
    refuses("not asked for", "finish", "(Wall pass)", "(Relief)")


@pytest.mark.parametrize("kind", ["dogbone", "tbone"])
def test_reliefs_do_not_count_as_clearance(kind):
    assert made(kind)[1].least_clearance == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize("x", [92.1, 105])
def test_a_profile_keeps_off_the_part_of_another(x):
    plunge = f"G0 X{x} Y20\nG1 Z-1 F100\nG0 Z5\n(Operation 2,"
    refuses("part of another operation", "two parts", "(Operation 2,", plunge)


@pytest.mark.parametrize(
    ("kind", "old", "new", "fault"),
    [
        ("drill", " 10\n25.0\n", " 10\n25.1\n", "not in the drawing"),
        ("drill", " 10\n25.0\n 20\n20.0", " 10\n5.0\n 20\n5.0", "drilled twice"),
        ("engrave", " 10\n50.0\n 20\n10.0", " 10\n50.0\n 20\n10.1", "leaves its line"),
        ("tbone", " 10\n37.0\n 20\n30.0", " 10\n37.0\n 20\n30.1", "cuts more than"),
        ("dogbone", "  8\nRELIEF", "  8\nTIGHT", "a gouge"),
        ("whole", "  8\nCLEARING_01_T1_RECESS", "  8\nCLEARING_04_T1_OUTLINE", "wrong side"),
    ],
)
def test_a_fault_planted_in_a_drawing_is_refused(kind, old, new, fault):
    job, result = made(kind, file_format="dxf")
    text = result.files[""].decode()
    assert old in text
    with pytest.raises(CamroundError, match=fault):
        check_dxf(text.replace(old, new, 1).encode(), result.toolpaths, result.target, job)


def test_an_open_pocket_gains_only_waste():
    notch, plate = milling("notch", "notch", depth=1), milling("plate", cut="part", depth=2)
    job, result = run(
        [notch, plate], FEATURES | {"notch": Features((pocket(box(20, 15, 30, 25)),))}
    )
    assert max(move.segment.end.imag for move in result.toolpaths[0].moves) > 40
    narrower = {notch.selection: Features((pocket(box(19.95, 15, 30, 25)),))}
    target = build_target(job.operations, result.drawing.features | narrower, job.tolerance)
    with pytest.raises(CamroundError, match=r"a gouge of 0\.0500 mm"):
        check_gcode(result.files[""], result.toolpaths, target, job)


def random_reliefs(seed):
    """A job on a star with straight, curved or faceted sides."""
    rng = random.Random(seed)
    count, bulge = rng.randint(4, 9), rng.choice([0, 0.1, 0.3])
    corners = [cmath.rect(rng.uniform(15, 45), math.tau * n / count) for n in range(count)]
    loop = loop_from_vertices((p.real, p.imag, rng.uniform(-bulge, bulge)) for p in corners)
    if facets := rng.choice([0, 0, 5, 40]):
        points = [s.point_at(s.length * n / facets) for s in loop for n in range(facets)]
        loop = loop_from_vertices((p.real, p.imag) for p in points)
    options = {"cut": rng.choice(["pocket", "part"]), "leave": rng.choice([0, 0, 0.3])}
    operation = milling("star", changes={"relief": rng.choice(["dogbone", "tbone"])}, **options)
    return run([operation], {"star": Features((pocket(loop),))}, post="haas", units="in")[1]


def test_planned_reliefs_pass_at_any_corner():
    programs = (random_reliefs(seed).files[""].decode() for seed in range(12))
    assert sum(bool(re.search(r"\(RELIEF\)", text)) for text in programs) >= 6
