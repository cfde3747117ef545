"""Comparing what a V-bit cuts with the surface that the drawn outline describes.

Both are made of cones of one slope, so each is known by circles at the height of the outline. The
bit gouges if its circle crosses the outline. It leaves stock if some circle that fits inside the
outline lies within none of its own. Nothing here uses the medial axis that the planner follows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.carving.surface import RIDGE, CarvedSurface
from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Indices,
    Points,
    SegmentArrays,
    as_xy,
    expand,
    line_tree,
)
from cam_round.geometry.region import as_valid_polygons
from cam_round.verify.finished.outline_distance import OutlineDistance

CHORD_ERROR = 5e-4  # mm, of the outline and of the moves
_SPACING = 0.5  # mm along the outline between the circles that are tried
_FAN_STEP = 0.15  # radians between those that touch one corner which points inward
_NEAR_CORNER = (0.03, 0.1, 0.25)  # mm from a sharp corner, where more circles are tried
_SHRINKING_ROUNDS = 12
_POINTS_AT_ONCE = 2000


class TipMoves(NamedTuple):
    """The moves of a bit's tip below the stock top."""

    plan: SegmentArrays
    start_z: Floats
    end_z: Floats

    def chords(self) -> tuple[Points, Points, Floats, Floats]:
        """Return the moves as straight pieces: their starts, ends, and the Z at each."""
        counts = self.plan.chord_counts(CHORD_ERROR)
        move, step = expand(counts)
        shares = step / counts[move], (step + 1) / counts[move]
        start, end = (self.plan.points_at(move, self.plan.length[move] * x) for x in shares)
        first, last = (self.start_z[move] + (self.end_z - self.start_z)[move] * x for x in shares)
        return start, end, first, last


def first_gouge(
    moves: TipMoves, outline: OutlineDistance, surface: CarvedSurface, slack: float
) -> tuple[int, complex] | None:
    """Return the first move that cuts over `slack` sideways into a wall, and where it does.

    Between two places on a move, the distance to the outline can sag only so far. A stretch is
    halved until that bound clears it, or a gouge is found.
    """
    plan, drop = moves.plan, moves.end_z - moves.start_z

    def spare(move: Indices, share: Floats) -> tuple[Floats, Floats]:
        distance = outline.nearest(plan.points_at(move, plan.length[move] * share))[1]
        depth = -(moves.start_z[move] + drop[move] * share)
        return distance - surface.top_clearance - depth / surface.cone.rise + slack, distance

    move = np.arange(len(drop))
    top = np.clip(-moves.start_z / np.where(drop == 0, 1, drop), 0, 1)
    shares = np.stack([np.where(drop < 0, top, 0.0), np.where(drop > 0, top, 1.0)])
    if not len(move):
        return None
    spares, distances = np.stack([spare(move, share) for share in shares], axis=1)
    found: list[tuple[int, float]] = []
    while True:
        end, faulty = np.nonzero(spares < 0)
        found += zip(move[faulty].tolist(), shares[end, faulty].tolist(), strict=True)
        length = (shares[1] - shares[0]) * plan.length[move]
        nearest = np.maximum((distances.sum(axis=0) - length) / 2, 1e-9)
        sag = np.minimum(length**2 * (1 / nearest + np.abs(plan.curvature[move])) / 8, length)
        least = spares.min(axis=0)
        unsure = (least >= 0) & (least < sag) & (sag > CHORD_ERROR)
        if not unsure.any():
            break
        move, middle = move[unsure], shares[:, unsure].mean(axis=0)
        shares, spares, distances = (
            np.hstack([[old[0, unsure], new], [new, old[1, unsure]]])
            for old, new in zip(
                (shares, spares, distances), (middle, *spare(move, middle)), strict=True
            )
        )
        move = np.tile(move, 2)
    if not found:
        return None
    first, share = min(found)
    return first, plan.segment(first).point_at(share * float(plan.length[first]))


def uncut_wall(
    moves: TipMoves, outline: OutlineDistance, surface: CarvedSurface, slack: float
) -> complex | None:
    """Return a place where over `slack` of stock stands, sideways, on a wall that the bit fits."""
    centres, radii = _inscribed_circles(outline, surface.floor_clearance)
    owed = radii - slack > max(surface.top_clearance, -slack)
    centres, radii = centres[owed], radii[owed] - slack
    left = np.flatnonzero(~within_cuts(centres, radii, moves, surface))
    return complex(centres[left[0]]) if len(left) else None


