"""Every kind of right program passes --verify, with no comment to lean on."""

import re
import shlex
from pathlib import Path

import pytest

from cam_round import Settings
from cam_round.pipeline.run import run_part
from tests.end_to_end.drawings import draw
from tests.end_to_end.goldens import JOBS, outputs

SAMPLES = Path(__file__).parents[2] / "sample_parts"
STOOL = "--by-layer --skip-layer 0_SHEET --thickness 18 --tool-diameter 6 --step-down 6 --tabs 4"
PLATE = "--cut part --thickness 1.5 --tool-diameter 2 --step-down 0.5 --tabs 4 --tab-height 0.5"
BRACKET = f"--config {shlex.quote(str(SAMPLES / 'camround.toml'))}"


def without_comments(data):
    return re.sub(rb"(?m)^(\(.*\)|;.*)\n", b"", data)


@pytest.mark.parametrize("name", [name for name in JOBS if name.endswith(".nc")])
def test_a_golden_program_verifies(name, tmp_path):
    entities, options = JOBS[name]
    files = {tmp_path / file: data for file, data in outputs(name, tmp_path).items()}
    for path, data in files.items():
        path.write_bytes(without_comments(data))
    drawing, settings = draw(tmp_path / "a.dxf", *entities), {"tool_radius": 3, **options}
    result = run_part(Path(drawing), Settings(**settings), "nc", programs=list(files))
    assert result.error is None
    assert "modes-not-restated" not in [warning.code for warning in result.warnings]
    assert not result.files


@pytest.mark.parametrize(
    ("drawing", "flags"),
    [
        ("bracket.dxf", BRACKET),
        ("bracket.dxf", f"{BRACKET} --post haas --max-engagement 60"),
        ("bracket.dxf", f"{BRACKET} --post marlin"),
        ("bracket.dxf", f"{BRACKET} --post fanuc --units in"),
        ("sign.dxf", f"--config {shlex.quote(str(SAMPLES / 'sign.toml'))}"),
        ("stool.dxf", f"{STOOL} --relief dogbone --post mach"),
        ("switch_plate.dxf", f"{PLATE} --relief tbone --post generic"),
        ("tray.dxf", "--tool-diameter 6 --by-layer --thickness 18 --adaptive --tabs 4"),
    ],
    ids=range(8),
)
def test_a_sample_part_verifies(reported, drawing, flags):
    job = f"{shlex.quote(str(SAMPLES / drawing))} {flags}"
    (made,) = reported(f"{job} -o out/")
    for path in map(Path, made["outputs"]):
        path.write_bytes(without_comments(path.read_bytes()))
    (found,) = reported(job + "".join(f" --verify {path}" for path in made["outputs"]))
    assert found["leftover_area_mm2"] == pytest.approx(made["leftover_area_mm2"], abs=0.01)
    assert found["simulation"]["machine_seconds"] == made["simulation"]["machine_seconds"]
    assert cutting_order(found) == cutting_order(made)


def cutting_order(part):
    return [step["name"] for step in part["operations"] if not step["skipped"]]
