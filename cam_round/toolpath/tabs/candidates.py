"""The places on a sheet where a tab could stand, and what each would hold on to.

A body is a piece of stock that stays whole: a part, parts too close to cut apart, or sound waste.
Body 0 is the stock that is clamped, or the part round a hole.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import (
    Floats,
    Indices,
    Points,
    Shapes,
    as_xy,
    line_tree,
    loop_polygons,
    owners,
)
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import signed_area
from cam_round.geometry.region import Region, innermost_around

_CHORD_ERROR = 0.01  # tool radii
_SQUARELY = 0.85  # the least cosine at which a tab meets a neighbour; beyond, it might miss it
_LEAST_SCRAP = 20  # square tool radii
_NEARBY_COST = 0.1  # small: it only chooses among straight places, for the middle of a side
_CORNER = math.radians(25)  # a tab that bends this much more in one place is on a corner


class Kerf(NamedTuple):
    """The radii of the tools that go round parts."""

    finest: float
    widest: float

    @property
    def sound_waste(self) -> float:
        """Return the distance from a wall to firm waste: the cut, the leads and a millimetre."""
        return 2.5 * self.widest + 1.0


class Candidates(NamedTuple):
    """Evenly spaced places along one pass."""

    body: int  # that the pass goes round
    step: float
    start: Points  # on the wall
    end: Points
    target: Indices  # the body at the end, or -1 where a tab would hold on to too little
    bend_cost: Floats
    on_corner: Floats  # 1 or 0


def bodies_of(centre_region: Region) -> list[int]:
    """Return the body behind each loop of the region in which the tool centre may go."""
    outlines = [index for index, loop in enumerate(centre_region) if signed_area(loop) < 0]
    around = innermost_around(
        centre_region, [centre_region[index] for index in outlines], strictly=True
    )
    own = {index: body for body, index in enumerate(outlines, 1)}
    return [
        own.get(index, 0 if outline is None else outline + 1)
        for index, outline in enumerate(around)
    ]


def find_candidates(
    centre_region: Region,
    bodies: list[int],
    counts: list[int],
    kerf: Kerf,
    width: float,
    height: float,
) -> list[Candidates]:
    """Return the places along each loop. Their number is a multiple of its count of tabs."""
    tracks = [MeasuredPath(loop) for loop in centre_region]
    sizes = [
        math.ceil(max(2 * track.length / kerf.widest, 8) / count) * count
        for track, count in zip(tracks, counts, strict=True)
    ]
    poses = [track.evenly(size) for track, size in zip(tracks, sizes, strict=True)]
    points, tangents = (np.concatenate(column) for column in zip(*poses, strict=True))
    lengths, targets = _cast(points, 1j * tangents, centre_region, bodies, kerf)
    stops = np.cumsum(sizes)[:-1]
    found: list[Candidates] = []
    for track, body, (at, tangent), length, target in zip(
        tracks, bodies, poses, np.split(lengths, stops), np.split(targets, stops), strict=True
    ):
        step = track.length / len(at)
        material = max(round((width / 2 + height) / step), 1)
        across = _around(target, max(round(width / 2 / step), 1))
        holds = (across >= 0).all(axis=1) & (target != body)
        chords = np.roll(at, -1) - at
        turns = np.abs(np.angle(chords * np.roll(chords, 1).conj()))
        under = _around(turns, material)
        near = _around(turns, math.ceil((width / 2 + height + kerf.widest) / step) + 1)
        cost = under.sum(axis=1) + near.sum(axis=1)
        cost += _NEARBY_COST * _fading_sum(turns, len(at) / max(counts[len(found)], 2) / 2)
        corner = np.where(np.ptp(under, axis=1) > _CORNER * step / kerf.widest, 1.0, 0.0)
        start, end = at - 1j * tangent * kerf.finest, at + 1j * tangent * length
        found.append(Candidates(body, step, start, end, np.where(holds, target, -1), cost, corner))
    return found


def _cast(
    points: Points, normals: Points, centre_region: Region, bodies: list[int], kerf: Kerf
) -> tuple[Floats, Indices]:
    """Return the distance straight out from each point to the next body, and which body it is."""
    shapes = loop_polygons(centre_region, _CHORD_ERROR * kerf.finest)
    rings = [shapely.get_coordinates(shape) @ (1, 1j) for shape in shapes]
    ring_bodies = list(bodies)
    for body, core in _sound_waste(centre_region, shapes, bodies, kerf):
        for ring in shapely.get_rings(shapely.orient_polygons(core, exterior_cw=True)):
            rings.append(shapely.get_coordinates(ring) @ (1, 1j))
            ring_bodies.append(body)
    starts: Points = np.concatenate([ring[:-1] for ring in rings])
    ends: Points = np.concatenate([ring[1:] for ring in rings])
    ring_of = owners([ring[1:] for ring in rings])
    # From just inside the own body, so that a neighbour's pass on the same line is met.
    behind = kerf.finest / 10
    origins = points - behind * normals
    rays = shapely.linestrings(
        as_xy(np.stack([origins, points + 3 * kerf.sound_waste * normals], 1))
    )
    ray, chord = line_tree(starts, ends).query(np.asarray(rays), "intersects")
    along = (ends - starts)[chord] * normals[ray].conj()
    entering = along.imag > 0  # every ring keeps its body on its right
    ray, chord, along = ray[entering], chord[entering], along[entering]
    offset = (starts[chord] - points[ray]) * normals[ray].conj()
    distance = offset.real - offset.imag * along.real / along.imag
    order = np.lexsort((distance, ray))
    first = order[np.unique(ray[order], return_index=True)[1]]
    ray, ring, distance = ray[first], ring_of[chord[first]], distance[first]
    cosine, is_pass = along.imag[first] / np.abs(along[first]), ring < len(centre_region)
    lengths, targets = np.zeros(len(points)), np.full(len(points), -1)
    lengths[ray] = np.maximum(distance, 0) + kerf.finest * is_pass
    targets[ray] = np.where(is_pass & (cosine < _SQUARELY), -1, np.array(ring_bodies)[ring])
    return lengths, targets


def _sound_waste(
    centre_region: Region, shapes: Shapes, bodies: list[int], kerf: Kerf
) -> list[tuple[int, shapely.Geometry]]:
    """Return each piece of firm waste with its body. The waste round the whole sheet is body 0."""
    margin = kerf.sound_waste - kerf.finest
    shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    is_outline = np.array([signed_area(loop) < 0 for loop in centre_region])
    solids = shapely.union_all(shapely.buffer(shapes[is_outline], margin))
    enclosed = shapely.buffer(shapes[~is_outline], -margin)
    in_hole = np.array(bodies)[~is_outline] == 0
    frame = shapely.box(*shapely.total_bounds(shapes)).buffer(4 * margin, join_style="mitre")
    outer = shapely.union_all(enclosed[in_hole]) if in_hole.any() else frame
    pieces = shapely.get_parts([outer.difference(solids), *enclosed[~in_hole]])
    pieces = pieces[~shapely.is_empty(pieces)]
    clamped = shapely.intersects(pieces, frame.boundary)
    if is_outline.any():  # a small scrap between parts is no threat, and no hold either
        scrap = shapely.area(shapely.buffer(pieces, kerf.sound_waste - 2 * kerf.widest))
        kept = clamped | (scrap > _LEAST_SCRAP * kerf.widest**2)
        pieces, clamped = pieces[kept], clamped[kept]
    numbers = np.where(clamped, 0, max(bodies) + 1 + np.arange(len(pieces)))
    return list(zip(numbers.tolist(), pieces, strict=True))


def _around(values: np.ndarray, reach: int) -> np.ndarray:
    """Return a row for each value of a ring, holding it and its neighbours on both sides."""
    return values[(np.arange(len(values))[:, None] + np.arange(-reach, reach + 1)) % len(values)]


def _fading_sum(values: Floats, reach: float) -> Floats:
    """Return for each value of a ring the sum of those within reach, the nearer counting more."""
    steps = np.arange(len(values))
    weights = np.maximum(1 - np.minimum(steps, len(values) - steps) / reach, 0) ** 2
    return np.fft.irfft(np.fft.rfft(values) * np.fft.rfft(weights), len(values))
