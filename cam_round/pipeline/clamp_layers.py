"""Taking clamps from the outlines on a drawing's layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import shapely

from cam_round.drawing.entity_log import name_layers
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, place
from cam_round.geometry.arrays import path_line
from cam_round.job.operations import Selection
from cam_round.job.setup import Clamp

_ERROR = 0.02  # mm; each outline is widened by this, which covers its chords and closes hairlines


def matches(layer: str, patterns: Sequence[str]) -> bool:
    """Return whether one of some patterns names a layer."""
    return bool(patterns and LayerChoice({}, [Selection(tuple(patterns))]).takers(layer))


def drawn_clamps(drawing: Drawing, patterns: Sequence[str], height: float) -> Iterator[Clamp]:
    """Yield a clamp for each outline, even on a hidden layer. All that it encloses is solid."""
    there = [layer.name for layer in drawing.layers]
    for pattern in patterns:
        if not any(matches(name, [pattern]) for name in there):
            cause = f"--clamp-layer {pattern!r} matches nothing"
            raise CamroundError("no-such-layer", f"{cause}. The drawing has {name_layers(there)}.")
    names = [name for name in there if matches(name, patterns)]
    for name, (paths, points) in drawing.paths_on(names, _ERROR / 2).items():
        drawn: list[shapely.Geometry] = [path_line(path, _ERROR / 2) for path in paths]
        drawn += [shapely.Point(at.real, at.imag) for at in points]
        bands = shapely.get_parts(shapely.union_all(shapely.buffer(drawn, _ERROR)))
        solid = shapely.union_all([shapely.Polygon(band.exterior) for band in bands])
        for shape in shapely.get_parts(solid):
            corners = tuple(complex(*corner) for corner in shape.exterior.coords)
            if shape.buffer(-4 * _ERROR).is_empty:
                raise CamroundError(
                    "clamp-not-closed",
                    f"what is drawn at {place(corners[0])} on the clamp layer {name!r} encloses "
                    "nothing. Draw each clamp as a closed outline.",
                    corners[0],
                )
            yield Clamp(f"a clamp on layer {name!r}", corners, height)