def within_cuts(centres: Points, radii: Floats, moves: TipMoves, surface: CarvedSurface) -> Flags:
    """Return whether each circle lies within one that the bit cuts at the outline's height."""
    start, end, *heights = moves.chords()
    first, last = (surface.top_clearance - z / surface.cone.rise for z in heights)
    covered = np.zeros(len(centres), bool)
    if not len(start):
        return covered
    length, tree = np.abs(end - start), line_tree(start, end)
    unturn = np.exp(-1j * np.angle(end - start))
    growth = (last - first) / np.maximum(length, 1e-12)
    lead = growth / np.sqrt(np.maximum(1 - growth**2, 1e-18))
    widest = float(np.maximum(first, last).max())
    # Nearly every circle is within a cut that passes close to its centre.
    for distance in (0.03, 0.3, math.inf):
        left = np.flatnonzero(~covered)
        for batch in np.split(left, np.arange(_POINTS_AT_ONCE, len(left), _POINTS_AT_ONCE)):
            at, margin = centres[batch], np.clip(widest - radii[batch], 0, distance)
            boxes = (at.real - margin, at.imag - margin, at.real + margin, at.imag + margin)
            asked, chord = tree.query(shapely.box(*boxes))
            local = (at[asked] - start[chord]) * unturn[chord]
            along = np.clip(local.real + np.abs(local.imag) * lead[chord], 0, length[chord])
            cut = first[chord] + growth[chord] * along
            cut = np.where(length[chord] > 1e-12, cut, np.maximum(first, last)[chord])
            covered[batch[asked[cut - np.abs(local - along) >= radii[batch[asked]]]]] = True
    return covered


def uncut_floor(
    moves: TipMoves, surface: CarvedSurface, milled: shapely.Geometry, slack: float
) -> complex | None:
    """Return a place on the flat floor where a ridge stands higher than RIDGE, or None.

    `milled` is what an end mill has cleared, and `slack` is the rounding of the program's numbers.
    """
    reach = surface.cone.tip_radius + RIDGE / surface.cone.rise + 2 * slack
    # The band along the foot of the walls is cut with them, and is checked with them.
    inset = surface.floor_clearance + reach / 2
    floor = shapely.union_all(
        [as_valid_polygons(face.loops, CHORD_ERROR).buffer(-inset, 32) for face in surface.faces]
    ).difference(milled)
    if floor.is_empty:
        return None
    start, end, first, last = moves.chords()
    level = np.maximum(first, last) <= slack - surface.floor_depth
    lines = shapely.linestrings(as_xy(np.stack([start[level], end[level]], axis=1)))
    cuts = shapely.buffer(np.asarray(lines), reach, quad_segs=6)
    tree = shapely.STRtree(cuts)
    for patch in shapely.get_parts(floor):
        left = patch.difference(shapely.union_all(cuts[tree.query(patch, "intersects")]))
        if not (ridge := left.buffer(-2 * CHORD_ERROR - reach / 100)).is_empty:
            return complex(*shapely.get_coordinates(ridge.point_on_surface())[0])
    return None


def _inscribed_circles(outline: OutlineDistance, largest: float) -> tuple[Points, Floats]:
    """Return the largest circles, up to a radius, that touch the outline at points all along it.

    Each starts too large, and shrinks until it passes through the nearest point that it enclosed.
    """
    touching, normals = _touching_points(outline)
    radii, distances = np.full(len(touching), largest), np.zeros(len(touching))
    centres, active = touching + normals * radii, np.arange(len(touching))
    for _ in range(_SHRINKING_ROUNDS):
        centres[active] = touching[active] + normals[active] * radii[active]
        foot, distances[active] = outline.nearest(centres[active])
        shrinks = np.abs(distances[active]) < radii[active] - 4 * CHORD_ERROR
        active, across = active[shrinks], (foot - touching[active])[shrinks]
        if not len(active):
            break
        radii[active] = np.abs(across) ** 2 / (2 * (across * normals[active].conj()).real)
    inside = distances > 0
    return centres[inside], np.minimum(distances[inside], largest)


def _touching_points(outline: OutlineDistance) -> tuple[Points, Points]:
    """Return points along the outline, and the direction at each in which a circle grows."""
    starts, headings = outline.starts, outline.headings
    lengths, before = np.abs(outline.ends - starts), outline.previous
    counts = np.diff(np.floor(np.cumsum(lengths) / _SPACING), prepend=-1).astype(np.intp)
    chord, step = expand(counts)
    points = [starts[chord] + headings[chord] * lengths[chord] * (step + 0.5) / counts[chord]]
    along = [headings[chord]]
    turns = np.angle(headings * headings[before].conj())
    corner, step = expand(np.floor(np.maximum(-turns, 0) / _FAN_STEP).astype(np.intp))
    points.append(starts[corner])
    along.append(headings[corner] * np.exp(1j * _FAN_STEP * (step + 0.5)))
    sharp = np.flatnonzero(turns > 2 * _FAN_STEP)
    for distance in _NEAR_CORNER:
        points.append(starts[sharp] + headings[sharp] * np.minimum(distance, lengths[sharp] / 2))
        along.append(headings[sharp])
    return np.concatenate(points), 1j * np.concatenate(along)
