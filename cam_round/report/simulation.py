"""The report's entries for a part's operations, and for what its program does to the stock."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cam_round.job.operations import Drilling, MillingStep, Profile, Step
from cam_round.report.values import Json, number, point

if TYPE_CHECKING:
    from cam_round.result import PartResult
    from cam_round.simulation.engagement import Engagement
    from cam_round.simulation.run import Simulation


def simulation_entry(simulation: Simulation, complete: bool) -> Json:
    """The engagement is costly. It is null unless `complete`, or a load option asks for it."""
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
            {"kind": x.kind, "area_mm2": round(x.area, 1), "position_mm": point(x.position)}
            for x in simulation.loose_pieces
        ],
    }


def operation_entries(result: PartResult, complete: bool = True) -> Iterator[Json]:
    """In cutting order, and then those that have nothing to cut. `complete` is as above."""
    cut = [each.step for each in result.toolpaths]
    times = result.simulation.seconds_by_step if result.simulation else {}
    peaks: dict[Step, float] = {}
    if result.simulation and (engagement := _engagement(result.simulation, complete)):
        for each, (degrees, _) in zip(result.simulation.steps, engagement.worst, strict=True):
            peaks[each] = max(degrees, peaks.get(each, 0.0))
    for step in dict.fromkeys([*cut, *result.steps]) if cut else ():
        tool, cutting = step.tool, step.cutting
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
            },
            "depth": number(step.depth),
            "step_down": None if isinstance(step, Drilling) else number(step.deepest_pass),
            "tabs": step.operation.tabs.count if isinstance(step.operation, Profile) else 0,
            "feeds": {
                "feed": None if isinstance(step, Drilling) else number(cutting.feed),
                "plunge_feed": number(cutting.plunge_feed),
                "rpm": number(cutting.rpm),
            },
            "time": _rounded(times.get(step)),
            "engagement_limit_deg": _rounded(step.engagement_limit),
            "peak_engagement_deg": _rounded(peaks.get(step)),
            "skipped": step not in cut,
        }


def _engagement(simulation: Simulation, complete: bool) -> Engagement | None:
    milling = [each for each in simulation.steps if isinstance(each, MillingStep)]
    asked = any(x.engagement_limit or x.wall.radial_depth or x.wall.max_engagement for x in milling)
    return simulation.engagement if complete or asked else None


def _layers(result: PartResult, step: Step) -> list[str]:
    features = result.drawing.features.get(step.operation.selection) if result.drawing else None
    return list(features.layers) if features else []


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 1)
