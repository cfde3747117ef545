"""The printed program: numbers, comments, and what each post puts round the moves."""

import re

import numpy as np
import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.posts import POSTS, post_warnings
from cam_round.toolpath.model import Pass
from tests.support import jobs
from tests.support.control import assert_follows, assert_smooth, parse
from tests.support.jobs import ELL, ISLANDS, RECTANGLE, box, job_for, pocket, text_of
from tools.fuzz.stock import with_files

every_post = pytest.mark.parametrize("post", POSTS)
both_units = pytest.mark.parametrize("units", ["mm", "in"])
every_post_and_unit = pytest.mark.parametrize(
    ("post", "units"), [(name, units) for name, post in POSTS.items() for units in post.units]
)
GRBL_WORDS = re.compile(
    r"G(0|1|2|3|4|17|20|21|40|54|80|90|94)|M(2|3|5|8|9|30)|[XYZIJFSP]-?\d+\.?\d*"
)


def code_lines(text):
    return [line for line in text.splitlines() if not line.startswith(("(", ";"))]


def awkward_moves(seed):
    """A smooth run of lines and arcs of every size, most of them too small or flat to print."""
    rng, path = np.random.default_rng(seed), [Segment.line(0.123456j, 1 + 0.7j)]
    for _ in range(600):
        curvature = rng.choice([0, 0, 1, 1, -1 / 3, 1e-3, -1e-5, 1e-8])
        length = rng.choice([2, 30]) if rng.random() < 0.2 else 10 ** rng.uniform(-7, -1)
        length = min(length, 3 / abs(curvature)) if curvature else length
        path.append(Segment.leaving(path[-1].end, path[-1].end_tangent, curvature, length))
    return jobs.motion_for(Pass(tuple(path), "rest", False, starts_clear=True))[0]


@every_post_and_unit
def test_a_program_starts_and_ends_safely(post, units):
    text = text_of(job_for(ISLANDS, post=post, units=units, safe_z=7.62, coolant="flood", rpm=9000))
    steps, lines = parse(text), code_lines(text)
    if POSTS[post].tool_changer:
        crossing = steps.pop(0)
        assert (crossing.code, crossing.start_z) == (0, crossing.end_z)
    assert (steps[0].code, steps[0].length, steps[0].end_z) == (0, 0, pytest.approx(7.62))
    assert all(s.start_z == s.end_z == steps[0].end_z for s in steps if not s.code and s.length)
    assert steps[-1].end_z == steps[0].end_z
    first_cut = next(n for n, line in enumerate(lines) if line.startswith("G1 "))
    assert {"M8", "G20" if units == "in" else "G21"} <= set(lines[:first_cut])
    assert {"S9000 M3", "M3 S9000"} & set(lines[:first_cut])
    assert not any(re.match("G[0-3] ", line) for line in lines[lines.index("M5") :])
    assert "M9" in lines
    assert [step.feed for step in steps if step.code][:2] == pytest.approx([200, 600], rel=1e-4)


@pytest.mark.parametrize("post", ["generic", "grbl"])
@both_units
def test_grbl_accepts_every_line(post, units):
    text = jobs.text_with(awkward_moves(0), post=post, units=units, coolant="flood")
    for line in code_lines(text):
        assert all(GRBL_WORDS.fullmatch(word) for word in line.split()), line
        assert len(line) < 80
        assert not ("G80" in line and re.search(r"G[0-3]\b", line))
        assert not re.match("G[23] ", line) or re.match(r"G. X\S+ Y\S+ (Z\S+ )?I\S+ J", line)
    for arc in (step for step in parse(text) if step.code > 1):
        # Error 33, and the sweep, in Grbl's single precision.
        start, end = np.complex64([arc.start, arc.end]) - np.complex64(arc.centre)
        assert abs(abs(start) - abs(end)) < 0.005
        assert 5e-7 < np.angle(end / start) * np.sign(arc.sweep) < 3.2


@pytest.mark.parametrize("post", ["generic", "fanuc"])
@both_units
@pytest.mark.parametrize("seed", range(4))
def test_tiny_and_flat_segments_print_as_a_smooth_path(post, units, seed):
    moves = awkward_moves(seed)
    text = jobs.text_with(moves, post=post, units=units)
    steps = parse(text)
    assert_smooth(steps, 1)
    assert_follows(steps, moves, 0.004 if (post, units) == ("fanuc", "in") else 0.002)
    arcs = [step for step in steps if step.code > 1]
    assert all(abs(arc.sweep) < 3.2 and arc.radius < 9001 and arc.length > 0.004 for arc in arcs)
    assert not any(re.search(r"\d[eE]|-0\.?0*( |$)", line) for line in code_lines(text))


