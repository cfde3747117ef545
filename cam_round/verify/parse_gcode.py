"""Reading G-code back as a control would. A word that is not known is a failure.

`blocks.py` splits lines into words, `modal_state.py` keeps the settings, and `control.py` makes
the moves. A new code is listed in `blocks.Dialect`, and given its meaning in one of the other two.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from cam_round.job.posts import Post
from cam_round.job.tools import Tool
from cam_round.verify.blocks import Dialect, GcodeBlock, PlainMove
from cam_round.verify.control import Control
from cam_round.verify.modal_state import Setup
from cam_round.verify.moves import CheckError, ParsedMoves

_TOLERATED_MISMATCH = 0.002  # mm between an arc's two radii, which every control takes


class ReadProgram(NamedTuple):
    """This is what one file makes the machine do."""

    moves: ParsedMoves
    lines_without_modes: list[int]  # each a move after a tool change, in modes that are not stated


def read_gcode(
    data: bytes,
    post: Post,
    first_tool: int,
    work_offset: str = "G54",
    stock_top: float = 0.0,
    tools: Collection[Tool] = (),
) -> ParsedMoves:
    """Return the moves of a program that camround has just written, or raise CheckError."""
    setup = Setup(post, first_tool, work_offset, stock_top=stock_top).with_tools(tools)
    return read_program(data, setup).moves


def program_lines(data: bytes) -> list[str]:
    """Return a program's lines as an editor counts them, whatever ends them."""
    text = data.decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\n").split("\n")


def read_program(data: bytes, setup: Setup) -> ReadProgram:
    """Run a program on a model of its control, or raise CheckError with the line at fault."""
    dialect, control = Dialect(setup.post, setup.is_own), Control(setup)
    lines = data.decode("ascii", "replace").splitlines() if setup.is_own else program_lines(data)
    known: dict[str, PlainMove | GcodeBlock] = {}  # The levels of a pass repeat its lines.
    try:
        for number, line in enumerate(lines, 1):
            control.line = number
            if (words := known.get(line)) is None:
                words = known[line] = dialect.read(line)
            if isinstance(words, PlainMove):
                control.run_plain(words)
            else:
                control.run(words)
        control.finish()
    except CheckError as error:
        error.source = 0, control.line
        raise
    # The writer makes no arc of more than half a turn, so there one is left for the rules to find.
    moves = control.record.moves(halve_long_arcs=not setup.is_own)
    if not setup.is_own:
        mismatch = np.where(moves.mismatch > _TOLERATED_MISMATCH, moves.mismatch, 0.0)
        moves = moves._replace(mismatch=mismatch)
    return ReadProgram(moves, control.lines_without_modes)
