"""From toolpaths to the bytes of their files, which have passed the self-check."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from cam_round.drawing.model import Drawing
from cam_round.export.dxf import pass_layers, write_dxf
from cam_round.gcode.grid import Grid
from cam_round.gcode.writer import write_gcode
from cam_round.job.spec import JobSpec
from cam_round.pipeline.simulating import planned_program, with_findings
from cam_round.result import FileFormat, PartResult
from cam_round.target.model import Target
from cam_round.toolpath.model import Toolpath
from cam_round.verify.check import Findings, check_in_stock, check_program
from cam_round.verify.coolant import check_coolant
from cam_round.verify.moves import FULL_PRECISION, Precision, joined
from cam_round.verify.parse_dxf import read_dxf
from cam_round.verify.parse_gcode import read_gcode
from cam_round.verify.rules import check_cuts


def written(
    result: PartResult, drawing: Drawing, job: JobSpec, file_format: FileFormat
) -> PartResult:
    """Return the result with its files, or raise CamroundError if one fails the self-check."""
    toolpaths, machine, target = result.toolpaths, job.machine, result.target
    assert target, "a part is planned before it is written"
    if file_format == "dxf":
        # A DXF file has no depths, so the planned moves are run in the stock in its place.
        steps, program = [toolpath.step for toolpath in toolpaths], planned_program(toolpaths)
        findings = check_in_stock(program, steps, target, FULL_PRECISION.resolution)
        spots = [spot.shape for spot in findings.stock.leftover.spots]
        data = write_dxf(toolpaths, drawing.faces, spots, job.steps[0].tool, machine.units)
        least = check_dxf(data, toolpaths, target, job)
        findings = findings._replace(least_clearance=least if math.isfinite(least) else None)
        return with_findings(replace(result, files={"": data}), findings, job)
    together = machine.post.tool_changer or len({step.tool for step in job.steps}) == 1
    grid, files, programs = Grid.of(machine, job.tolerance), {}, []
    stretches = itertools.groupby(toolpaths, lambda toolpath: together or toolpath.step.tool)
    for number, group in enumerate((list(group) for _, group in stretches), 1):
        data = write_gcode(result.path.name, group, machine, grid, toolpaths)
        programs.append((data, group))
        order = f"-{number:02}" * job.lists_operations
        files["" if together else f"{order}-T{group[0].step.tool.number}"] = data
    return with_findings(replace(result, files=files), check_programs(programs, target, job), job)


def precision_of(job: JobSpec) -> Precision:
    """Return what printing for the job's control does to an exact path."""
    grid = Grid.of(job.machine, job.tolerance)
    return Precision(grid.step, grid.flat, grid.shortest_line, job.tolerance)


def check_programs(
    programs: Sequence[tuple[bytes, Sequence[Toolpath]]], target: Target, job: JobSpec
) -> Findings:
    """Check a job's programs on one piece of stock.

    Each comes with its toolpaths, which give only the order of its steps. A move is then held to
    the one step that its comments name, which is stricter than letting it fit any.
    """
    post, offset = job.machine.post, job.machine.work_offset
    files = [read_gcode(data, post, group[0].step.tool.number, offset) for data, group in programs]
    moves = joined(files, [len(group) for _, group in programs])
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
