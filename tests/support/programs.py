"""Programs of straight moves, built without planning."""

import numpy as np

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.segment import Segment
from cam_round.job.tools import Tool
from cam_round.stock.program import Program
from cam_round.stock.tool_shapes import ToolShapes

END_MILL = Tool(number=1, radius=3)


def program_of(*moves, tool=None):
    """Return a program of feeds, each given as (start, end, start_z, end_z)."""
    plan = SegmentArrays.of([Segment.line(complex(move[0]), complex(move[1])) for move in moves])
    start_z, end_z = np.array([move[2:] for move in moves], float).T
    zeros = np.zeros(len(moves), np.intp)
    shapes = (tool or ToolShapes.of([END_MILL])).take(zeros)
    return Program(plan, start_z, end_z, zeros > 0, zeros + 600.0, zeros, zeros, zeros, shapes)
