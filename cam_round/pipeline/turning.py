"""A drawing as it lies once the stock is turned over from left to right."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cam_round.drawing.model import Drawing, Features, Hole, LayerPaths
from cam_round.errors import Notice
from cam_round.geometry.path import Path, reversed_path
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Box, Segment


def turned_over(drawing: Drawing, stock: Box) -> Drawing:
    """Return the drawing mirrored about the stock's centre line along Y."""
    mirror = _Mirror(stock[0] + stock[2])

    def layer_reader(names: Sequence[str], tolerance: float) -> Mapping[str, LayerPaths]:
        return {
            name: LayerPaths(tuple(map(mirror.path, paths)), tuple(map(mirror.point, points)))
            for name, (paths, points) in drawing.paths_on(names, tolerance).items()
        }

    return replace(
        drawing,
        features={key: mirror.features(found) for key, found in drawing.features.items()},
        box=mirror.box(drawing.box),
        warnings=tuple(map(mirror.notice, drawing.warnings)),
        notes=tuple(map(mirror.notice, drawing.notes)),
        layer_reader=layer_reader,
    )


@dataclass(frozen=True)
class _Mirror:
    twice_the_axis: float

    def point(self, at: complex) -> complex:
        return self.twice_the_axis - at.conjugate()

    def box(self, box: Box) -> Box:
        return self.twice_the_axis - box[2], box[1], self.twice_the_axis - box[0], box[3]

    def path(self, path: Path) -> Path:
        return tuple(
            Segment(self.point(start), self.point(end), -tangent.conjugate(), 0.0 - bend, length)
            for start, end, tangent, bend, length in path
        )

    def notice(self, notice: Notice) -> Notice:
        at = notice.position
        return notice if at is None else replace(notice, position=self.point(at))

    def features(self, found: Features) -> Features:
        # A mirrored loop is reversed, so that it keeps its region on its left.
        faces = ([reversed_path(self.path(loop)) for loop in face.loops] for face in found.faces)
        return replace(
            found,
            faces=tuple(Face(wall, tuple(islands)) for wall, *islands in faces),
            paths=tuple(map(self.path, found.paths)),
            holes=tuple(Hole(self.point(centre), diameter) for centre, diameter in found.holes),
            box=found.box and self.box(found.box),
        )
