"""These types say what a written file makes the tool do, and how it fails the check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cam_round.errors import CamroundError, place
from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, expand

COOLANT_FLAGS = {"off": 0, "mist": 1, "flood": 2}  # Mist and flood can run together.


class Precision(NamedTuple):
    """This says what writing has done to the exact path, in millimetres."""

    resolution: float  # between neighbouring numbers
    flat: float  # Arcs this near their chords became lines.
    shortest: float  # Shorter moves were gathered into lines.
    tolerance: float  # all that a wall may be missed by


FULL_PRECISION = Precision(1e-6, 0.0, 0.0, 0.0)  # The offset's ties are this wide.


class CheckError(CamroundError):
    """A program fails the check. `--verify` words the same fault for a program that is not ours."""

    fault = ""  # such as "a rapid into the stock"
    source: tuple[int, int] | None = None  # the file, from 0, and the line, from 1


class ParsedMoves(NamedTuple):
    """Each array has an entry for each move, in millimetres. NaN is what is not yet known."""

    start: Points
    end: Points
    sweep: Floats  # positive to the left; 0 for a line
    mismatch: Floats  # between an arc's radii at its two ends
    start_z: Floats
    end_z: Floats
    rapid: Flags
    step: Indices  # counted from 0, in the order of the file
    tool: Indices
    feed: Floats  # mm/min; 0 for a rapid
    line: Indices  # of the file, from 1
    tight: Flags  # marked as an exception to the curvature bound
    relief: Flags  # marked as a dogbone or a T-bone
    rpm: Floats  # NaN in a drawing
    file: Indices  # counted from 0
    coolant: Indices  # the sum of some COOLANT_FLAGS
    side: Indices  # 1 under G41, -1 under G42, and otherwise 0

    def refuse(self, faulty: Indices, fault: str) -> None:
        """Raise the fault at the first of some moves, unless there is none."""
        for move in faulty[:1].tolist():
            at = self.end[move] if np.isnan(self.start[move]) else self.start[move]
            raise failure(fault, at, self.source_of(move))

    def source_of(self, move: int) -> tuple[int, int]:
        """Return the file and the line that a move comes from."""
        return int(self.file[move]), int(self.line[move])

    def distinct(self, moves: Indices) -> Indices:
        """Return one of each set of moves that are the same in plan, as those of levels are."""
        start, end, sweep = self.start[moves], self.end[moves], self.sweep[moves]
        order = np.lexsort((end.real, start.imag, start.real))
        rows = np.array([start, end, sweep])[:, order]
        return np.sort(moves[order[np.append(True, (rows[:, 1:] != rows[:, :-1]).any(axis=0))]])

    def segments(self, which: Indices) -> SegmentArrays:
        """Return the chosen moves in plan, as lines and arcs."""
        start, end, half = self.start[which], self.end[which], self.sweep[which] / 2
        chord = np.abs(end - start)
        divisor = np.where(chord > 0, chord, 1)
        tangent = np.where(chord > 0, (end - start) / divisor * np.exp(-1j * half), 1)
        length = chord / np.sinc(half / np.pi)
        return SegmentArrays(start, end, tangent, 2 * np.sin(half) / divisor, length)

    def points_along(self, which: Indices, spacing: float) -> Points:
        """Return the ends and middles of the chosen moves, and points at most a spacing apart."""
        return self.owned_points(which, spacing)[0]

    def owned_points(self, which: Indices, spacing: float) -> tuple[Points, Indices]:
        """Return the points of `points_along`, and the move that each lies on."""
        segments = self.segments(which)
        pairs = np.maximum(np.ceil(segments.length / spacing / 2), segments.length > 0)
        counts = 2 * pairs.astype(np.intp)
        move, step = expand(counts + 1)
        along = segments.length[move] * step / np.maximum(counts[move], 1)
        return segments.points_at(move, along), which[move]


def as_spots(points: Points) -> SegmentArrays:
    """Return a segment of no length at each point."""
    return SegmentArrays(points, points, np.ones_like(points), *np.zeros((2, len(points))))


def concatenated(files: Sequence[ParsedMoves]) -> ParsedMoves:
    """Return the moves of several files one after another, each with the number of its file."""
    moves = ParsedMoves._make(map(np.concatenate, zip(*files, strict=True)))
    counts = [len(parsed.rapid) for parsed in files]
    return moves._replace(file=np.repeat(np.arange(len(files)), counts))


def joined(files: Sequence[ParsedMoves], step_counts: Sequence[int]) -> ParsedMoves:
    """Return the moves of files in cutting order, given how many steps each should hold."""
    moves, counts = concatenated(files), np.array(step_counts)
    file = moves.file
    moves.refuse(np.flatnonzero(moves.step >= counts[file]), "an operation that is not the job's")
    return moves._replace(step=moves.step + (np.cumsum(counts) - counts)[file])


def failure(
    fault: str, point: complex | None = None, source: tuple[int, int] | None = None
) -> CheckError:
    """Return the error for a fault, with its place, file and line where those are known."""
    position = None if point is None or np.isnan(point) else complex(point)
    where = "" if position is None else f" at {place(position)}"
    error = CheckError(
        "self-check-failed",
        f"the self-check found {(fault + where).removesuffix(',')}, so nothing is written. This is "
        "a fault in camround: please report it, with the drawing and the options.",
        position,
    )
    error.fault, error.source = fault, source
    return error


def refuse_any(faulty: Flags, points: Points, fault: str) -> None:
    """Raise the failure at the first faulty entry, if there is one."""
    if faulty.any():
        raise failure(fault, points[faulty.argmax()])
