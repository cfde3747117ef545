import dataclasses
import re
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest

import cam_round
from cam_round.cli.config.options import OPTIONS
from tests.support.drawings import box, draw, files_in

TOOL = "--tool-radius 3"


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("", "--tool-radius or --tool-diameter"),
        ("--tool-radius 0", "--tool-radius must be greater than 0"),
        ("--tool-radius -3", "--tool-radius must be greater than 0"),
        ("--tool-radius nan", "'nan' is not a length"),
        ("--tool-radius 3,5", "with a point"),
        ("--tool-diameter 0", "--tool-diameter must be greater than 0"),
        (f"{TOOL} --tool-diameter 6", "not both"),
        (f"{TOOL} --turn-radius -1", "--turn-radius must be at least 0"),
        (f"{TOOL} --depth -5", "leave out the minus sign"),
        (f"{TOOL} --safe-z 0", "above the stock top"),
        (f"{TOOL} --feed 0", "--feed must be greater than 0"),
        (f"{TOOL} --step-down 0", "--step-down must be greater than 0"),
        (f"{TOOL} --depth 100 --step-down 0.001", "over 10000 passes"),
        (f"{TOOL} --ramp-angle 90", "--ramp-angle must be at most"),
        (f"{TOOL} --post heidenhain", "generic, linuxcnc, grbl, fanuc, haas, mach"),
        (f"{TOOL} --tool-number 1.5", "not a whole number"),
        (f"{TOOL} --radial-depth 0.5 --max-engagement 30", "33.6"),
        (f"{TOOL} --radial-depth 7", "more than the tool's diameter"),
        (f"{TOOL} --max-engagement 60", "without --radial-depth"),
        (f"{TOOL} --miter-limit 5", "without --miter"),
        (f"{TOOL} --miter --miter-limit 2", "under the tool radius"),
        (f"{TOOL} --stepover 2", "without --clear"),
        (f"{TOOL} --clear --stepover 101%", "more than the tool's diameter"),
        (f"{TOOL} --clear --stepover 0", "greater than 0"),
        (f"{TOOL} --clear --stepover 0.00001", "at least 0.1% of the tool's diameter"),
        (f"{TOOL} --tabs 4", "without --cut part"),
        (f"{TOOL} --cut part --tab-width 4", "without --tabs"),
        (f"{TOOL} --cut part --tabs 4 --tab-height 1", "less than --depth"),
        (f"{TOOL} --entry plunge --ramp-angle 5", "without --entry ramp"),
        (f"{TOOL} --rest-tool-radius 3", "from large to small"),
        (f"{TOOL} --rest-tool-radius 1 --rest-tool-radius 2", "from large to small"),
        (f"{TOOL} --rest-tool-radius 1 -o -", "no tool changer"),
        (f"{TOOL} --max-leftover -2%", "must not be negative"),
        (f"{TOOL} --post fanuc --tolerance 0.0001", "[tolerance-too-fine]"),
        (f"{TOOL} --jobs 0", "at least 1"),
        (f"{TOOL} -o path.txt", "give --format"),
        (f"{TOOL} -o path.nc --format dxf", "contradicts"),
        (f"{TOOL} -o - --check", "compares with a file"),
        (f"{TOOL} --preview part.png", ".svg"),
        (f"{TOOL} --report other.dxf", "JSON file"),
        (f"{TOOL} --config missing.toml", "cannot read the config file"),
        (f"{TOOL} --tool-radus 3", "Did you mean"),
    ],
)
def test_wrong_usage_is_one_line_and_touches_nothing(camround, flags, said):
    before = files_in()
    result = camround(f"part.dxf {flags}")
    assert (result.status, result.out) == (2, "")
    assert said in result.err
    assert re.fullmatch(r"error: .* \[[a-z-]+]\n", result.err)
    assert files_in() == before


def test_no_arguments_give_the_help(camround):
    result = camround("")
    assert result.status == 2
    assert "Examples:" in result.err


def test_the_short_help_fits_one_screen_and_the_long_one_has_all(camround):
    short, full = camround("-h").out, camround("--help").out
    assert len(short.splitlines()) < 24
    assert max(map(len, short.splitlines())) < 80
    assert set(re.findall(r"--([a-z-]+)", short)) <= {*OPTIONS, "help"}
    assert all(post in short for post in OPTIONS["post"].kind.choices)
    assert all(f"--{name}" in full for name in OPTIONS)


def test_the_examples_in_the_help_run(camround):
    for name in ("pocket.dxf", "plate.dxf", "bracket.dxf", "parts/a.dxf"):
        draw(name, box(0, 0, 24, 16))
    sheet = ezdxf.new(units=4)
    sheet.modelspace().add_circle((0, 0), 30, dxfattribs={"layer": "CUT_OUTSIDE"})
    sheet.saveas("sheet.dxf")
    Path("bracket.toml").write_text("tool-diameter = 6\n[[operations]]\ndepth = 2\n")
    helped = camround("-h").out + camround("--help").out
    examples = dict.fromkeys(re.findall("(?m)^  camround (.*)", helped))
    assert {camround(example).status for example in examples} == {0}


def test_version(camround):
    assert camround("--version") == (0, f"camround {cam_round.__version__}\n", "")


def test_help_and_version_load_no_slow_library():
    script = (
        "import sys; from cam_round.cli.command import run_command as run\n"
        "run(['-h']); run(['--help']); run(['--version'])\n"
        "sys.exit(' '.join({'numpy', 'shapely', 'ezdxf', 'rich'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Usage: camround" in done.stdout


def test_every_setting_has_an_option():
    fields = {field.name for field in dataclasses.fields(cam_round.Settings)}
    tables = {"tools", "operations", "machines", "materials", "clamps"}
    assert fields - tables <= {option.key for option in OPTIONS.values()}


def test_bare_numbers_follow_units_and_defaults_do_not(reported):
    flags = "--tool-diameter 1/4 --feed 20 --depth 3mm --max-accel 10 --clear --stepover 50%"
    settings = reported(f"part.dxf --units in {flags}")[0]["settings"]
    expected = {"tool_radius": 3.175, "feed": 508, "depth": 3, "max_accel": 254, "stepover": 3.175}
    expected |= {"safe_z": 5, "tolerance": 0.01, "gap": 0.01}
    assert {name: settings[name] for name in expected} == expected


@pytest.mark.parametrize(
    "flags", ["--turn-radius 0", "--clear --stepover 100%", "--rest-tool-radius 1 --stepover 1"]
)
def test_values_at_the_edge_are_valid(camround, flags):
    assert camround(f"part.dxf {TOOL} {flags}").status == 0


def test_completion_offers_options_and_choices(camround, monkeypatch, capfd):
    monkeypatch.setenv("_CAMROUND_COMPLETE", "bash_complete")
    for words, offered in (("--po", "--post"), ("--post gr", "grbl")):
        monkeypatch.setenv("COMP_WORDS", f"camround {words}")
        monkeypatch.setenv("COMP_CWORD", str(len(words.split())))
        with pytest.raises(SystemExit):
            camround("")
        assert capfd.readouterr().out.split() == [f"plain,{offered}"]
