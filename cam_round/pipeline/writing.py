"""From toolpaths to the bytes of their files, which have passed the self-check."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cam_round.drawing.model import Drawing, Features
from cam_round.export.dxf import pass_layers, write_dxf
from cam_round.gcode.grid import Grid
from cam_round.gcode.writer import write_gcode
from cam_round.job.operations import Operation
from cam_round.job.spec import JobSpec
from cam_round.pipeline.simulating import planned_program, simulate, with_simulation
from cam_round.result import FileFormat, PartResult
from cam_round.simulation.run import Simulation
from cam_round.toolpath.model import Toolpath
from cam_round.verify.open_pockets import check_open_pockets
from cam_round.verify.parse_dxf import read_dxf
from cam_round.verify.parse_gcode import read_gcode
from cam_round.verify.rules import FULL_PRECISION, Limits, Precision, check_cuts, check_motion
from cam_round.verify.stock_rules import as_program


def written(
    result: PartResult, drawing: Drawing, job: JobSpec, file_format: FileFormat
) -> PartResult:
    """Return the result with its files, or raise CamroundError if one fails the self-check."""
    toolpaths, machine = result.toolpaths, job.machine
    check_open_pockets(result.features, drawing.features, job.tolerance)
    if file_format == "dxf":
        spots = [spot.shape for spot in result.spots]
        data = write_dxf(toolpaths, drawing.faces, spots, job.steps[0].tool, machine.units)
        least = check_dxf(data, toolpaths, result.features, job)
        result = replace(result, files={"": data}, least_clearance=_finite(least))
        program = planned_program(toolpaths)  # A DXF file has no depths.
        return with_simulation(result, simulate(program, toolpaths, job, FULL_PRECISION.resolution))
    together = machine.post.tool_changer or len({step.tool for step in job.steps}) == 1
    grid, files, programs = Grid.of(machine, job.tolerance), {}, []
    stretches = itertools.groupby(toolpaths, lambda toolpath: together or toolpath.step.tool)
    for number, group in enumerate((list(group) for _, group in stretches), 1):
        data = write_gcode(result.path.name, group, machine, grid, toolpaths)
        programs.append((data, group))
        order = f"-{number:02}" * job.lists_operations
        files["" if together else f"{order}-T{group[0].step.tool.number}"] = data
    least, simulation = check_programs(programs, result.features, job)
    return with_simulation(replace(result, files=files, least_clearance=_finite(least)), simulation)


def check_programs(
    programs: Sequence[tuple[bytes, Sequence[Toolpath]]],
    features: Mapping[Operation, Features],
    job: JobSpec,
) -> tuple[float, Simulation]:
    """Check a job's programs on one piece of stock, and return the clearance and simulation.

    The clearance is the least between a tool's edge and a wall. Each program comes with the
    toolpaths that it is meant to hold, in cutting order.
    """
    grid, files, clearances = Grid.of(job.machine, job.tolerance), [], []
    precision = Precision(grid.step, grid.flat, grid.shortest_line, job.tolerance)
    for data, toolpaths in programs:
        limits = _limits(toolpaths, features)
        parsed = read_gcode(data, job.machine.post, toolpaths[0].step.tool.number)
        check_motion(parsed, limits, job.machine.safe_z, precision)
        clearances.append(check_cuts(parsed, limits, precision))
        files.append(parsed)
    tools = [[toolpath.step.tool for toolpath in group] for _, group in programs]
    program = as_program(files, tools)
    toolpaths = [toolpath for _, group in programs for toolpath in group]
    return min(clearances), simulate(program, toolpaths, job, grid.step)


def check_dxf(
    data: bytes, toolpaths: Sequence[Toolpath], features: Mapping[Operation, Features], job: JobSpec
) -> float:
    """Check a DXF file that is meant to hold these toolpaths, and return its least clearance."""
    layers = {
        layer: (index, toolpaths[index].step.tool.number, role)
        for index, names in enumerate(pass_layers(toolpaths, job.steps[0].tool))
        for role, layer in names.items()
    }
    precision = FULL_PRECISION._replace(tolerance=job.tolerance)
    return check_cuts(read_dxf(data, layers), _limits(toolpaths, features), precision)


def _finite(clearance: float) -> float | None:
    """Return the clearance, or None for a job that follows no wall, such as one that drills."""
    return clearance if math.isfinite(clearance) else None


def _limits(toolpaths: Sequence[Toolpath], features: Mapping[Operation, Features]) -> list[Limits]:
    """Return each step's limits. Walls are taken as drawn, so the fitting is checked too."""
    return [Limits.of(toolpath.step, features) for toolpath in toolpaths]
