"""Materials, machines and tool libraries, as a user of the command meets them."""

import json
import re
from pathlib import Path

import pytest

from tests.support.drawings import box, draw

JOB = "part.dxf --tool-diameter 6 --clear --depth 6 --post grbl"
PLYWOOD = f"{JOB} --material plywood"
SHOP = """
materials.oak = { like = "hardwood", energy = 0.5, chip-load = "1%", surface-speed = 200 }
machines.small = { like = "mill", power = 40, max-feed = 2000, max-rpm = 12000, accel = 50 }
machines.trim = { rpm-steps = [16000, 18000, 27000] }
"""


def codes(part):
    return [warning["code"] for warning in part["warnings"]]


def feeds():
    return {float(feed) for feed in re.findall(r" F([\d.]+)", Path("part.nc").read_text())}


def test_a_material_is_a_complete_answer(camround):
    run = camround(f"{PLYWOOD} --strict")
    assert run.status == 0
    assert "S17000" in Path("part.nc").read_text()
    assert 4 < len(feeds()) < 20
    for words in ("3 for 17000 rpm", "starting values", "follows the load", "set by the"):
        assert words in run.err


def test_without_a_material_the_defaults_stay_and_a_note_suggests_one(camround):
    assert "Give --material" in camround(f"{JOB} --strict").err
    assert feeds() == {200, 600, 1800}
    assert "Give --material" not in camround(f"{JOB} --feed 600").err


def test_the_tables_of_a_config_set_the_limits(reported):
    Path("camround.toml").write_text(SHOP)
    (part,) = reported(f"{JOB} --material oak --machine small --rpm 10000 --flutes 3")
    load = part["operations"][0]["load"]
    assert (load["chip_limit_mm"], load["pace"]) == (0.06, "power")
    assert load["power_w"] == pytest.approx(40, rel=0.05)
    assert max(feeds()) <= 2000
    (part,) = reported(f"{JOB} --material plywood --machine trim")
    assert part["operations"][0]["load"]["dial"] == 2


def test_a_constant_feed_is_one_feed_within_the_limits(reported):
    (part,) = reported(f"{PLYWOOD} --constant-feed --step-down 3")
    entry = part["operations"][0]
    assert entry["load"]["force_n"] == pytest.approx(40, rel=0.1)
    assert feeds() - {entry["feeds"]["plunge_feed"], 5000} == {entry["feeds"]["feed"]}


def test_a_rest_tool_gets_values_of_its_own(reported):
    (part,) = reported(f"{PLYWOOD} --rest-tool-diameter 2 --units mm")
    assert [entry["load"]["chip_limit_mm"] for entry in part["operations"]] == [0.096, 0.032]


def test_given_values_are_kept_and_warned_of_past_a_limit(reported):
    (part,) = reported(f"{PLYWOOD} --feed 1234 --rpm 17000")
    assert (codes(part), 1234 in feeds()) == ([], True)
    (part,) = reported(f"{PLYWOOD} --feed 3000 --rpm 17000 --step-down 6")
    assert (codes(part), 3000 in feeds()) == (["over-limit"], True)


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ("--feed 6000 --rpm 1000", "impossible-chip"),
        ("--machine desktop --rpm 24000", "beyond-machine"),
        ("--material stainless --depth 0.2", "over-speed"),
        ("--material mdf --feed 2000 --constant-feed", "option-ignored"),
    ],
)
def test_a_doubtful_value_is_a_warning(reported, flags, code):
    assert codes(reported(f"part.dxf --tool-diameter 6 {flags}")[0]) == [code]


def test_machine_time_uses_the_machines_acceleration(reported):
    Path("camround.toml").write_text("machines.lazy.accel = 5")
    usual, lazy = (
        reported(f"{JOB} --machine {name}")[0]["simulation"]["machine_seconds"]
        for name in ("hobby-router", "lazy")
    )
    assert lazy > 1.1 * usual


