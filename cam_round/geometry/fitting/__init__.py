"""Arcs in place of runs of short lines. Drawn arcs, long lines and corners stay as they are.

No step prefers a start vertex, a direction or an axis, so a drawing that is turned or mirrored
gets the same fit, turned or mirrored.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from cam_round.geometry.fitting.circles import fit_circle
from cam_round.geometry.fitting.corners import FEWEST_EDGES, Edges, Run, merge_collinear
from cam_round.geometry.fitting.knots import fit_runs
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment

# A round sets aside the edges that no arc could follow and fits between them. Noise near the
# tolerance takes three or four; what is not fitted after these stays as drawn.
_ROUNDS = 6


def fit_faces(faces: Sequence[Face], tolerance: float) -> tuple[Face, ...]:
    """Return the faces with arcs in place of runs of short lines, within the tolerance."""
    loops = [loop for face in faces for loop in face.loops]
    lined = [index for index, loop in enumerate(loops) if _has_enough_lines(loop)]
    if not lined:
        return tuple(faces)
    for index, loop in zip(lined, _fit_loops([loops[i] for i in lined], tolerance), strict=True):
        loops[index] = loop
    fitted = iter(loops)
    return tuple(
        Face(next(fitted), tuple(itertools.islice(fitted, len(face.islands)))) for face in faces
    )


def _has_enough_lines(loop: Loop) -> bool:
    return len(loop) > 2 and sum(not segment.curvature for segment in loop) > 1


def _fit_loops(loops: list[Loop], tolerance: float) -> list[Loop]:
    loops, edges = merge_collinear(loops)
    short = edges.short_lines(tolerance)
    if np.count_nonzero(short) < FEWEST_EDGES:
        return loops
    corners, tangent = edges.corners(tolerance), edges.tangent_joints(short, tolerance)
    fits: dict[int, list[tuple[Run, Loop]]] = {}
    for _ in range(_ROUNDS):
        runs = []
        for run in edges.runs(short, corners, tangent):
            if run.closed and (circle := fit_circle(run.points, tolerance)):
                loops[run.loop] = circle
                short[run.edges] = False
            else:
                runs.append(run)
        if not runs:
            break
        for run, (arcs, misfits) in zip(runs, fit_runs(runs, tolerance), strict=True):
            short[run.edges[misfits] if len(misfits) else run.edges] = False
            if 0 < len(arcs) < len(run.edges):
                fits.setdefault(run.loop, []).append((run, arcs))
    for index, found in fits.items():
        loops[index] = _spliced(loops[index], found, edges)
    return loops


def _spliced(loop: Loop, fits: list[tuple[Run, Loop]], edges: Edges) -> Loop:
    """Return the loop with the edges of each run replaced by the arcs that were fitted to it."""
    slots: list[tuple[Segment, ...]] = [(segment,) for segment in loop]
    for run, arcs in fits:
        places = (run.edges - edges.first[run.edges]).tolist()
        for place in places:
            slots[place] = ()
        slots[places[0]] = arcs
    return tuple(itertools.chain.from_iterable(slots))
