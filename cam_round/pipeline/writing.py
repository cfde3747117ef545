"""From toolpaths to the bytes of their files, which have passed the self-check."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError
from cam_round.export.dxf import pass_layers, write_dxf
from cam_round.gcode.grid import Grid
from cam_round.gcode.writer import write_gcode
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec
from cam_round.pipeline.simulating import planned_program, with_findings
from cam_round.pipeline.workholding import blaming_missing_stock
from cam_round.result import FileFormat, PartResult
from cam_round.target.model import Target
from cam_round.text import counted
from cam_round.toolpath.model import Toolpath
from cam_round.verify.check import Findings, check_in_stock, check_program
from cam_round.verify.coolant import check_coolant
from cam_round.verify.moves import FULL_PRECISION, Precision, joined
from cam_round.verify.parse_dxf import read_dxf
from cam_round.verify.parse_gcode import read_gcode
from cam_round.verify.rules import check_cuts
from cam_round.verify.setup import check_crossings


def written(
    result: PartResult, drawing: Drawing, job: JobSpec, file_format: FileFormat
) -> PartResult:
    """Return the result with its files, or raise CamroundError if one fails the self-check."""
    toolpaths, machine, target = result.toolpaths, job.machine, result.target
    assert target, "a part is planned before it is written"
    before, chosen, after = split_plan(toolpaths, result.settings)
    result = replace(result, unwritten=tuple(toolpath.step for toolpath in (*before, *after)))
    if file_format == "dxf":
        # A DXF file has no depths, so the planned moves are run in the stock in its place.
        steps, program = [toolpath.step for toolpath in toolpaths], planned_program(toolpaths)
        with blaming_missing_stock(target):
            findings = check_in_stock(program, steps, target, FULL_PRECISION.resolution)
        spots = [spot.shape for spot in findings.stock.leftover.spots]
        data = write_dxf(chosen, drawing.faces, spots, job.steps[0].tool, machine.units)
        least = check_dxf(data, chosen, target, job)
        findings = findings._replace(least_clearance=least if math.isfinite(least) else None)
        return with_findings(replace(result, files={"": data}), findings, job)
    earlier, programs, later = (programs_for(x, result, job) for x in (before, chosen, after))
    files = {_suffix(group[0], toolpaths, job): data for data, group in programs}
    others = tuple(data for data, _ in (*earlier, *later))
    with blaming_missing_stock(target):
        findings = check_programs([*earlier, *programs, *later], target, job, len(earlier))
    return with_findings(replace(result, files=files, unwritten_programs=others), findings, job)


def split_plan(
    toolpaths: Sequence[Toolpath], settings: Settings
) -> tuple[Sequence[Toolpath], Sequence[Toolpath], Sequence[Toolpath]]:
    """Return the toolpaths before --start-at, those to be written, and those after --stop-after."""
    first, last = settings.start_at or 1, settings.stop_after or len(toolpaths)
    for flag, number in (("--start-at", first), ("--stop-after", last)):
        if number > len(toolpaths):
            raise CamroundError(
                "no-such-operation",
                f"{flag} {number}: the plan has only {counted(len(toolpaths), 'operation')}. "
                "The summary of the whole job numbers them.",
            )
    return toolpaths[: first - 1], toolpaths[first - 1 : last], toolpaths[last:]


def programs_for(
    toolpaths: Sequence[Toolpath], result: PartResult, job: JobSpec
) -> list[tuple[bytes, Sequence[Toolpath]]]:
    """Return the files for a stretch of a result's toolpaths, each with those that it holds."""
    machine, grid = job.machine, Grid.of(job.machine, job.tolerance)
    stretches = itertools.groupby(toolpaths, lambda x: machine.post.tool_changer or x.step.tool)
    return [
        (write_gcode(result.path.name, group, machine, grid, result.toolpaths, job.setup), group)
        for group in (list(group) for _, group in stretches)
    ]


def _suffix(first: Toolpath, toolpaths: Sequence[Toolpath], job: JobSpec) -> str:
    """Return the suffix of the file that holds a toolpath, when the whole plan is written."""
    if job.machine.post.tool_changer or len({step.tool for step in job.steps}) == 1:
        return ""
    steps = [toolpath.step for toolpath in toolpaths]
    so_far = steps[: steps.index(first.step) + 1]
    number = len(list(itertools.groupby(step.tool for step in so_far)))
    return f"-{number:02}" * job.lists_operations + f"-T{first.step.tool.number}"


def stock_top_of(job: JobSpec) -> float:
    """Return the Z that the job's programs give the stock top."""
    return Grid.of(job.machine, job.tolerance).nearest(job.machine.stock_top)


def precision_of(job: JobSpec) -> Precision:
    """Return what printing for the job's control does to an exact path."""
    grid = Grid.of(job.machine, job.tolerance)
    return Precision(grid.step, grid.flat, grid.shortest_line, job.tolerance)


def check_programs(
    programs: Sequence[tuple[bytes, Sequence[Toolpath]]],
    target: Target,
    job: JobSpec,
    first: int = 0,
) -> Findings:
    """Check a job's programs on one piece of stock.

    Each comes with its toolpaths, which give only the order of its steps. A move is then held to
    the one step that its comments name, which is stricter than letting it fit any. The files are
    numbered from the one at index `first`, and those before it come last.
    """
    post, offset, top = job.machine.post, job.machine.work_offset, stock_top_of(job)
    files = [
        read_gcode(data, post, group[0].step.tool.number, offset, top, job.tools)
        for data, group in programs
    ]
    moves = joined(files, [len(group) for _, group in programs])
    moves = moves._replace(file=(moves.file - first) % len(files))
    check_crossings(moves, job.setup.clamps)
    steps = [toolpath.step for _, group in programs for toolpath in group]
    findings = check_program(moves, steps, target, job.machine.safe_z, precision_of(job))
    check_coolant(moves, steps)
    return findings


def check_dxf(data: bytes, toolpaths: Sequence[Toolpath], target: Target, job: JobSpec) -> float:
    """Check a DXF file that is meant to hold these toolpaths, and return its least clearance."""
    layers = {
        layer: (index, toolpaths[index].step.tool.number, role)
        for index, names in enumerate(pass_layers(toolpaths, job.steps[0].tool))
        for role, layer in names.items()
    }
    steps = [toolpath.step for toolpath in toolpaths]
    precision = FULL_PRECISION._replace(tolerance=job.tolerance)
    return check_cuts(read_dxf(data, layers), steps, target, precision)
