"""Each fault is put into a right program's text, and must be named."""

import dataclasses
import functools
import re

import pytest

from cam_round.drawing.model import Features
from cam_round.errors import CamroundError
from cam_round.geometry.path import circle, moved_path
from cam_round.job.resolve import to_job
from cam_round.pipeline import writing
from cam_round.target.build import build_target
from tests.support.jobs import (
    ELL,
    ISLANDS,
    RECTANGLE,
    box,
    check_gcode,
    job_for,
    noisy,
    pocket,
    text_of,
)
from tools.fuzz.stock import with_files


def checked(job, text):
    return check_gcode(text.encode(), job.toolpaths, job.target, to_job(job.settings))


def check_dxf(job, data):
    return writing.check_dxf(data, job.toolpaths, job.target, to_job(job.settings))


@functools.cache
def two_tools(post):
    return job_for(RECTANGLE, post=post, rest_tool_radii=(1,))


def with_cut(job, x, y, *lines):
    """The job's program, with one more cut at its end."""
    extra = "\n".join([f"G0 X{x} Y{y}", "G1 Z-1 F100", *lines, "G0 Z5", "M5"])
    return text_of(job).replace("M5", extra)


@pytest.mark.parametrize(
    ("start", "lines", "fault"),
    [
        ((30, 5), ["G1 X30 Y2.989"], "a gouge of 0.0110 mm"),
        ((30, 2), [], "a gouge of 1.0000 mm"),
        ((30, 10), ["G1 X30 Y-10"], "a gouge of 3.0000 mm"),
        ((10, 20), ["G1 X30 Y20"], "a gouge"),  # straight through the round island
        ((28, 5), ["G3 X34 Y5 I3 J0"], "a gouge of 1.0000 mm"),  # only its middle is too near
        ((-20, 5), ["G1 X-30 Y5"], "wrong side"),
        ((20, 20), [], "wrong side"),
        ((30, 5), ["G0 X35 Y5"], "sideways rapid"),
        ((30, 5), ["G0 Z4", "G0 X35 Y5"], "sideways rapid"),
        ((30, 5), ["G0 X35 Y5 Z5"], "sideways rapid"),
        ((30, 5), ["G0 Z5", "G0 X30 Y20", "G0 Z-0.5"], "rapid into the stock"),
        ((30, 5), ["G1 Z-1.001"], "below the depth"),
        ((30, 5), ["G2 X34 Y5 I2.002 J0"], "do not fit its centre"),
        ((30, 5), ["G2 X30 Y5 I0 J1"], "long way round"),
        ((30, 5), ["G2 X34 Y5"], "without a centre"),
        ((30, 5), ["G3 X31.8 Y5 I0.9 J0"], "under the turn radius"),
        ((30, 5), ["G1 X35 Y5", "G1 X40 Y5.1"], "sharp convex corner"),
        ((30, 5), ["G1 X35 Y5", "G1 X30 Y5"], "sharp convex corner"),
        ((30, 5), ["G1 X1e-05 Y5"], "does not know"),
        ((30, 5), ["G91"], "does not know"),
        ((30, 5), ["(MSG,hello)"], "does not know"),
        ((30, 5), ["(stop!)"], "does not know"),
        ((30, 5), ["M30"], "does not end"),
    ],
)
def test_an_injected_cut_is_caught(start, lines, fault):
    job = job_for(ISLANDS)
    with pytest.raises(CamroundError, match=fault) as refusal:
        checked(job, with_cut(job, *start, *lines))
    assert refusal.value.code == "self-check-failed"


@pytest.mark.parametrize(
    "lines",
    [
        ["G1 X30 Y2.991"],
        ["G1 X35 Y5", "G1 X40 Y4"],
        ["G2 X31.8 Y5 I0.9 J0"],
        ["(Tight spot)", "G3 X31.8 Y5 I0.9 J0"],
    ],
)
def test_a_harmless_cut_passes(lines):
    job = job_for(ISLANDS, entry="plunge")
    assert checked(job, with_cut(job, 30, 5, *lines)) > -0.01


@pytest.mark.parametrize(
    ("pattern", "replacement", "fault"),
    [
        (r"G0 G43 H1 Z5\.", "", "length offset"),
        (r"G0 G43 H1 Z5\.", "G0 G43 H1", "does not know"),
        ("G43 H2", "G43 H1", "length offset"),
        (r"T2 M6(.*)H2", r"T3 M6\1H3", "not the job's"),
        (r"T1 M6(.*?)H1(.*)T2 M6(.*)H2", r"T2 M6\1H2\2T1 M6\3H1", "not the job's"),
        (r"Z0.\nG90(\nT1 M6\n)G17 G90", r"Z0.\1G17", "absolute"),
        ("G17 G90 G94\n", "", "stated again"),
        ("G54", "G55", "work offset G55"),
        ("G54\n", "", "work offset"),
        ("M3\n", "M3\nM8\n", "coolant flood"),
        (r"Z5\.", "Z5", "decimal point"),
        ("G21\n", "", "units"),
        ("G21", "G20", "below the depth"),
        ("S10000 M3\n", "", "spindle"),
        (r" F200\.", "", "feed"),
        (r"G0 Z5\.\nM5\nG28", "M5\nG28", "left in the stock"),
        ("M30\n", "", "does not end"),
        ("M5\n", "", "spindle running"),
        ("T1 M6\n", "", "length offset"),
    ],
)
def test_a_broken_frame_is_caught(pattern, replacement, fault):
    job = job_for(RECTANGLE, post="fanuc", rest_tool_radii=(1,))
    text = re.sub(pattern, replacement, text_of(job), flags=re.S).replace("\n\n", "\n")
    with pytest.raises(CamroundError, match=fault):
        checked(job, text)


