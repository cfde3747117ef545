"""These tests know only the command and the names in `cam_round.__all__`."""

import gc
import runpy
import shlex
import sys
from typing import NamedTuple

import pytest

from tests.end_to_end.drawings import RECTANGLE, draw


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def work_folder(tmp_path, monkeypatch):
    """Every test works in a folder of its own that holds part.dxf, a 60 x 40 rectangle."""
    monkeypatch.chdir(tmp_path)
    draw("part.dxf", RECTANGLE)


@pytest.fixture
def camround(capfd, monkeypatch):
    """Run `python -m cam_round` in this process, which spares the imports."""

    def run(line):
        monkeypatch.setattr(sys, "argv", ["camround", *shlex.split(line)])
        threshold = gc.get_threshold()
        try:
            with pytest.raises(SystemExit) as stop:
                runpy.run_module("cam_round", run_name="__main__")
        finally:  # the command tunes the collector for a process of its own
            gc.set_threshold(*threshold)
            gc.unfreeze()
        result = Run(stop.value.code or 0, *capfd.readouterr())
        assert "Traceback" not in result.err
        return result

    return run
