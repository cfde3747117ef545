"""Test the codes, report keys and file names of release 0.2, on which users' scripts depend."""

import re
import tomllib
from pathlib import Path

import ezdxf
import pytest

import cam_round
from tests.end_to_end.drawings import RECTANGLE, box, circle, corners, draw, line, point, polyline
from tests.end_to_end.released.checks import (
    INTERFACE_0_2,
    RELEASE_0_2,
    codes,
    files_written,
    read_json,
    typed_keys,
)

JOB = "part.dxf --tool-radius 3"
BROKEN = polyline([*corners(20, 10, 20, 20), (20, 10.2)], closed=False)
PLATE = box(0, 0, 60, 40, layer="OUTLINE")
LAYERS = [PLATE, circle(20, 20, 7, "POCKET_2MM"), point(45, 20, "DRILL")]
OPERATIONS = """
thickness = 3
[tools.mill]
diameter = 6
flute-length = 3
[tools.drill]
kind = "drill"
diameter = 5
[[operations]]
name = "Holes"
layer = "DRILL"
cut = "drill"
tool = "drill"
[[operations]]
name = "Recess"
layer = "POCKET*"
tool = "mill"
clear = true
max-engagement = 120
depth = 1
[[operations]]
name = "Outline"
layer = "OUTLINE"
cut = "part"
tool = "mill"
"""

# Codes and exit statuses


def test_every_code_is_still_in_the_package_and_in_the_manual_under_its_kind():
    """Some codes need a fault of the system, so they cannot all be provoked as those below are."""
    source = "".join(path.read_text("utf-8") for path in Path(cam_round.__path__[0]).rglob("*.py"))
    manual = (Path(__file__).parents[3] / "docs/codes.md").read_text("utf-8")
    documented = set(re.findall(r"^\| `([a-z-]+)` \| (\w+) \|", manual, re.MULTILINE))
    released = {(code, kind) for kind, names in INTERFACE_0_2["codes"].items() for code in names}
    assert released - documented == set()
    assert [code for code, _ in released if f'"{code}"' not in source] == []


@pytest.mark.parametrize(
    ("code", "arguments"),
    [
        ("bad-usage", f"{JOB} --no-such-flag"),
        ("bad-setting", f"{JOB} --tool nothing"),
        ("bad-setting", f"{JOB} --post haas --tool-number 201"),
        ("bad-setting", "part.dxf --inspect --check"),
        ("unused-option", f"{JOB} --peck 1"),
        ("unused-option", f"{JOB} --slugs auto"),
        ("unused-option", f"{JOB} --cut engrave --clear"),
        ("unused-option", f"{JOB} --program-number 5"),
        ("bad-config", f"{JOB} --config missing.toml"),
        ("no-input", "empty --tool-radius 3"),
        ("output-collision", f"{JOB} -o part.dxf"),
        ("engagement-unreachable", f"{JOB} --clear --max-engagement 5"),
        ("tolerance-too-fine", f"{JOB} --post fanuc --tolerance 0.0001"),
    ],
)
def test_wrong_usage_exits_2_and_ends_its_line_with_the_code(camround, code, arguments):
    Path("empty").mkdir()
    status, out, err = camround(arguments)
    assert (status, out, files_written()) == (2, "", set())
    assert err.rstrip().endswith(f"[{code}]")


TITLE_BLOCK = polyline([(250, 0), (250, 40), (420, 40)], closed=False)
ERRORS = [
    ("no-line", [[0, "TEXT", 8, "0", 10, 0, 20, 0, 1, "A"]], "--cut engrave"),
    ("no-hole", [RECTANGLE], "--cut drill"),
    ("damaged-entity", [RECTANGLE, [0, "CIRCLE", 8, "0", 10, 9, 20, 9]], ""),
    ("ambiguous-outline", [box(0, 0, 420, 297), TITLE_BLOCK, box(99, 99, 60, 40)], "--cut part"),
    ("missing-depth", [PLATE], "--by-layer"),
    ("program-too-long", [box(0, 0, 3000, 3000)], "--clear --stepover 0.01 --depth 90"),
]
NOTCHED = [(0, 0), (60, 0), (60, 40), (32, 40), (32, 60), (28, 60), (28, 40), (0, 40)]
CURL = [(0, 0), (50, 0), (50, 20.2), (50.2, 20), (49.8, 20), (50, 20.4), (50, 40), (0, 40)]
ELL = [(0, 0), (100, 0), (100, 40), (60, 40), (60, 80), (0, 80)]
SHEET = [box(0, 0, 297, 210), box(50, 50, 60, 40), circle(80, 70, 8)]
BY_LAYER = "--by-layer --thickness 3"
WARNINGS = [
    ("layer-not-cut", [PLATE, circle(90, 0, 9, "other")], BY_LAYER),
    ("hole-in-hole", [circle(0, 0, 12, "HOLES"), circle(0, 0, 4, "HOLES")], BY_LAYER),
    ("layers-name-depths", [circle(0, 0, 9, "POCKET_2MM"), circle(30, 0, 9, "POCKET_4MM")], ""),
    ("possible-frame", SHEET, "--cut part"),
    ("kink-removed", [polyline(CURL)], ""),
    ("doubtful-overlap", [polyline(ELL), circle(60, 40, 3)], "--cut part --overlaps union"),
    ("outlined-stroke", [RECTANGLE, box(0.2, 0.2, 59.6, 39.6)], "--cut part"),
    ("feature-not-cut", [polyline(NOTCHED)], ""),
    ("cuts-into-bed", [RECTANGLE], "--cut part --thickness 1 --depth 4"),
    ("coolant-not-standard", [RECTANGLE], "--post marlin --coolant flood"),
    ("negative-coordinates", [RECTANGLE], "--post marlin --cut part"),
    ("reserved-program-number", [RECTANGLE], "--post fanuc --program-number 9000"),
]
NOTES = [
    ("layer-understood", [PLATE], BY_LAYER),
    ("frame-skipped", SHEET, "--cut part --frame skip"),
    ("frame-kept", [RECTANGLE, circle(30, 20, 8)], "--cut part --frame skip"),
    (
        "possible-counterbore",
        [box(0, 0, 80, 70), circle(40, 35, 25), circle(40, 35, 13)],
        "--cut part",
    ),
    ("origin-follows-layers", [PLATE, circle(-50, 0, 9)], "--layer OUTLINE --origin lower-left"),
    ("slug-comes-loose", [RECTANGLE, circle(30, 20, 12)], "--cut part --tabs 2"),
]


