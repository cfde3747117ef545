"""All that is known about one part, however far its job got."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from cam_round.errors import CamroundError, Notice
from cam_round.geometry.segment import Box
from cam_round.job.settings import Settings
from cam_round.job.setup import WorkSetup

if TYPE_CHECKING:
    from cam_round.drawing.model import Drawing, Features
    from cam_round.job.operations import Operation, Step
    from cam_round.job.spec import Machine
    from cam_round.job.tools import Tool
    from cam_round.simulation.run import Simulation
    from cam_round.simulation.wall_layer import Load
    from cam_round.target.model import Target
    from cam_round.toolpath.model import Toolpath
    from cam_round.verify.finished.leftover import Leftover, Spot
    from cam_round.verify.holders import LeastLengths

FileFormat = Literal["nc", "dxf"]
WRONG_PROGRAM = "wrong-program"  # the code of the error for a program that fails --verify


class StoredProgram(NamedTuple):
    """This is a G-code file that --verify was given."""

    path: Path
    data: bytes


class ProgramLine(NamedTuple):
    """This is the line of a stored program at which the check failed."""

    file: int  # from 0
    number: int  # from 1
    text: str
    is_nearest: bool  # The fault is in the finished stock, and this is only the nearest cut.


class NestedPart(NamedTuple):
    """This tells where one copy of a part lies on a sheet, in the program's coordinates."""

    name: str
    path: Path  # of its drawing
    copy: int  # from 1, through all the sheets
    box: Box
    inner_point: complex
    # With the top side up, it is turned counter-clockwise about its drawing's origin, then moved.
    degrees: float
    shift: complex
    area: float


class NestedSheet(NamedTuple):
    """This tells how one sheet of a nest is laid out."""

    number: int
    sheet_count: int
    stock: Box
    thickness: float
    spacing: float
    margin: float
    parts: tuple[NestedPart, ...]


@dataclass(frozen=True)
class PartResult:
    """Each stage fills in its fields. After a failure, those of the earlier stages are kept."""

    path: Path
    settings: Settings
    drawing: Drawing | None = None
    operations: tuple[Operation, ...] = ()  # all that were asked for, even with nothing to cut
    target: Target | None = None  # what the drawing and the job describe
    toolpaths: tuple[Toolpath, ...] = ()  # in cutting order
    leftover: Leftover | None = None
    load: Load | None = None  # measured only with a radial depth
    simulation: Simulation | None = None  # of the moves as they are written
    files: Mapping[str, bytes] = field(default_factory=dict)  # by the suffix of the name
    # This is the least distance from a tool's edge to a drawn wall in the written files. It is
    # the stock that was left on purpose, or just under zero.
    least_clearance: float | None = None
    warnings: tuple[Notice, ...] = ()
    notes: tuple[Notice, ...] = ()  # advice, which fails no gate
    error: CamroundError | None = None
    # With --verify, these stand in place of `files`, and `toolpaths` holds only their moves.
    programs: tuple[StoredProgram, ...] = ()
    faulty_line: ProgramLine | None = None
    machine: Machine | None = None  # with the safe height that the clamps call for
    setup: WorkSetup = field(default_factory=WorkSetup)
    # With --start-at or --stop-after, the whole plan is checked. These are the steps that the
    # files leave out, and the programs for them, which count as files after the real ones.
    unwritten: tuple[Step, ...] = ()
    unwritten_programs: tuple[bytes, ...] = ()
    nest: NestedSheet | None = None  # This is set if the drawing is a sheet that --nest laid out.

    @property
    def features(self) -> Mapping[Operation, Features]:
        """What of the drawing each operation takes. It is empty until the target is built."""
        return self.target.features if self.target else {}

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps of every operation that was asked for, in the order written."""
        return tuple(step for operation in self.operations for step in operation.steps)

    @cached_property
    def least_lengths(self) -> Mapping[Tool, LeastLengths]:
        """What each tool needs. It is empty unless the program has passed the check."""
        if self.error or not self.simulation:
            return {}
        from cam_round.verify.holders import least_lengths

        cuts, steps, clamps = self.simulation.cuts, self.simulation.steps, self.setup.clamps
        tools = dict.fromkeys(step.tool for step in steps)
        return {tool: least_lengths(cuts, steps, tool, clamps) for tool in tools}

    @property
    def spots(self) -> Sequence[Spot]:
        """The places left uncut, largest first. There are none until the leftover is measured."""
        return self.leftover.spots if self.leftover else ()