RETRACT = r"(G53 G0 Z0\.|G28 G91 Z0\.\nG90)\n"


@pytest.mark.parametrize("post", ["linuxcnc", "fanuc", "haas", "mach"])
@pytest.mark.parametrize(
    ("pattern", "replacement", "fault"),
    [
        (r"(G0 X.*\n)(G0 G43 H1.*\n)", r"\2\1", "comes down before"),
        (r"(G0 X.*\n)(G0 G43 H2.*\n)", r"\2\1", "comes down before"),
        (r"(G0 X.*\n)(G0 G43 H2.*\n)", r"\2", "comes down before"),
        (r"(G0 X.*)(\nG0 G43 H2)", r"\1 Z50.\2", "length offset"),
        ("G43 H2 ", "", "length offset"),
        (RETRACT + "(?=T1)", "", "change without a retract"),
        (RETRACT + "(?=T2)", "", "change without a retract"),
        ("(?=T2)", "G0 X9. Y9.\nG0 Z5.\n", "change without a retract"),
        (RETRACT + "(?=M2|M30)", "", "end without a retract"),
    ],
)
def test_a_tool_change_out_of_order_is_caught(post, pattern, replacement, fault):
    job = two_tools(post)
    with pytest.raises(CamroundError, match=fault):
        checked(job, re.sub(pattern, replacement, text_of(job)))


@pytest.mark.parametrize(
    ("post", "pattern", "replacement", "fault"),
    [
        *((post, "G4 .3\n", "", "spindle is up") for post in ("generic", "linuxcnc", "marlin")),
        ("grbl", "(S10000 M3\n)(G4 P3\n)", r"\2\1", "spindle is up"),
        ("generic", "G94", "G61", "does not know"),
        ("generic", "G94", "; text", "does not know"),
        ("grbl", "G54", "T1 M6", "does not know"),
        ("marlin", "G17", "G28 G91 Z0.", "does not know"),
        ("marlin", "G17", "(text)", "does not know"),
        ("marlin", "M107", "M30", "does not know for this post, M30"),
        ("marlin", " F2100", "", "share a feed"),
        ("marlin", " F200", "", "share a feed"),
        ("marlin", "G0 Z5 F480\nM5", "M5", "left in the stock"),
    ],
)
def test_what_one_control_needs_is_checked(post, pattern, replacement, fault):
    job = job_for(RECTANGLE, post=post)
    with pytest.raises(CamroundError, match=fault):
        checked(job, re.sub(pattern, replacement, text_of(job)))


@pytest.mark.parametrize("file_format", ["nc", "dxf"])
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"leave": 0.02}, "gouge"),
        ({"cut": "part"}, "wrong side"),
        ({"conventional": True}, "climb milling"),
    ],
)
def test_rendering_holds_the_path_to_the_settings(file_format, change, fault):
    job = job_for(ELL, miter=True)
    data = with_files(job, file_format).files[""]
    (other,) = to_job(dataclasses.replace(job.settings, **change)).steps
    job = dataclasses.replace(
        job,
        toolpaths=(dataclasses.replace(job.toolpaths[0], step=other),),
        target=build_target([other.operation], job.drawing.features, 0.01),
    )
    with pytest.raises(CamroundError, match=fault):
        check_dxf(job, data) if file_format == "dxf" else checked(job, data.decode())


def test_a_drawing_is_checked_from_its_bytes():
    job = job_for(RECTANGLE)
    data = with_files(job, "dxf").files[""]
    assert check_dxf(job, data) == pytest.approx(0, abs=1e-9)
    with pytest.raises(CamroundError, match="corner"):
        check_dxf(job, re.sub(rb" 42\n[^\n]*\n", b"", data))
    shifted = job_for(pocket(moved_path(box(60, 40), 0.02j))).drawing.faces
    drawn = dict.fromkeys(job.drawing.features, Features(shifted))
    with pytest.raises(CamroundError, match="gouge"):
        check_dxf(dataclasses.replace(job, target=build_target(job.operations, drawn, 0.01)), data)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "options",
    [
        {"leave": 0.25},
        {"miter": True, "post": "fanuc", "units": "in"},
        {"conventional": True, "post": "haas"},
        {"turn_radius": 0},
        {"turn_radius": 0.001},
        {"cut": "part", "tolerance": 0.1},
    ],
    ids=str,
)
def test_a_right_path_is_never_refused(seed, options):
    job = job_for(noisy(seed, noise=(0, 0.002, 0.03)[seed]), pocket(circle(60 + 0j, 9)), **options)
    for file_format in ("nc", "dxf"):
        clearance = with_files(job, file_format).least_clearance
        assert clearance == pytest.approx(job.settings.leave, abs=job.settings.tolerance)
