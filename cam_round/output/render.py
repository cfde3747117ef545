"""From a job to the bytes of its files, which have passed the self-check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from cam_round.job import Job
from cam_round.output.check.dxf_reader import read_dxf
from cam_round.output.check.gcode_reader import read_gcode
from cam_round.output.check.rules import Inspector, Precision
from cam_round.output.dxf import layer_for, write_dxf
from cam_round.output.gcode import write_gcode
from cam_round.output.grid import Grid
from cam_round.output.posts import POSTS
from cam_round.toolpath.model import Role, Tool

_FULL_PRECISION = Precision(step=1e-6, flat=0.0, shortest=0.0)  # the offset's ties are this wide


@dataclass(frozen=True)
class OutputFile:
    suffix: str  # goes before the extension: "", or "-T1" where each tool has its own file
    data: bytes


@dataclass(frozen=True)
class Rendered:
    files: tuple[OutputFile, ...]
    # Between a tool's edge and the drawn wall, as written: the stock left, or just under zero.
    least_clearance: float


def render(job: Job, file_format: Literal["nc", "dxf"]) -> Rendered:
    """Raises CamroundError when the output cannot be written or fails the self-check."""
    if file_format == "dxf":
        data = write_dxf(job)
        return Rendered((OutputFile("", data),), check_dxf(job, data))
    settings, grid = job.settings, Grid.of(job.settings)
    programs = [program for program in job.programs if program.moves]
    together = POSTS[settings.post].tool_changer or not settings.rest_tool_radii
    files, clearances = [], []
    for group in [programs] if together else [[program] for program in programs]:
        data = write_gcode(job.name, group, settings, grid)
        clearances.append(check_gcode(job, data, [program.tool for program in group]))
        files.append(OutputFile("" if together else f"-T{group[0].tool.number}", data))
    return Rendered(tuple(files), min(clearances))


def check_gcode(job: Job, data: bytes, tools: list[Tool]) -> float:
    """The least clearance of a program that is meant to use these tools."""
    grid = Grid.of(job.settings)
    precision = Precision(grid.step, grid.flat, grid.shortest_line)
    trace = read_gcode(data, POSTS[job.settings.post], tools[0].number)
    inspector = Inspector(job.drawing.pockets, job.settings, precision)
    inspector.check_motion(trace)
    return inspector.check_cuts(trace, tools)


def check_dxf(job: Job, data: bytes) -> float:
    tools = [operation.tool for operation in job.operations]
    layers = {
        layer_for(role, tool.number, job.settings.tool_number): (tool.number, role == "tight")
        for tool in tools
        for role in get_args(Role)
    }
    inspector = Inspector(job.drawing.pockets, job.settings, _FULL_PRECISION)
    return inspector.check_cuts(read_dxf(data, layers), tools)
