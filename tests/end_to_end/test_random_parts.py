"""A share of the fuzzer of whole parts, and proof that each of its checks can fail."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from click.testing import CliRunner

from tools.fuzz.parts.__main__ import main
from tools.fuzz.parts.features.spot_drills import SPOT
from tools.fuzz.parts.generate import generate
from tools.fuzz.parts.inspection import Inspection
from tools.fuzz.parts.model import Job, Operation, Tool
from tools.fuzz.parts.running import faults_of, result_of
from tools.fuzz.parts.shapes import box, moved, rounded
from tools.fuzz.parts.stock import Stock
from tools.gcode_reader import read_job

MILL = Tool("mill", 1, 4, "endmill", 600, 150, 9000, 2, "ramp")
DRILL = Tool("drill", 2, 5, "drill", 700, 120, 3000, 2, "ramp")
HOLE = -9 + 0j
ONCE_REFUSED = (10448, 10920, 10940, 11843)
ONCE_FAILED = (45, 89, 321, 530, 804, 2237, 2289, 2290, 2473, 2627, 3214, 3473, 3584, 3752, 4525)


def program(job, folder):
    return result_of(job, folder).files


@pytest.mark.parametrize("seed", [*range(8), *ONCE_REFUSED])
def test_a_random_part_is_cut_as_drawn(seed):
    assert faults_of(generate(seed)) == {}


@pytest.mark.parametrize("seed", ONCE_FAILED)
def test_an_ordinary_part_that_once_failed_is_cut_as_drawn(seed):
    assert faults_of(generate(seed, ())) == {}


def test_a_case_keeps_its_files(tmp_path):
    result = CliRunner().invoke(main, ["--cases", "1", "--jobs", "1", "--keep", tmp_path])
    assert result.output == "1 passed, 0 failed\n"
    assert {path.suffix for path in (tmp_path / "0").iterdir()} == {".dxf", ".toml", ".nc", ".png"}


def plate():
    outline, step = box(30, 20), moved(box(10, 10), 10)
    operations = [
        Operation("drill", [DRILL], None, {"peck": 2}, points=[HOLE], layer="HOLE"),
        Operation("pocket", [MILL], 3, {"clear": True}, [step], layer="STEP"),
        Operation("engrave", [MILL], 0.5, lines=[[(-5j, 0), (5j, 0)]], layer="LINE"),
        Operation("part", [MILL], None, {"tabs": 3}, [outline], layer="OUTLINE"),
    ]
    return Job(4, [MILL, DRILL], [[outline]], operations, {"post": "haas", "units": "in"}, False)


@pytest.fixture(scope="module")
def moves(tmp_path_factory):
    moves = read_job(program(plate(), tmp_path_factory.mktemp("plate")))
    assert Inspection(plate(), moves).faults == {}
    return moves


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("rapid-into-stock", lambda move: move._replace(feed=None)),
        ("link-into-stock", lambda move: move._replace(feed=move.feed and 1800)),
        ("wrong-feed", lambda move: move._replace(feed=move.feed and 0.8 * move.feed)),
        ("wrong-speed", lambda move: move._replace(rpm=9000)),
        ("wrong-tool", lambda move: move._replace(tool=2)),
        ("hole-milled-again", lambda move: move._replace(tool=1)),
        ("gouge", lambda move: move._replace(end_z=move.end_z - 0.1)),
    ],
)
def test_spoilt_moves_are_found(moves, kind, spoil):
    assert kind in Inspection(plate(), [spoil(move) for move in moves]).faults


@pytest.mark.parametrize(
    ("kind", "index", "change"),
    [
        ("peck-too-deep", 0, {"options": {"peck": 3}}),
        ("hole-not-drilled", 0, {"depth": 3.9}),
        ("floor-not-cut", 1, {"depth": 2.9}),
        ("gouge", 1, {"loops": [moved(box(10, 10.2), 10)]}),
        ("gouge", 1, {"options": {"clear": True, "relief": "dogbone"}}),
        ("fillet-at-mouth", 1, {"loops": [moved(box(9.8, 10), 9.9)]}),
        ("line-not-engraved", 2, {"lines": [[(-5j, 0), (4j, 0)]]}),
        ("outline-not-cut", 3, {"options": {"tabs": 3, "leave": 0.1}}),
        ("part-loose", 3, {"options": {}}),
    ],
)
def test_the_program_of_another_job_is_found_wrong(tmp_path, kind, index, change):
    other = plate()
    other.operations[index] = replace(other.operations[index], **change)
    assert kind in Inspection(plate(), read_job(program(other, tmp_path))).faults


@pytest.mark.parametrize(
    ("kind", "change"), [("plunge", {"entry": "plunge"}), ("bite-too-deep", {"step_down": 3})]
)
def test_another_way_down_is_found(tmp_path, kind, change):
    other = replace(plate(), tools=[replace(MILL, **change), DRILL])
    assert kind in Inspection(plate(), read_job(program(other, tmp_path))).faults


def test_a_part_that_is_freed_too_early_or_never_is_found(tmp_path, moves):
    job = plate()
    job.operations[-1].options = {}
    freed = read_job(program(job, tmp_path))
    assert Inspection(job, freed).faults == {}
    drilled_last = sorted(freed, key=lambda move: move.tool == DRILL.number)
    assert "cut-on-loose-part" in Inspection(job, drilled_last).faults
    assert "part-not-freed" in Inspection(job, moves).faults


def test_a_loose_slug_is_found(tmp_path):
    loops = [box(36, 30), box(24, 20)]
    outline = Operation("part", [MILL], None, {"tabs": 2}, loops, layer="OUTLINE")
    job = Job(4, [MILL], [loops], [outline], {}, False)
    moves = read_job(program(job, tmp_path))
    outline.options["slugs"] = "tab"
    assert set(Inspection(job, moves).faults) == {"slug-loose"}


def on_a_plate(*operations, tools=(MILL,)):
    outline = box(44, 26)
    cut_out = Operation("part", [MILL], None, {"tabs": 3}, [outline], layer="OUTLINE")
    return Job(4, [*tools], [[outline]], [*operations, cut_out], {"units": "mm"}, False)


def pocket(layer, depth, *loops, **options):
    return Operation("pocket", [MILL], depth, {"clear": True, **options}, [*loops], layer=layer)


def faults_in(job, other, folder):
    """Return the kinds of fault that the program of another job has as a program for this one."""
    return set(Inspection(job, read_job(program(other, folder))).faults)


@pytest.mark.parametrize("loop", [box(10, 10), rounded(10, 10, 0.5)])
def test_a_missing_relief_is_found(tmp_path, loop):
    job = on_a_plate(pocket("MORTISE", 2, loop, relief="dogbone"))
    plain = on_a_plate(pocket("MORTISE", 2, loop))
    assert faults_in(job, plain, tmp_path) == {"corner-not-relieved"}


def test_a_web_that_is_cut_through_is_found(tmp_path):
    mortises = moved(box(10, 10), -5.4), moved(box(10, 10), 5.4)
    job = on_a_plate(pocket("MORTISE", 2, *mortises, relief="tbone"))
    assert "web-cut" in faults_in(job, on_a_plate(pocket("MORTISE", 2, box(20.8, 10))), tmp_path)


def test_fillets_at_the_mouth_of_a_deeper_pocket_are_found(tmp_path):
    deep = pocket("DEEP", 3, moved(box(10, 20), -5))
    job = on_a_plate(deep, pocket("SHALLOW", 1, moved(box(10, 10), 5)))
    closed = on_a_plate(deep, pocket("SHALLOW", 1, moved(box(9.8, 10), 5.1)))
    assert "fillet-at-mouth" in faults_in(job, closed, tmp_path)


def test_a_missing_spring_pass_is_found(tmp_path):
    first = pocket("BORE", 2, box(14, 12))
    job = on_a_plate(first, replace(first, options={"clear": False}, repeats=True))
    assert faults_in(job, on_a_plate(first), tmp_path) == {"no-spring-pass"}


def test_a_missing_spot_drill_is_found(tmp_path):
    drilled = Operation("drill", [DRILL], None, points=[HOLE], layer="HOLE")
    job = on_a_plate(replace(drilled, tools=[SPOT], depth=1), drilled, tools=(MILL, DRILL, SPOT))
    assert faults_in(job, on_a_plate(drilled, tools=(MILL, DRILL)), tmp_path) == {
        "hole-not-spotted"
    }


def test_a_pointed_tool_cuts_a_groove_with_sloping_walls(moves):
    stock = Stock(shapely.box(-8, -4, 8, 4), 4)
    along = moves[0]._replace(start=-5 + 0j, end=5 + 0j, start_z=-2, end_z=-2, centre=None, sweep=0)
    slope = replace(MILL, options={"angle": 90}).slope
    stock.cut(*stock.sweep(along, 3, slope), 0)
    across = stock.heights[len(stock.x) // 2]
    assert across == pytest.approx(np.minimum(abs(stock.y) - 2, 0), abs=0.005)
