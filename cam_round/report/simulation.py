"""These entries of the report describe a part's steps, and what its program does to the stock."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cam_round.job.operations import FaceTop, MillingStep, Step
from cam_round.job.tools import Tool
from cam_round.report.kinds import asks_for_engagement, cuts_sideways, tab_count
from cam_round.report.loads import load_entry
from cam_round.report.values import Json, number, point

if TYPE_CHECKING:
    from cam_round.result import PartResult
    from cam_round.simulation.engagement import Engagement
    from cam_round.simulation.run import Simulation


def simulation_entry(simulation: Simulation, complete: bool) -> Json:
    """Return the report's `simulation` entry.

    The engagement is costly to measure, so it is null unless `complete` or a load option asks.
    """
    engagement = _engagement(simulation, complete)
    degrees, position = engagement.peak if engagement else (None, None)
    return {
        "source": "program" if simulation.program.line.any() else "plan",
        "peak_engagement_deg": None if degrees is None else round(degrees, 1),
        "peak_position_mm": point(position) if degrees and position is not None else None,
        "shallow_length_mm": _rounded(engagement.shallow_length if engagement else None),
        "machine_seconds": round(simulation.machine_seconds, 1),
        "air_share": round(simulation.air_share, 3),
        "loose_pieces": [
            {
                "kind": piece.kind,
                "area_mm2": round(piece.area, 1),
                "position_mm": point(piece.position),
            }
            for piece in simulation.loose_pieces
        ],
    }


def operation_entries(result: PartResult, complete: bool = True) -> Iterator[Json]:
    """Yield the report's `operations`, which has one entry for each step.

    They come in cutting order, followed by the steps that have nothing to cut. `complete` means the
    same as in `simulation_entry`.
    """
    cut = [toolpath.step for toolpath in result.toolpaths]
    times = result.simulation.seconds_by_step if result.simulation else {}
    peaks: dict[Step, float] = {}
    if result.simulation and (engagement := _engagement(result.simulation, complete)):
        for step, (degrees, _) in zip(result.simulation.steps, engagement.worst, strict=True):
            peaks[step] = max(degrees, peaks.get(step, 0.0))
    loads = {}
    if result.simulation and result.simulation.load:
        loads = dict(zip(result.simulation.steps, result.simulation.load.by_step, strict=True))
    for step in dict.fromkeys([*cut, *result.steps]) if cut else ():
        tool, cutting, load = step.tool, step.cutting, loads.get(step)
        feed = load.fastest_feed if load and load.limits.pacing == "constant" else cutting.feed
        yield {
            "name": step.name,
            "cut": step.operation.cut,
            "clear": step.clears,
            "layers": _layers(result, step),
            "tool": {
                "number": tool.number,
                "name": tool.name,
                "kind": tool.kind,
                "radius_mm": number(tool.radius),
                **_shape(tool),
            },
            "depth": number(step.depth),
            "step_down": number(step.deepest_pass) if cuts_sideways(step) else None,
            "largest_wear_mm": (step.wall.wear or None) if isinstance(step, MillingStep) else None,
            "tabs": tab_count(step.operation),
            "feeds": {
                "feed": number(feed) if cuts_sideways(step) else None,
                "plunge_feed": number(cutting.plunge_feed),
                "rpm": number(cutting.rpm),
            },
            "load": load and load_entry(load),
            "time": _rounded(times.get(step)),
            "engagement_limit_deg": _rounded(step.engagement_limit),
            "peak_engagement_deg": _rounded(peaks.get(step)),
            "skipped": step not in cut,
            "written": step in cut and step not in result.unwritten,
        }


def _shape(tool: Tool) -> Json:
    if tool.pitch:
        return {"pitch_mm": number(tool.pitch)}
    if not tool.angle:
        return {}
    return {"angle_deg": tool.angle, "tip_diameter_mm": number(2 * tool.tip_radius)}


def _engagement(simulation: Simulation, complete: bool) -> Engagement | None:
    asked = any(map(asks_for_engagement, simulation.steps))
    return simulation.engagement if complete or asked else None


def _layers(result: PartResult, step: Step) -> list[str]:
    if isinstance(step.operation, FaceTop) and step.operation.borrows_layers:
        return []
    features = result.drawing.features.get(step.operation.selection) if result.drawing else None
    return list(features.layers) if features else []


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 1)