@pytest.mark.parametrize(("code", "entities", "flags"), ERRORS, ids=[row[0] for row in ERRORS])
def test_a_refused_part_exits_1_with_its_code(reported, code, entities, flags):
    draw("part.dxf", *entities)
    assert reported(f"{JOB} {flags}", status=1)["error"]["code"] == code
    assert files_written() == {"report.json"}


@pytest.mark.parametrize(("code", "entities", "flags"), WARNINGS, ids=[row[0] for row in WARNINGS])
def test_a_warning_keeps_its_code_and_fails_strict(reported, code, entities, flags):
    draw("part.dxf", *entities)
    part = reported(f"{JOB} {flags} --strict", status=3)
    assert code in codes(part["warnings"])
    assert Path(part["output"]).is_file()


@pytest.mark.parametrize(("code", "entities", "flags"), NOTES, ids=[row[0] for row in NOTES])
def test_a_note_keeps_its_code_and_passes_strict(reported, code, entities, flags):
    draw("part.dxf", *entities)
    assert code in codes(reported(f"{JOB} {flags} --strict")["notes"])


def test_codes_that_need_a_config_file(reported):
    Path("camround.toml").write_text(f"{OPERATIONS}[parts.'lid*.dxf']\nfeed = 100")
    draw("part.dxf", PLATE)
    part = reported("part.dxf --thickness 4")
    assert {"deeper-than-flutes", "override-unmatched"} <= set(codes(part["warnings"]))
    assert "operation-skipped" in codes(part["notes"])


def test_check_names_a_program_whose_drawing_is_gone_and_passes(camround):
    draw("gone.dxf", RECTANGLE)
    assert camround(". --tool-radius 3 -o out/ --jobs 1").status == 0
    Path("gone.dxf").unlink()
    status, _, err = camround(". --tool-radius 3 -o out/ --check --strict -q")
    assert status == 0
    assert "[orphan-output]" in err


# Reports


def report_batch(camround):
    """Repeat the run that wrote 0.2/report.json. Every key has a value in one part or another."""
    Path("camround.toml").write_text(
        OPERATIONS.replace("[[operations]]", "[[parts.'whole.dxf'.operations]]")
        + "[tools.fine]\ndiameter = 2\n"
        "[parts.'full.dxf']\ntool = 'mill'\nrest-tool = ['fine']\nfinish = 0.2\nlayer = ['*']\n"
        "skip-layer = ['notes']\nradial-depth = 1\nmax-engagement = 150\nmax-accel = 500\n"
        "tight-spots = 'slow'\ndrawing-units = 'mm'\npost = 'haas'\nmax-leftover = 0.01\n"
        "[parts.'sized.dxf']\ntool-radius = 3\nrest-tool-diameter = [2]\nthickness = 'none'\n"
        "tight-spots = 'slow'\n"
        "[parts.'holes.dxf']\ntool = 'drill'\ncut = 'drill'\npeck = 1\n"
        "[parts.'broken.dxf']\ntool = 'mill'\n"
    )
    draw("whole.dxf", *LAYERS, circle(45, 20, 12, "OUTLINE"))
    draw("full.dxf", RECTANGLE, box(20, 15, 20, 10), circle(80, 20, 2), line(0, 0, 9, 9, "notes"))
    draw("sized.dxf", RECTANGLE, circle(80, 20, 0.5), circle(90, 20, 1.2))
    draw("holes.dxf", point(0, 0))
    draw("broken.dxf", RECTANGLE, BROKEN)
    inputs = "whole.dxf full.dxf sized.dxf holes.dxf broken.dxf"
    assert camround(f"{inputs} --jobs 1 --report report.json").status == 1
    return read_json("report.json")


