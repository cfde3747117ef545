"""The examples in the docs are run, their links followed, and their tables compared."""

import ast
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cam_round
from cam_round.cli.help import help_sections
from cam_round.cli.status import Status
from tests.support.drawings import box, draw, files_in
from tools.draw_samples import PARTS
from tools.options_table import with_current_tables

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("sample_*/*.md")])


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


@pytest.fixture
def follow(camround):
    """Do what a page says, beside copies of the samples, and give the commands that were run.

    A TOML block is written to the file that its first line names. A text block is what the
    command before it prints. No command may warn.
    """
    for folder in ROOT.glob("sample_*"):
        shutil.copytree(folder, folder.name)

    def run(text):
        commands, printed = [], ""
        for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
            if language == "toml":
                config = Path(block.splitlines()[0].removeprefix("# "))
                config.parent.mkdir(exist_ok=True)
                config.write_text(block)
            elif language == "text":
                assert block == printed
            elif language == "sh":
                for line in block.replace("\\\n", "").splitlines():
                    if words := shlex.split(line, comments=True):
                        printed = run_line(words)
                        commands.append(words)
        return commands

    def run_line(words):
        if words[0] == "camround":
            result = camround("", *words[1:])
            assert (result.status, "warning:" in result.err) == (0, False), result.err
            return result.out + result.err
        if words[0] == "cd":
            os.chdir(words[1])
        elif words[0] == "make":  # these run the tests, or are run by them
            assert f"\n{words[1]}:" in (ROOT / "Makefile").read_text("utf-8")
        elif words != ["source", ".venv/bin/activate"]:
            subprocess.run(words, check=True)
        return ""

    return run


def test_the_readme(follow):
    commands = follow((ROOT / "README.md").read_text("utf-8"))
    assert ["camround", "pocket.dxf", "--tool-radius", "3", "-o", "path.nc"] in commands
    assert "G3 X57. Y4. I0. J1." in Path("path.nc").read_text()  # R1 for the centre leaves R4
    assert set(files_in("out")) == {"bracket.nc", "bracket.html"}


def test_the_headline_is_that_of_the_table():
    rows = re.findall(r"\| ([\d.]+)° \| (\d+) s \| (\d+) s \|", page("load.md"))
    ratios = [int(bounded) / int(rings) for _, rings, bounded in rows]
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert f"{min(ratios):.1f} to {max(ratios):.1f} times as long" in readme
    assert "under 60°" in readme and max(float(peak) for peak, _, _ in rows) < 60


WITH_COMMANDS = [path for path in PAGES if path.parent.name.startswith(("guide", "sample_"))]


@pytest.mark.parametrize("path", WITH_COMMANDS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_page_can_be_followed_by_itself(follow, path):
    text = path.read_text("utf-8")
    assert follow(text)[-1][0] == "camround"
    assert [name for name in re.findall(r"`(out/.*?)`", text) if not Path(name).exists()] == []


@pytest.mark.parametrize("name", PARTS)
def test_the_sample_parts_are_current(name):
    assert (ROOT / "sample_parts" / name).read_text("ascii") == PARTS[name]().decode("ascii")


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings}


def prose(path):
    return re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.DOTALL)


def links(path):
    """Each link of a page to a file of the project, as that file and the heading in it."""
    for target in re.findall(r"\]\((?!https?:)(.*?)\)", prose(path)):
        name, _, anchor = target.partition("#")
        yield ((path.parent / name).resolve() if name else path.resolve()), anchor


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(path):
    found = list(links(path))
    assert [file for file, _ in found if not file.exists()] == []
    assert [(file, at) for file, at in found if at and at not in anchors(file)] == []


def test_the_readme_leads_to_every_page():
    linked = {file for file, _ in links(ROOT / "README.md")}
    assert [x.name for x in PAGES if x.resolve() not in linked] == ["README.md"]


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


def test_the_example_machine_and_material(reported):
    Path("camround.toml").write_text(*blocks("feeds.md", "toml"))
    draw("lid.dxf")
    [part] = reported("lid.dxf --tool-diameter 6 --machine shop --material oak --strict")
    assert (part["settings"]["post"], part["settings"]["material"]) == ("linuxcnc", "oak")


def test_the_batch_example(shell):
    assert shell(*blocks("automation.md", "sh")) == 0
    assert list(files_in("out")) == ["left lid.nc"]


def test_the_ci_job_notices_a_changed_drawing(shell, camround):
    [step] = re.findall("- run: (camround .*)", *blocks("guide/shop-ci.md", "yaml"))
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


def documented_codes():
    return re.findall(r"^\| `(.*?)` \| (\w+) \|", page("codes.md"), re.MULTILINE)


# The kinds of message that each function or class can give.
KINDS = {
    "warn": {"warning"},
    "note": {"note"},
    "Notice": {"warning", "note", "gate"},
    "DrawingError": {"error"},
    "SettingsError": {"usage", "API"},
    "CamroundError": {"error", "usage", "API"},
}


@pytest.fixture(scope="module")
def source():
    """Return the syntax nodes of each file of the package."""
    paths = (ROOT / "cam_round").rglob("*.py")
    return {path: list(ast.walk(ast.parse(path.read_text("utf-8")))) for path in paths}


def string_in(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def given_codes(source):
    """Return each code that is the first argument of a call in KINDS, with that call's name."""
    nodes = (node for nodes in source.values() for node in nodes)
    calls = (node for node in nodes if isinstance(node, ast.Call) and node.args)
    given = {(string_in(call.args[0]), ast.unparse(call.func).split(".")[-1]) for call in calls}
    return {(code, how) for code, how in given if how in KINDS and re.fullmatch("[a-z-]+", code)}


def hyphenated_strings(source, paths):
    strings = (string_in(node) for path in paths for node in source[path])
    return {text for text in strings if re.fullmatch("[a-z]+(-[a-z]+)+", text)}


def test_the_table_has_every_code_and_no_other(source):
    """A string of hyphenated words is taken for a code, unless it is known as something else.

    The readers of SVG and of tool libraries are full of their formats' hyphenated words. There,
    only a string that is plainly given as a code must be in the table.
    """
    usages = " ".join(row[0] for rows in help_sections().values() for row in rows)
    others = {*re.findall("[a-z]+(?:-[a-z]+)+", usages), "self-check", "rpm-steps"}
    others |= {"hobby-router", "industrial-router", "carbon-fibre", "carbon-fiber"}
    own_words = [path for path in source if path.parent.name not in ("svg", "tool_libraries")]
    codes = {code for code, _ in given_codes(source)}
    codes |= hyphenated_strings(source, own_words) - others
    documented = {code for code, _ in documented_codes()}
    assert codes - documented == set()
    assert documented - codes - hyphenated_strings(source, source) == set()


def test_each_kind_has_its_exit_status():
    documented = re.findall(r"^\| (\w+) \| (\d) \|", page("codes.md"), re.MULTILINE)
    assert {kind: int(status) for kind, status in documented} == {
        "error": Status.PART_FAILED,
        "usage": Status.WRONG_USAGE,
        "warning": Status.DONE,
        "note": Status.DONE,
        "gate": Status.GATE_FAILED,
    }


def test_each_code_has_its_kind(source):
    rows, given = documented_codes(), given_codes(source)
    assert {how for _, how in given} == set(KINDS)
    for code, how in given:
        assert KINDS[how] & {kind for name, kind in rows if name == code}, code
