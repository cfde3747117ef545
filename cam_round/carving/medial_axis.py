"""The medial axis of a face: the centres of the circles that touch its outline twice or more."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cam_round.carving.voronoi import Diagram, inner_diagram
from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Indices,
    Points,
    SegmentArrays,
    as_shapes,
    expand,
)
from cam_round.geometry.distance import Curves
from cam_round.geometry.region import Face


class Branch(NamedTuple):
    """A run of the axis between two forks or ends. A branch of one point stands alone."""

    points: Points
    clearances: Floats  # the exact distance from each point to the outline


def medial_axis(face: Face, error: float, negligible: float) -> list[Branch]:
    """Return the branches of a face's axis. Those that meet have exactly the same end point.

    The clearance changes evenly between points, to within `error`. A twig is left off if its
    circles reach no more than `negligible` beyond the circle from which it grows.
    """
    diagram = inner_diagram(face, error)
    if not len(diagram.vertices):
        return []
    outline = _Outline(face, error / 8)
    clearances = outline.distances(diagram.vertices)
    kept = _without_twigs(diagram, clearances, negligible)
    stays = kept[diagram.edges].all(axis=1)
    diagram = diagram._replace(edges=diagram.edges[stays], sites=diagram.sites[stays])
    added, edges = _divided(diagram, error / 2)
    points = np.append(diagram.vertices, added)
    clearances = np.append(clearances, outline.distances(added))
    alone = np.setdiff1d(np.flatnonzero(kept), edges)
    runs = [*_runs(edges, len(points)), *([index] for index in alone.tolist())]
    return [Branch(points[run], clearances[run]) for run in runs]


class _Outline:
    """Measures exact distances to a face's lines and arcs."""

    def __init__(self, face: Face, error: float) -> None:
        pieces = [piece for loop in face.loops for segment in loop for piece in segment.split(3)]
        arrays = SegmentArrays.of(pieces)
        self._curves = Curves.of(arrays)[0]
        self._chords, self._curve_of = arrays.chord_tree(error)

    def distances(self, points: Points) -> Floats:
        if not len(points):
            return np.zeros(0)
        nearest = self._curve_of[self._chords.nearest(as_shapes(points))]
        return self._curves.take(nearest).distance_to(points)


def _without_twigs(diagram: Diagram, clearances: Floats, negligible: float) -> Flags:
    """Return which vertices stay when the ends of the axis are worn back as far as they may be."""
    count, (one, other) = len(clearances), diagram.edges.T
    degrees = np.bincount(diagram.edges.ravel(), minlength=count).tolist()
    # With one neighbour left, the sum of a vertex's neighbours is that neighbour.
    sums = np.bincount(one, other, count) + np.bincount(other, one, count)
    neighbours = sums.astype(np.intp).tolist()
    points, radii = diagram.vertices.tolist(), clearances.tolist()
    reaches = list(radii)  # of a circle round each vertex that holds all that it stands for
    kept = np.ones(count, bool)
    ends = [vertex for vertex, degree in enumerate(degrees) if degree == 1]
    while ends:
        end = ends.pop()
        if degrees[end] != 1:
            continue
        parent = neighbours[end]
        reach = reaches[end] + abs(points[end] - points[parent])
        if reach - radii[parent] <= negligible:
            kept[end], degrees[end] = False, 0
            reaches[parent] = max(reaches[parent], reach)
            neighbours[parent] -= end
            degrees[parent] -= 1
            ends.append(parent)
    return kept


def _divided(diagram: Diagram, error: float) -> tuple[Points, Indices]:
    """Add points where the clearance sags between two vertices. Return them, and all edges."""
    start, end = diagram.vertices[diagram.edges].T
    length = np.abs(end - start)
    site = (diagram.sites - start) * np.exp(-1j * np.angle(end - start))
    least = np.maximum(np.abs(site - np.clip(site.real, 0, length)), error)
    sag = length**2 * site.imag**2 / least**3 / 8
    counts = np.maximum(np.ceil(np.sqrt(sag / error)), 1).astype(np.intp)
    edge, step = expand(counts)
    is_new = step > 0
    tails = np.where(is_new, len(diagram.vertices) + np.cumsum(is_new) - 1, diagram.edges[edge, 0])
    heads = np.where(step + 1 == counts[edge], diagram.edges[edge, 1], np.roll(tails, -1))
    points = start[edge] + (end - start)[edge] * step / counts[edge]
    return points[is_new], np.stack([tails, heads], axis=1)


def _runs(edges: Indices, count: int) -> Iterator[list[int]]:
    """Yield the vertices of each run between forks or ends, and then those of each plain ring."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for one, other in edges.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
    passes_through = [len(around) == 2 for around in neighbours]
    for first in sorted(range(count), key=passes_through.__getitem__):
        while neighbours[first]:
            run = [first]
            while len(run) == 1 or (passes_through[run[-1]] and run[-1] != first):
                run.append(neighbours[run[-1]].pop())
                neighbours[run[-1]].remove(run[-2])
            yield run
