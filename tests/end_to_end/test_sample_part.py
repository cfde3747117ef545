"""The whole part that `make demo` cuts."""

import json
import shlex
import subprocess
import sys

import pytest
import shapely

from tests.end_to_end.stock import Stock
from tools.draw_samples import PART, whole_bracket
from tools.gcode_reader import read

ROOT = PART.parents[1]


def test_the_drawing_is_current():
    assert PART.read_text("ascii") == whole_bracket().decode("ascii")


def test_the_demo_makes_every_feature_without_a_warning(tmp_path):
    recipe = (ROOT / "Makefile").read_text("utf-8").replace("\\\n", "")
    words = shlex.split(recipe.split("$(BIN)/camround")[1].splitlines()[0])
    words = [str(ROOT / word) if word.startswith("sample") else word for word in words]
    (tmp_path / "out").mkdir()
    command = [sys.executable, "-m", "cam_round", *words, "--strict", "--quiet"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert json.loads((tmp_path / "out/bracket.json").read_bytes())["parts"]
    assert "<svg" in (tmp_path / "out/bracket.html").read_text("utf-8")

    stock, radii = Stock(-10, -10, 115, 70), {1: 3, 2: 1.5, 3: 2.75, 4: 0.5}
    for move in read((tmp_path / "out/bracket.nc").read_bytes()).cuts:
        stock.mill(move, radii[move.tool])
    depths = {(15, 30): 0, (23, 17): 3, (37, 29): 6, (84.4, 0.4): 4, (15, 11): 5, (60, 17): 0.3}
    for place, depth in {**depths, (11, 49): 9.652, (92, 9): 9.652}.items():
        assert stock.under(shapely.Point(place).buffer(0.15)).max() == pytest.approx(
            -depth, abs=1e-3
        )
