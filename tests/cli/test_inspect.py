import json
from pathlib import Path

import pytest

from cam_round.cli.command import run_command
from tests.support.sheets import draw_shelf


@pytest.fixture
def shelf(shop):
    return draw_shelf(Path())


def test_the_config_runs_as_written_and_is_never_replaced(shelf):
    assert run_command([shelf, "--inspect", "--thickness", "4", "-o", "job.toml"]) == 0
    assert run_command([shelf, "--config", "job.toml", "--report", "cut.json"]) == 0
    (part,) = json.loads(Path("cut.json").read_text())["parts"]
    assert [entry["layers"] for entry in part["operations"]] == [["POCKET_2MM"], ["CUT"]]
    before = Path("job.toml").read_text()
    for flag in ("-o", "--report"):
        assert run_command([shelf, "--inspect", flag, "job.toml"]) == 2
    assert Path("job.toml").read_text() == before


def test_what_cannot_be_done(shelf):
    assert run_command([shelf, "--inspect", "-o", "part.nc"]) == 2
    assert run_command([shelf, "missing.dxf", "--inspect", "--preview", "all.html"]) == 1
    assert "POCKET_2MM" in Path("all.html").read_text()
