"""The sample pockets, and the tools that draw, compare and time them."""

import pytest

from cam_round.geometry.path import loop_from_vertices, signed_area
from cam_round.job.settings import Settings
from tools import bench_shapes, compare
from tools.bench_runs import cut_by_baseline, draw
from tools.draw_samples import FOLDER, SAMPLES, as_dxf
from tools.fuzz.stock import measured_job, read_with


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_current_and_gives_a_path(name):
    path, settings = FOLDER / f"{name}.dxf", Settings(tool_radius=3)
    assert path.read_text("ascii") == as_dxf(SAMPLES[name]).decode("ascii")
    drawing = read_with(path, settings)
    job = measured_job(drawing.faces, settings, path.name)
    assert (drawing.units, drawing.units_source) == ("mm", "header")
    assert len(job.toolpaths[0].passes) == len(SAMPLES[name])
    expected = ["tight-spot-skipped"] if name == "dead_end_slot" else []
    assert [warning.code for warning in job.warnings] == expected


def test_the_table_in_the_docs_is_current():
    assert compare.comparison_table() in compare.PAGE.read_text("utf-8")


@pytest.mark.parametrize("name", bench_shapes.SHAPES)
def test_a_benchmark_shape_has_the_segments_asked_for(name):
    wall, *islands = map(loop_from_vertices, bench_shapes.SHAPES[name](1000))
    assert len(wall) + sum(map(len, islands)) == 1000
    assert signed_area(wall) > 0
    assert all(signed_area(island) < 0 for island in islands)


def test_the_baseline_is_metered_and_its_failure_reported(tmp_path):
    run = cut_by_baseline(draw(bench_shapes.rectangle(60, 40), tmp_path / "pocket.dxf"))
    assert not run.failure
    assert run.moves > 4 * 16
    assert cut_by_baseline(tmp_path / "missing.dxf").failure == "exit 1"