def test_verify_passes_the_program_and_refuses_a_faster_slot(camround):
    job = "part.dxf --tool-diameter 1/4 --units in --cut part --thickness 0.5 --tabs 4"
    job += " --material plywood --step-down 0.25"
    assert camround(job).status == camround(f"{job} --verify part.nc").status == 0
    text = Path("part.nc").read_text()
    slot = re.findall(r" F[\d.]+", text)
    Path("part.nc").write_text(text.replace(max(slot, key=slot.count), " F100"))
    run = camround(f"{job} --verify part.nc")
    assert run.status == 3
    assert re.search(r"line \d+ .* over the (limit|plunge feed) of", run.err)


@pytest.mark.parametrize(
    ("config", "flags", "words"),
    [
        ("", "--material plywod", "Did you mean 'plywood'?"),
        ("", "--constant-feed", "does nothing without --material"),
        ("materials.oak.energy = 1", "", "must say which material it is like"),
        ('materials.oak.like = "oak"', "", "is like itself"),
        ("materials.mdf.energy = 0", "", "energy must be greater than 0"),
        ("machines.a.max-rpm = 5000", "", "min-rpm of 10000 is over its max-rpm"),
        ("machines.a.rpm-steps = [9000, 8000]", "", "must rise"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(camround, config, flags, words):
    Path("camround.toml").write_text(config)
    run = camround(f"{JOB} {flags}")
    assert (run.status, words in run.err) == (2, True), run.err


@pytest.mark.parametrize(
    "flags",
    [
        "--cut vcarve --tool-diameter 12 --tool-angle 60 --depth 4 --floor-tool-diameter 4",
        "--cut vcarve --tool-diameter 9 --tool-angle 90 --depth 3 --inlay pocket --floor-tool flat",
        "--cut engrave --tool-diameter 3 --tool-angle 30 --tip-diameter 0.2 --depth 0.3",
        "--cut part --tool flat --thickness 6 --tabs 3 --chamfer 1 --chamfer-tool vee",
    ],
)
def test_v_bits_and_the_tools_beside_them_get_values_within_their_limits(reported, flags):
    draw("part.dxf", box(0, 0, 24, 16))
    Path("camround.toml").write_text(
        "tools.flat = { diameter = 4, number = 5 }\n"
        'tools.vee = { kind = "vbit", diameter = 9, angle = 90, number = 6 }'
    )
    (part,) = reported(f"part.dxf --material hardwood {flags}")
    assert codes(part) == []
    for entry in part["operations"]:
        load = entry["load"]
        assert entry["feeds"]["rpm"] >= 17000
        assert load["chip_limit_mm"] / 3 < load["chip_mm"] <= 1.05 * load["chip_limit_mm"]
        assert load["force_n"] <= 42


def test_parts_of_different_materials_share_no_sheet(reported):
    pytest.importorskip("spyrrow")
    draw("other.dxf")
    job = "part.dxf other.dxf --nest --stock 300x200 --cut part --thickness 3 --tabs 3 -o out/"
    for material, sheets in (("MDF", 1), ("acrylic", 2)):
        Path("camround.toml").write_text(
            f'tool-diameter = 6\nmaterial = "mdf"\nparts."other.dxf".material = "{material}"'
        )
        assert len(reported(job)) == sheets


def test_the_setup_sheet_gives_the_dial_and_the_load(camround):
    camround(f"{PLYWOOD} --preview part.html")
    page = Path("part.html").read_text()
    assert "17000 (dial 3)" in page
    assert "Pace set by" in page


def test_imported_tools_cut_and_no_config_is_replaced(camround, reported):
    geometry = {"DC": 4, "NOF": 1, "LCF": 12, "LB": 20}
    tool = {"description": "O flute", "type": "flat end mill", "unit": "millimeters"}
    ball = tool | {"description": "Ball", "type": "ball end mill"}
    Path("shop.json").write_text(json.dumps({"data": [tool | {"geometry": geometry}, ball]}))
    run = camround("--import-tools shop.json -o tools.toml")
    assert (run.status, "'Ball' is left out" in run.err) == (0, True)
    (part,) = reported("part.dxf --config tools.toml --tool o-flute --material acrylic")
    assert (part["settings"]["flutes"], part["settings"]["tool_radius"]) == (1, 2)
    assert camround("--import-tools shop.json -o tools.toml").status == 2
    assert camround("--import-tools shop.json --strict").status == 3
    assert camround("--import-tools part.dxf").status == 1
