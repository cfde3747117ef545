"""These tests check the facts that --inspect finds, in each form that it gives them."""

import json
import tomllib
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from cam_round.cli.command import run_command
from tests.support.sheets import bare_file, draw_shelf

pytestmark = pytest.mark.usefixtures("shop")


@pytest.fixture
def shelf(shop):
    return draw_shelf(Path())


def test_a_drawing_that_a_cut_would_refuse_is_described(shelf, capfd):
    assert run_command([shelf, "--inspect"]) == 0
    text = capfd.readouterr().out
    for fact in (
        "120 x 90 mm",
        "4 loops, 0 open lines, 0 points",
        "0 loops, 1 open line, 1 point",
        "1 x 7 mm, 2 x 8 mm",
        "as parts: 7 mm diameter",
        "as pockets: 12 mm diameter, but for 4 sharp inside corners",
        "pockets, 2 mm deep",
        "[loops-cross]",
    ):
        assert fact in text
    assert [path.name for path in Path().iterdir()] == [shelf]
    assert run_command([shelf, "--inspect", "--strict"]) == 3


def test_names_stay_text():
    name = "<b>&\"'\\\x1b[31m\x7f"
    path = str(bare_file(Path(), f"0 CIRCLE 8 {name} 10 0 20 0 40 30"))
    flags = ["-o", "job.toml", "--preview", "layers.svg", "--report", "layers.json"]
    assert run_command([path, "--inspect", *flags]) == 0
    assert tomllib.loads(Path("job.toml").read_text())["operations"][0]["layer"] == [name]
    assert "<b>&" in "".join(ET.parse("layers.svg").getroot().itertext())
    assert json.loads(Path("layers.json").read_text())["drawings"][0]["layers"][0]["name"] == name


def test_a_damaged_layer_hides_no_other(capfd):
    path = bare_file(Path(), "0 CIRCLE 8 A 10 0 20 0 40 30 0 CIRCLE 8 B 10 0 20 0 40 nan")
    assert run_command([str(path), "--inspect"]) == 0
    text = capfd.readouterr().out
    assert "1 x 60 mm" in text
    assert "problem" in text.partition("layer 'B'")[2]
