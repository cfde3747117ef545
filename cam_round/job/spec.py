"""A whole job: how to read the drawing, the machine, the stock and the operations."""

from __future__ import annotations

from dataclasses import dataclass, field

from cam_round.job.operations import Operation, Step
from cam_round.job.posts import POSTS, Post
from cam_round.job.read_options import ReadOptions
from cam_round.job.setup import WorkSetup
from cam_round.job.tools import Tool


@dataclass(frozen=True, kw_only=True)
class Machine:
    """This describes the control, and what a program must tell it."""

    post_name: str
    units: str
    safe_z: float
    acceleration: float  # mm/s², for machine time
    work_offset: str
    program_number: int | None
    rapid_feed: float = 5000.0  # mm/min. A program does not say; this is a modest router's
    name: str = ""
    travel: tuple[float, float, float] | None = None
    # This is the program's Z at the stock top. Only the writer and the reader of G-code use it.
    stock_top: float = 0.0
    optional_stop: bool = False

    @property
    def post(self) -> Post:
        """Return what the control is sent."""
        return POSTS[self.post_name]


@dataclass(frozen=True, kw_only=True)
class JobSpec:
    """This is all that the user asks of one drawing."""

    read: ReadOptions
    machine: Machine
    tolerance: float
    operations: tuple[Operation, ...]  # in the order written
    thickness: float | None = None  # of the stock
    lists_operations: bool = False  # they come from a list or from layers' names, not from flags
    setup: WorkSetup = field(default_factory=WorkSetup)
    turned_over: tuple[Operation, ...] = ()  # those of its list that are for the other side

    @property
    def tools(self) -> tuple[Tool, ...]:
        """Return each tool that an operation uses."""
        return tuple(dict.fromkeys(step.tool for step in self.steps))

    @property
    def steps(self) -> tuple[Step, ...]:
        """Return the steps of every operation, in the order written."""
        return tuple(step for operation in self.operations for step in operation.steps)
