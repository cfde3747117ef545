"""Peak engagement and leftover on the samples, for three ways to treat a corner.

Run as `python -m tools.compare`; with `--write` it also updates the table in docs/load.md.
"""

from __future__ import annotations

import argparse
import re
from dataclasses import replace
from pathlib import Path

from cam_round.geometry.region import Region, components
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.pipeline.run import run_part
from cam_round.simulation.leftover import find_leftover
from cam_round.simulation.wall_layer import peak_of, trace_engagement
from cam_round.toolpath.model import MillingToolpath, Pass, Site, milled
from cam_round.toolpath.planner import plan_moves
from tools.draw_samples import FOLDER, SAMPLES
from tools.tables import markdown_table

PAGE = Path(__file__).parents[1] / "docs" / "load.md"
SETTINGS = Settings(tool_radius=3, turn_radius=1, radial_depth=0.5)
METHODS = ("no rounding", "in and out", "camround")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/load.md")
    write, table = parser.parse_args().write, comparison_table()
    print(table)
    if write:
        page = re.sub(r"(?m)^\| Pocket .*\n(\|.*\n)+", table + "\n", PAGE.read_text("utf-8"))
        PAGE.write_text(page, "utf-8")


def comparison_table() -> str:
    head = ["Pocket", *(f"{what}, {method}" for what in ("Peak", "Left") for method in METHODS)]
    rows = []
    for name in SAMPLES:
        peaks, areas = zip(*_compare(FOLDER / f"{name}.dxf"), strict=True)
        rows.append([name, *peaks, *areas])
    return markdown_table(head, rows)


def _compare(path: Path) -> list[tuple[str, str]]:
    (toolpath,) = milled(run_part(path, SETTINGS, "nc").toolpaths)
    allowed, turn = toolpath.allowed(), toolpath.operation.turn_radius
    opened = outward_offset(inward_offset(allowed, turn), turn)
    return [_measure(toolpath, region) for region in (allowed, opened, toolpath.centre_region)]


def _measure(toolpath: MillingToolpath, region: Region) -> tuple[str, str]:
    """Cut round a region with camround's own entries, so that only the path differs."""
    sites = tuple(
        Site(tuple(Pass(loop, "wall") for loop in shape.loops), shape.loops)
        for shape in components(region)
    )
    toolpaths = [replace(toolpath, sites=sites, rounded=(region,))]
    traces = trace_engagement(milled(plan_moves(toolpaths, to_job(SETTINGS).machine)[0]))
    peak = f"{peak_of(traces)[0]:.1f}°" if traces else "no path"
    return peak, f"{find_leftover(toolpaths, SETTINGS.tolerance).area:.1f} mm²"


if __name__ == "__main__":
    main()
