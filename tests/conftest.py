"""Fixtures for every test."""

import json
import shlex
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jsonschema
import pytest

from cam_round.cli.command import run_command
from tests.support.drawings import draw
from tests.support.sheets import Sheet


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """Work in a folder of one's own that holds part.dxf."""
    monkeypatch.chdir(tmp_path)
    draw("part.dxf")


@pytest.fixture
def camround(shop, capfd):
    """Run a command line in this process."""

    def run(line, *more):
        status = run_command([*shlex.split(line), *more])
        result = Run(status, *capfd.readouterr())
        assert "Traceback" not in result.err
        return result

    return run


@pytest.fixture(scope="session")
def schema():
    return json.loads((files("cam_round") / "report/report.schema.json").read_text())


@pytest.fixture
def reported(camround, schema):
    """Run a command line, and give the parts of its report, which must fit the schema."""

    def run(line, status=0):
        result = camround(f"{line} --report report.json")
        assert result.status == status, result.err
        report = json.loads(Path("report.json").read_text())
        jsonschema.Draft202012Validator(schema).validate(report)
        return report["parts"]

    return run


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)
