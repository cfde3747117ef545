"""The examples in the docs are run, and their tables compared with the program."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cam_round
from tests.support.drawings import box, draw, files_in
from tools.options_table import with_current_tables

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.fixture
def shell():
    """Run a script with `camround` on its PATH, beside a folder of parts."""
    command = Path("bin/camround").absolute()
    command.parent.mkdir()
    command.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m cam_round "$@"\n')
    command.chmod(0o755)
    draw("parts/left lid.dxf")
    environment = {**os.environ, "PATH": f"{command.parent}{os.pathsep}{os.environ['PATH']}"}
    return lambda script: subprocess.run(["sh", "-ec", script], env=environment).returncode


def test_the_option_tables_are_current():
    current = page("options.md")
    assert with_current_tables(current) == current, "run `make options`"
    assert with_current_tables(current.replace("The cutting feed.", "")) == current


def test_the_options_page_matches_the_help(camround):
    tables = page("options.md").partition("## Tool path")[2].partition("## Limits")[0]
    documented = "Tool path:"
    for line in tables.splitlines():
        if line.startswith("## "):
            documented += f"{line[3:]}:"
        elif line.startswith("| `"):
            usage, default, meaning = line[2:-2].replace("\\|", "|").split(" | ")
            documented += usage.strip("`") + meaning + (f"[default: {default}]" if default else "")
    helped = re.search("Tool path:.*(?=Examples:)", camround("--help").out, re.DOTALL)[0]
    assert "".join(documented.split()) == "".join(helped.split())


def test_the_example_config(reported):
    Path("camround.toml").write_text(*blocks("options.md", "toml"))
    draw("lid.dxf")
    draw("trays/a.dxf")
    parts = reported(".")
    found = [(p["output"], p["settings"]["depth"], p["settings"]["tabs"]) for p in parts]
    assert found == [("nc/lid.nc", 6, 4), ("nc/part.nc", 6, 0), ("nc/trays/a.nc", 3, 0)]


@pytest.mark.parametrize(
    "example", blocks("api.md", "python"), ids=["job", "tools", "region", "errors"]
)
def test_the_api_examples_print_what_they_say(example, capsys):
    draw("pocket.dxf")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", example)


def test_every_public_name_is_documented():
    assert [name for name in cam_round.__all__ if f"`{name}" not in page("api.md")] == []


def test_the_shell_examples(shell):
    assert [shell(script) for script in blocks("automation.md", "sh")] == [0, 0]
    assert list(files_in("out")) == ["left lid-3.nc", "left lid-6.nc", "left lid.nc"]


def test_the_ci_job_notices_a_changed_drawing(shell, camround):
    [step] = re.findall("- run: (camround .*)", *blocks("automation.md", "yaml"))
    Path("camround.toml").write_text("tool-radius = 3")
    camround("parts/ -o nc/")
    assert shell(step) == 0
    draw("parts/left lid.dxf", box(0, 0, 61, 40))
    assert shell(step) == 3
    [part] = json.loads(Path("review/report.json").read_text())["parts"]
    assert part["failed_gates"][0]["code"] == "output-differs"


def test_each_documented_shell_gets_a_completion_script(camround, monkeypatch, capfd):
    requests = re.findall(r"_CAMROUND_COMPLETE=(\w+)", page("automation.md"))
    assert len(requests) == 3
    for request in requests:
        monkeypatch.setenv("_CAMROUND_COMPLETE", request)
        with pytest.raises(SystemExit):
            camround("")
        assert "_camround_completion" in capfd.readouterr().out


def test_every_code_is_documented():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "cam_round").rglob("*.py"))
    codes = set(re.findall(r'(?:Error|Notice|__init__)\(\s*"([a-z]+(?:-[a-z]+)+)",', source))
    docs = "".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert "pocket-not-cut" in codes
    assert {code for code in codes if f"`{code}`" not in docs} == set()