def inspect_batch(camround):
    """Repeat the run that wrote 0.2/inspection.json."""
    text = [0, "TEXT", 8, "notes", 10, 0, 20, 0, 40, 2, 1, "lid"]
    draw("layers.dxf", *LAYERS, line(70, 0, 90, 5, "other"), circle(9, 9, 2, "DRILL"), text)
    draw("broken.dxf", RECTANGLE, BROKEN, units=0)
    draw("part.dxf", RECTANGLE, circle(30, 20, 5), line(70, 0, 90, 5))
    draw("crossed.dxf", RECTANGLE, box(30, 20, 60, 40))
    inputs = "part.dxf layers.dxf broken.dxf crossed.dxf missing.dxf"
    assert camround(f"{inputs} --inspect --frame skip --report report.json").status == 1
    return read_json("report.json")


@pytest.mark.parametrize("name", ["report.json", "config_report.json"])
def test_the_stored_reports_are_still_valid(schema, name):
    schema.validate(read_json(RELEASE_0_2 / name))


def test_the_report_keeps_every_key_with_its_type(camround, schema, schema_0_2):
    report = report_batch(camround)
    schema.validate(report)
    schema_0_2.validate(report)
    assert typed_keys(read_json(RELEASE_0_2 / "report.json")) - typed_keys(report) == set()


def test_the_stored_report_has_a_value_for_every_key_of_its_schema(schema_0_2):
    def places(node, path):
        if "$ref" in node:
            node = schema_0_2.schema["$defs"][node["$ref"].split("/")[-1]]
        yield path
        for key, child in node.get("properties", {}).items():
            yield from places(child, f"{path}.{key}")
        if "items" in node:
            yield from places(node["items"], f"{path}[]")

    stored = typed_keys(read_json(RELEASE_0_2 / "report.json"))
    filled = [path for path, kind in stored if kind != "NoneType"]
    for place in places(schema_0_2.schema, ""):
        assert any(re.match(rf"{re.escape(place)}($|[.\[])", path) for path in filled), place


def test_the_report_of_inspect_keeps_every_key_with_its_type(camround):
    report = inspect_batch(camround)
    assert report["schema"] == 1
    assert typed_keys(read_json(RELEASE_0_2 / "inspection.json")) - typed_keys(report) == set()


# Files

NAMES = {
    "": {"part-01-T2.nc", "part-02-T1.nc"},
    "--post marlin -o out/": {"out/part-01-T2.nc", "out/part-02-T1.nc"},
    "--post grbl -o a.tap": {"a-01-T2.tap", "a-02-T1.tap"},
    "--post haas": {"part.nc"},
    "--format dxf": {"part.toolpath.dxf"},
    "--inspect": set(),
    "--inspect --preview pictures/": {"pictures/part.svg"},
    "--inspect --preview a.html -o start.toml": {"a.html", "start.toml"},
}


@pytest.mark.parametrize("flags", NAMES)
def test_names_of_the_outputs_of_several_operations(camround, flags):
    Path("camround.toml").write_text(OPERATIONS.replace("max-engagement = 120", ""))
    draw("part.dxf", *LAYERS)
    assert camround(f"part.dxf {flags}").status == 0
    assert files_written() == NAMES[flags]


def test_inspect_writes_a_config_file_of_version_1(camround):
    draw("part.dxf", *LAYERS)
    assert camround(f"{JOB} --inspect -o start.toml").status == 0
    assert tomllib.loads(Path("start.toml").read_text())["version"] == 1


@pytest.mark.parametrize(
    ("flags", "layers"),
    [
        ("--tool-radius 3 --layer OUTLINE --relief dogbone", {"TOOLPATH", "RELIEF"}),
        ("--tool-radius 3 --layer DRILL --cut drill", {"DRILL"}),
        ("--tool-radius 3 --layer OUTLINE --cut engrave", {"ENGRAVE"}),
        (
            "--config shop.toml",
            {
                "DRILL_01_T2_HOLES",
                "CLEARING_02_T1_RECESS",
                "TOOLPATH_02_T1_RECESS",
                "TOOLPATH_03_T1_OUTLINE",
            },
        ),
    ],
)
def test_layers_of_the_toolpath_dxf(camround, flags, layers):
    Path("shop.toml").write_text(OPERATIONS.replace("max-engagement = 120", ""))
    draw("part.dxf", *LAYERS)
    assert camround(f"part.dxf {flags} -o path.dxf").status == 0
    found = {entity.dxf.layer for entity in ezdxf.readfile("path.dxf").modelspace()}
    assert found - {"LEFTOVER", "POCKET"} == layers


def test_a_batch_keeps_its_program_numbers(camround):
    def numbers(flags):
        assert camround(f". --tool-radius 3 --post fanuc --jobs 1 {flags}").status == 0
        programs = (Path(name).read_text() for name in ("lid.nc", "part.nc"))
        return [int(re.search(r"^O(\d+)", text, re.MULTILINE)[1]) for text in programs]

    draw("lid.dxf", RECTANGLE)
    assert numbers("") == [6086, 6215]
    assert numbers("--program-number 20") == [20, 21]