@pytest.mark.parametrize("post", ["fanuc", "haas", "mach"])
def test_industrial_posts_write_every_point_and_upper_case(post):
    text = text_of(job_for(RECTANGLE, post=post, tool_number=7))
    assert text == text.upper()
    assert all("." in word for word in re.findall(r"[XYZIJF]\S+", "\n".join(code_lines(text))))
    assert "T7 M6" in text
    assert "G0 G43 H7 Z5.\n" in text
    assert bool(re.fullmatch(r"%\nO0?1001\n.*\nM30\n%\n", text, re.S)) == (post != "mach")


def test_linuxcnc_blends_within_the_tolerance():
    assert "G64 P0.0019 Q0\n" in text_of(job_for(RECTANGLE, post="linuxcnc"))


def test_the_header_describes_the_job():
    text = text_of(job_for(RECTANGLE, depth=2.5, post="grbl", name="Größe 1.dxf"))
    for comment in (
        "Part Gro_e 1.dxf",
        "Tool 1, diameter 6, radius 3, turn radius 1",
        "Depth 2.5 below the stock top at Z0",
        "X from 3 to 57",
        "Y from 3 to 37",
    ):
        assert f"({comment})\n" in text


@every_post
@pytest.mark.parametrize(
    "name", ["a) G0 Z-50 (b", "MSG,hi", "py,print(1)", ";%\nM3\r!?~\x18", "Äà穴\udcff", "x" * 400]
)
def test_a_name_stays_an_inert_comment(post, name):
    text = text_of(job_for(RECTANGLE, post=post, name=name))
    assert code_lines(text) == code_lines(text_of(job_for(RECTANGLE, post=post)))
    (comment,) = [line for line in text.splitlines() if re.match(r"(\(|; )PART ", line.upper())]
    assert re.fullmatch(r"\([A-Za-z0-9 ._-]{6,78}\)|; [A-Za-z0-9 ._-]{6,78}", comment)


@every_post
def test_several_tools_are_changed_or_get_a_file_each(post):
    files = with_files(
        job_for(RECTANGLE, post=post, rest_tool_radii=(1,), tool_number=4), "nc"
    ).files
    if POSTS[post].tool_changer:
        words = re.findall(r"T\d M6|G43 H\d|M[35]\b", files[""].decode())
        assert words == ["T4 M6", "M3", "G43 H4", "M5", "T5 M6", "M3", "G43 H5", "M5"]
    assert list(files) == ([""] if POSTS[post].tool_changer else ["-T4", "-T5"])


def test_a_fine_tolerance_adds_decimals_or_is_refused():
    assert re.search(r"[XY]\d+\.\d{5}\b", text_of(job_for(ELL, tolerance=1e-4)))
    with pytest.raises(CamroundError, match=r"Raise --tolerance to 0\.0039mm"):
        text_of(job_for(ELL, tolerance=1e-3, post="fanuc"))
    assert text_of(job_for(ELL, tolerance=0.0039, post="fanuc"))
    assert with_files(job_for(ELL, tolerance=1e-3, post="fanuc"), "dxf").files


def test_a_coordinate_beyond_the_controls_digits_is_refused():
    far = pocket(box(60, 40, 1e6))
    assert "X1000003. " in text_of(job_for(far))
    with pytest.raises(CamroundError, match="--origin"):
        text_of(job_for(far, post="haas"))


@every_post_and_unit
@pytest.mark.parametrize("radius", [3, 3.0001, 3.004, 3.03, 3.07, 3.5])
def test_any_small_bore_prints(post, units, radius):
    job = job_for(pocket(circle(7.77 + 1.234j, radius)), tight_spots="slow", post=post, units=units)
    floor = [step for step in parse(text_of(job)) if step.end_z < -0.99]
    assert max(abs(step.end - 7.77 - 1.234j) for step in floor) == pytest.approx(
        radius - 3, abs=4e-3
    )


def test_mist_on_grbl_is_a_warning():
    assert "\nM7\n" in text_of(job_for(RECTANGLE, coolant="mist"))
    assert jobs.codes_of(post_warnings("generic", "mist")) == ["mist-not-standard"]
    assert jobs.codes_of(post_warnings("marlin", "flood")) == ["coolant-not-standard"]
    assert not post_warnings("linuxcnc", "mist") + post_warnings("grbl", "flood")


def test_heights_under_one_step_keep_their_side_of_the_stock_top():
    steps = parse(text_of(job_for(RECTANGLE, post="haas", units="in", depth=0.001, safe_z=0.001)))
    assert sorted({step.end_z for step in steps[1:]}) == pytest.approx([-0.00254, 0, 0.00254])
