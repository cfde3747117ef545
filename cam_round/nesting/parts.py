"""Splitting a drawing into parts: each outline with all that lies in it or crosses it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features, Hole
from cam_round.drawing.origin import box_round
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.arrays import path_line
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Path, path_box
from cam_round.geometry.region import Face, as_valid_polygons, region_area
from cam_round.geometry.segment import Box, chord_box
from cam_round.job.operations import Operation
from cam_round.text import counted

_CHORD_ERROR = 0.005  # mm, of the polygons that stand for features
_SLIVER = 4 * _CHORD_ERROR  # mm; shapes that overlap by less than this only touch
_LABEL_ERROR = 0.5  # mm


@dataclass(frozen=True, eq=False)
class DrawnPart:
    """This is one part where its drawing has it, with what each operation cuts of it."""

    name: str
    source: str  # the name of its drawing
    features: Mapping[Operation, Features]  # in the order written, and none of them empty
    footprint: shapely.Polygon  # It has no holes, and covers the outline and every feature.
    area: float  # within the outline, less the holes that are drawn with it
    inner_point: complex  # well inside the part, for its label
    rotations: int = 4  # the number of equal turns that it may take


class _Feature(NamedTuple):
    """This is one face, line or hole of an operation."""

    operation: Operation
    drawn: Face | Path | Hole
    shape: BaseGeometry  # An outline's shape includes its holes.
    box: Box


def split_into_parts(
    source: str, features: Mapping[Operation, Features]
) -> tuple[list[DrawnPart], list[Notice], list[Notice]]:
    """Return a drawing's parts from left to right, and then the warnings and the notes.

    `features` are those of the drawing's target. Outlines stay together if one lies in another,
    or if a feature crosses both. Raises CamroundError if no operation cuts an outline.
    """
    found = [
        feature for operation, own in features.items() for feature in _features_of(operation, own)
    ]
    outlines = [index for index, feature in enumerate(found) if feature.operation.cuts_out]
    if not outlines:
        raise CamroundError(
            "no-part-to-nest",
            "--nest lays out parts, and no outline of this drawing is cut out as one. Use --cut "
            "part, or put the outlines on a layer that an operation cuts with cut = 'part'.",
        )
    pairs = list(_belonging(found, outlines))
    groups: dict[int, list[_Feature]] = {}
    for label, feature in zip(group_labels(len(found), pairs), found, strict=True):
        groups.setdefault(label, []).append(feature)
    kept = sorted(filter(_has_outline, groups.values()), key=lambda group: _box_of(group)[:2])
    strays = [group[0] for group in groups.values() if not _has_outline(group)]
    parts = [
        _part(source if len(kept) == 1 else f"{source} #{number}", source, group, features)
        for number, group in enumerate(kept, 1)
    ]
    notes = [note for part, group in zip(parts, kept, strict=True) for note in _joined(part, group)]
    return parts, list(_stray_warnings(strays)), notes


def _features_of(operation: Operation, features: Features) -> Iterator[_Feature]:
    for face in features.faces:
        loops = (face.wall,) if operation.cuts_out else face.loops
        yield _Feature(operation, face, as_valid_polygons(loops, _CHORD_ERROR), path_box(face.wall))
    for path in features.paths:
        yield _Feature(operation, path, path_line(path, _CHORD_ERROR), path_box(path))
    for hole in features.holes:
        centre, radius = hole.centre, hole.diameter / 2
        shape = _grown(shapely.Point(centre.real, centre.imag), radius)
        yield _Feature(operation, hole, shape, chord_box(centre, centre, radius))


def _belonging(found: Sequence[_Feature], outlines: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Pair each feature with the outlines that it overlaps, or else with one that it touches."""
    shapes = np.array([feature.shape for feature in found])
    cores = shapely.buffer(shapes[outlines], -_SLIVER)
    shapely.prepare(cores)
    tree = shapely.STRtree(shapes[outlines])
    for index, feature in enumerate(found):
        near = sorted(tree.query(feature.shape, "dwithin", _SLIVER).tolist())
        owners = [outline for outline in near if cores[outline].intersects(feature.shape)]
        if not (owners or feature.operation.cuts_out):
            owners = near[:1]
        yield from ((index, outlines[owner]) for owner in owners)


