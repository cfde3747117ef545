"""The samples by three ways to treat a corner, and by two ways to clear a floor.

Run as `python -m tools.compare`; with `--write` it also updates the tables in docs/load.md.
"""

from __future__ import annotations

import argparse
import re
from dataclasses import replace
from pathlib import Path

from cam_round.geometry.region import Region, components, region_area
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.pipeline.run import run_part
from cam_round.reach.areas import finished_walls
from cam_round.result import PartResult
from cam_round.simulation.wall_layer import peak_of, trace_engagement
from cam_round.toolpath.model import MillingToolpath, Pass, Site, milled
from cam_round.toolpath.planner import plan_moves
from cam_round.verify.finished.corners import unreached_pieces
from tools.draw_samples import FOLDER, SAMPLES
from tools.tables import markdown_table

PAGE = Path(__file__).parents[1] / "docs" / "load.md"
SETTINGS = Settings(tool_radius=3, turn_radius=1, radial_depth=0.5)
_LIMIT, _WIDTH, _FEED = 60, 1.5, 600  # the width is that of the cut at the limit
CLEARING = Settings(tool_radius=3, clear=True, depth=6, step_down=6, feed=_FEED, link_feed=2400)
METHODS = ("no rounding", "in and out", "camround")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/load.md")
    write = parser.parse_args().write
    for first, table in (("Floor", clearing_table()), ("Pocket", comparison_table())):
        print(table, end="\n\n")
        if write:
            rows = rf"(?m)^\| {first} .*\n(\|.*\n)+"
            PAGE.write_text(re.sub(rows, table + "\n", PAGE.read_text("utf-8")), "utf-8")


def cleared_both_ways(name: str) -> dict[str, PartResult]:
    """A sample cleared from solid stock, with the same width of cut on a straight wall."""
    ways = {
        "Rings": replace(CLEARING, stepover=_WIDTH),
        f"--max-engagement {_LIMIT}": replace(CLEARING, max_engagement=_LIMIT),
    }
    return {
        title: run_part(FOLDER / f"{name}.dxf", settings, "nc") for title, settings in ways.items()
    }


def clearing_table() -> str:
    head = ["Floor", "Peak, rings", "Peak, bounded", "Time, rings", "Time, bounded", "Least time"]
    rows = []
    for name in SAMPLES:
        results = list(cleared_both_ways(name).values())
        runs = [result.simulation for result in results if result.simulation]
        faces = milled(results[1].toolpaths)[0].faces
        area = region_area(loop for face in faces for loop in face.loops)
        area -= results[1].leftover.area if results[1].leftover else 0
        peaks = [f"{run.engagement.peak[0]:.1f}°" for run in runs]
        times = [*(run.machine_seconds for run in runs), area / (_WIDTH * _FEED / 60)]
        shallow = f"{runs[1].engagement.shallow_length:.0f} mm"
        rows.append([name, *peaks, *(f"{seconds:.0f} s" for seconds in times), shallow])
    return markdown_table([*head, "Shallow"], rows)


def comparison_table() -> str:
    head = ["Pocket", *(f"{what}, {method}" for what in ("Peak", "Left") for method in METHODS)]
    rows = []
    for name in SAMPLES:
        peaks, areas = zip(*_compare(FOLDER / f"{name}.dxf"), strict=True)
        rows.append([name, *peaks, *areas])
    return markdown_table(head, rows)


def _compare(path: Path) -> list[tuple[str, str]]:
    (toolpath,) = milled(run_part(path, SETTINGS, "nc").toolpaths)
    allowed, turn = toolpath.allowed(), toolpath.step.turn_radius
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
    walls, radius = finished_walls(toolpath.faces, toolpath.step), toolpath.step.tool.radius
    return peak, f"{unreached_pieces(walls, region, radius, SETTINGS.tolerance)[1].sum():.1f} mm²"


if __name__ == "__main__":
    main()
