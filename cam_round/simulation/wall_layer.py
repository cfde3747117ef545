"""How much of the tool is in the stock, found by removing a layer along the real path."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import Floats, Points, SegmentArrays, expand
from cam_round.geometry.segment import Segment
from cam_round.job.operations import MillingStep
from cam_round.reach.areas import finished_walls
from cam_round.simulation.layer_contact import LayerContact
from cam_round.toolpath.model import MillingToolpath

_SPACING = 0.2  # tool radii between the first samples
_ARC_SPACING = np.radians(10)
_STEADY = 0.2  # degrees: between samples that differ by less, nothing is looked for
_HALVINGS = 7  # of the spacing, near the peak; elsewhere two are enough for the preview
_NEAR_PEAK = 8.0  # degrees
_ALLOWANCE = 0.1  # degrees: a turn chosen to meet the limit exactly does not pass it
_MOST_WARNINGS = 5
_SAME_PLACE = 4  # tool radii


@dataclass(frozen=True, eq=False)
class Load:
    """Holds the engagement in the wall layer in degrees, with and without rounding."""

    peak: float
    position: complex
    unrounded_peak: float
    unrounded_position: complex
    traces: tuple[tuple[Points, Floats], ...]  # tool centres and their engagement, pass by pass


class EngagementTrace(NamedTuple):
    """Holds the engagement from where the tool enters the stock to where it last touches it."""

    points: Points
    degrees: Floats
    plunged: bool


def measure_load(
    toolpaths: Sequence[MillingToolpath], without_rounding: Callable[[], Sequence[MillingToolpath]]
) -> tuple[Load | None, tuple[Notice, ...]]:
    """Return the load of the wall passes, with and without rounding, and any warnings."""
    traces = trace_engagement(toolpaths)
    if not traces:
        return None, ()
    unrounded = traces
    if toolpaths[0].step.turn_radius:
        unrounded = trace_engagement(without_rounding()) or traces
    load = Load(*peak_of(traces), *peak_of(unrounded), tuple(trace[:2] for trace in traces))
    return load, _warnings(traces, toolpaths[0].step)


def trace_engagement(toolpaths: Sequence[MillingToolpath]) -> list[EngagementTrace]:
    """Return the engagement along each wall pass and outline that has a radial depth."""
    traces = []
    for toolpath in toolpaths:
        radius, depth = toolpath.step.tool.radius, toolpath.step.wall.radial_depth
        if depth is not None and (runs := _top_level_runs(toolpath)):
            walls = SegmentArrays.of_paths(finished_walls(toolpath.faces, toolpath.step))[0]
            traces += _simulate(walls, runs, radius, depth)
    return traces


def peak_of(traces: Sequence[EngagementTrace]) -> tuple[float, complex]:
    """Return the highest engagement, and the first place where it comes."""
    degrees = np.concatenate([trace.degrees for trace in traces])
    first = np.argmax(degrees > degrees.max() - 1e-3)
    return float(degrees.max()), complex(np.concatenate([trace.points for trace in traces])[first])


class _CuttingRun(NamedTuple):
    path: list[Segment]
    plunged: bool


def _top_level_runs(toolpath: MillingToolpath) -> list[_CuttingRun]:
    """Return the unbroken runs in the first level of depth, which every deeper level repeats."""
    floor = toolpath.step.levels()[0] - 1e-9
    runs: list[_CuttingRun] = []
    cutting = False
    for move in toolpath.moves:
        if (
            move.kind == "link"
            or move.role not in ("wall", "outline")
            or not floor < min(move.start_z, move.end_z) < 0
        ):
            cutting = False
        elif move.kind != "rapid":
            if not cutting:
                runs.append(_CuttingRun([], move.kind == "plunge"))
            cutting = True
            if move.segment.length:
                runs[-1].path.append(move.segment)
    return [run for run in runs if run.path]


def _simulate(
    walls: SegmentArrays, runs: list[_CuttingRun], radius: float, depth: float
) -> list[EngagementTrace]:
    path = SegmentArrays.of([segment for run in runs for segment in run.path])
    heads = np.cumsum([0] + [len(run.path) for run in runs[:-1]])
    lifted = np.zeros(len(path.length))
    lifted[heads] = 1
    contact = LayerContact(walls, path, lifted, radius, depth)
    entries = contact.finish[heads] - path.length[heads]
    density = np.maximum(1 / (_SPACING * radius), np.abs(path.curvature) / _ARC_SPACING)
    counts = np.ceil(path.length * density).astype(np.intp)
    segment, number = expand(counts)
    time = contact.finish[segment] - path.length[segment] * number / counts[segment]
    time, degrees = _refined(contact, np.union1d(time, entries), entries)
    firsts, plunged = np.searchsorted(time, entries), np.array([run.plunged for run in runs])
    if plunged.any():
        degrees[firsts[plunged]] = contact.engagement(entries[plunged], plunging=True)
    columns = (np.split(column, firsts[1:]) for column in (contact.pose(time)[0], degrees))
    traces = []
    for points, angles, run in zip(*columns, runs, strict=True):
        stop = np.flatnonzero(angles).max(initial=0) + 2  # The rest goes over the ramp again.
        traces.append(EngagementTrace(points[:stop], angles[:stop], run.plunged))
    return traces


def _refined(contact: LayerContact, time: Floats, entries: Floats) -> tuple[Floats, Floats]:
    """Return times and their engagement, with more times added wherever it changes."""
    degrees = contact.engagement(time)
    for halving in range(_HALVINGS):
        wanted = np.abs(np.diff(degrees)) > _STEADY
        wanted[np.searchsorted(time, entries[1:]) - 1] = False  # The tool is in the air.
        if halving >= 2:
            wanted &= np.maximum(degrees[:-1], degrees[1:]) > degrees.max() - _NEAR_PEAK
        at = np.flatnonzero(wanted)
        if not len(at):
            break
        between = (time[at] + time[at + 1]) / 2
        time = np.insert(time, at + 1, between)
        degrees = np.insert(degrees, at + 1, contact.engagement(between))
    return time, degrees


def _warnings(traces: Sequence[EngagementTrace], step: MillingStep) -> tuple[Notice, ...]:
    limit, depth = step.wall.max_engagement, step.wall.radial_depth
    if limit is None or depth is None:
        return ()
    excesses = sorted(_excesses(traces, limit), key=lambda excess: -round(excess[0], 3))
    notices: list[Notice] = []
    for degrees, point, entry in excesses:
        shown = (notice.position for notice in notices if notice.position is not None)
        if any(abs(point - other) < _SAME_PLACE * step.tool.radius for other in shown):
            continue
        if len(notices) == _MOST_WARNINGS:
            more = f"{notices[-1].message} There are more such places; the preview shows them all."
            notices[-1] = replace(notices[-1], message=more)
            break
        cause = (
            "the tool plunges into the layer. Use --entry ramp."
            if entry
            else "the tool cuts on both sides. Use a smaller tool or --radial-depth, or less feed."
        )
        message = (
            f"engagement reaches {degrees:.1f} degrees at {place(point)}, over the limit of "
            f"{limit:g}: {cause}"
        )
        notices.append(Notice("engagement-exceeded", message, point))
    return tuple(notices)


def _excesses(traces: Sequence[EngagementTrace], limit: float) -> list[tuple[float, complex, bool]]:
    """Return the peak of each stretch over the limit, its place, and whether it is a plunge."""
    found = []
    for points, degrees, plunged in traces:
        over = degrees > limit + _ALLOWANCE
        for begin, end in np.flatnonzero(np.diff(over, prepend=False, append=False)).reshape(-1, 2):
            worst = int(begin + np.argmax(degrees[begin:end]))
            found.append((float(degrees[worst]), complex(points[worst]), plunged and worst == 0))
    return found