def _has_outline(group: Sequence[_Feature]) -> bool:
    return any(feature.operation.cuts_out for feature in group)


def _box_of(group: Sequence[_Feature]) -> Box:
    return box_round(feature.box for feature in group)


def _part(
    name: str, source: str, group: Sequence[_Feature], drawn: Mapping[Operation, Features]
) -> DrawnPart:
    by_operation: dict[Operation, list[_Feature]] = {}
    for feature in group:
        by_operation.setdefault(feature.operation, []).append(feature)
    features = {}
    for operation, own in by_operation.items():
        items = [feature.drawn for feature in own]
        features[operation] = Features(
            faces=tuple(item for item in items if isinstance(item, Face)),
            paths=tuple(item for item in items if not isinstance(item, Face | Hole)),
            holes=tuple(item for item in items if isinstance(item, Hole)),
            layers=drawn[operation].layers,
            box=_box_of(own),
        )
    # Two operations may cut one outline, as for a step round its edge.
    deepest = max((cut for cut in features if cut.cuts_out), key=lambda cut: cut.depth)
    area = region_area(loop for face in features[deepest].faces for loop in face.loops)
    body = as_valid_polygons(features[deepest].faces[0].loops, _CHORD_ERROR)
    x, y = shapely.maximum_inscribed_circle([body], _LABEL_ERROR)[0].coords[0]
    return DrawnPart(name, source, features, _footprint(group), area, complex(x, y))


def _footprint(group: Sequence[_Feature]) -> shapely.Polygon:
    """Return a polygon that covers the features, and the groove that a tool cuts along a line."""
    shapes, boxes = [], []
    for operation, drawn, shape, (left, bottom, right, top) in group:
        is_line = not isinstance(drawn, Face | Hole)
        pad = max(step.tool.radius for step in operation.steps) if is_line else 0.0
        shapes.append(_grown(shape, pad))
        boxes.append((left - pad, bottom - pad, right + pad, top + pad))
    # Chords cut inside arcs, so the union is grown. The exact box keeps a rectangle's size.
    covering = shapely.union_all(shapes).buffer(_SLIVER, join_style="mitre", mitre_limit=2)
    return filled(covering.intersection(shapely.box(*box_round(boxes))))


def _grown(shape: BaseGeometry, radius: float) -> BaseGeometry:
    """Return a shape grown by a radius, with chords that stay within the chord error."""
    if not radius:
        return shape
    return shape.buffer(radius, quad_segs=int(np.pi / 2 * np.sqrt(radius / 8 / _CHORD_ERROR)) + 1)


def filled(shape: BaseGeometry) -> shapely.Polygon:
    """Return one polygon without holes that covers a shape."""
    whole = shape if isinstance(shape, shapely.Polygon) else shape.convex_hull
    assert isinstance(whole, shapely.Polygon)
    return shapely.Polygon(whole.exterior)


def _joined(part: DrawnPart, group: Sequence[_Feature]) -> Iterator[Notice]:
    """Yield a note if a part holds outlines that lie side by side."""
    outlines = [feature.shape for feature in group if feature.operation.cuts_out]
    count = int(shapely.get_num_geometries(shapely.union_all(outlines)))
    if count > 1:
        at = complex(*outlines[0].point_on_surface().coords[0])
        yield Notice(
            "parts-kept-together",
            f"{count} outlines near {place(at)} are nested as one part, {part.name}, because a "
            "pocket, hole or line crosses from one to another. To free them, draw each its own.",
            at,
        )


def _stray_warnings(strays: Sequence[_Feature]) -> Iterator[Notice]:
    for operation in dict.fromkeys(feature.operation for feature in strays):
        own = [feature for feature in strays if feature.operation is operation]
        at = complex(*own[0].shape.point_on_surface().coords[0])
        yield Notice(
            "feature-not-cut",
            f"--nest leaves out {counted(len(own), 'feature')} of {operation.label} outside every "
            f"part, the first at {place(at)}. Move what is to be cut into a part, and the rest to "
            "a layer that is not cut.",
            at,
        )
