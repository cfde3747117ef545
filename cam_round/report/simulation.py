"""The report's entries for a part's operations, and for what its program does to the stock."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cam_round.job.operations import Drill, Engrave, Milling, Operation, Profile
from cam_round.report.values import Json, number, point

if TYPE_CHECKING:
    from cam_round.result import PartResult
    from cam_round.simulation.engagement import Engagement
    from cam_round.simulation.run import Simulation

_CUTS = {Profile: "part", Drill: "drill", Engrave: "engrave"}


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
    cut = [each.operation for each in result.toolpaths]
    times = result.simulation.seconds_by_operation if result.simulation else {}
    peaks: dict[Operation, float] = {}
    if result.simulation and (engagement := _engagement(result.simulation, complete)):
        for each, (degrees, _) in zip(result.simulation.operations, engagement.worst, strict=True):
            peaks[each] = max(degrees, peaks.get(each, 0.0))
    for operation in dict.fromkeys([*cut, *result.operations]) if cut else ():
        tool, cutting = operation.tool, operation.cutting
        yield {
            "name": operation.name,
            "cut": _CUTS.get(type(operation), "pocket"),
            "clear": isinstance(operation, Milling) and operation.clear,
            "layers": _layers(result, operation),
            "tool": {
                "number": tool.number,
                "name": tool.name,
                "kind": tool.kind,
                "radius_mm": number(tool.radius),
            },
            "depth": number(operation.depth),
            "step_down": number(_step_down(operation)),
            "tabs": operation.tabs.count if isinstance(operation, Profile) else 0,
            "feeds": {
                "feed": None if isinstance(operation, Drill) else number(cutting.feed),
                "plunge_feed": number(cutting.plunge_feed),
                "rpm": number(cutting.rpm),
            },
            "time": _rounded(times.get(operation)),
            "engagement_limit_deg": (
                _rounded(operation.engagement_limit) if isinstance(operation, Milling) else None
            ),
            "peak_engagement_deg": _rounded(peaks.get(operation)),
            "skipped": operation not in cut,
        }


def _engagement(simulation: Simulation, complete: bool) -> Engagement | None:
    milling = [each for each in simulation.operations if isinstance(each, Milling)]
    asked = any(x.engagement_limit or x.wall.radial_depth or x.wall.max_engagement for x in milling)
    return simulation.engagement if complete or asked else None


def _step_down(operation: Operation) -> float | None:
    if isinstance(operation, Milling) and operation.finish_step:
        return min(operation.finish_step, operation.depth)
    return None if isinstance(operation, Drill) else operation.cutting.step_down


def _layers(result: PartResult, operation: Operation) -> list[str]:
    features = result.drawing.features.get(operation.selection) if result.drawing else None
    return list(features.layers) if features else []


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 1)
