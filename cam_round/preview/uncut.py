"""This module finds the layers of a drawing that the job takes nothing from."""

from __future__ import annotations

from typing import NamedTuple

from cam_round.drawing.model import Drawing, LayerPaths
from cam_round.errors import CamroundError
from cam_round.geometry.path import Path, circle
from cam_round.result import PartResult

_TOLERANCE = 0.05  # mm: these lines are only looked at
_POINT_RADIUS = 0.5  # mm


class UncutLayer(NamedTuple):
    """This is a layer that CAD shows. It has no paths if it could not be read."""

    name: str
    paths: list[Path]  # in the program's coordinates


def uncut_layers(result: PartResult, drawing: Drawing) -> list[UncutLayer]:
    """Return the visible layers that no operation cuts, with each point as a small circle."""
    chosen = (drawing.features.get(operation.selection) for operation in result.operations)
    taken = {name for features in chosen if features for name in features.layers}
    names = [
        layer.name
        for layer in drawing.layers
        if (layer.curves or layer.points) and not layer.hidden and layer.name not in taken
    ]
    try:
        drawn = drawing.paths_on(names, _TOLERANCE)
    except CamroundError:  # Damage to these layers may be why they are left out.
        drawn = {}
    return [UncutLayer(name, _as_paths(drawn.get(name, LayerPaths()))) for name in names]


def _as_paths(layer: LayerPaths) -> list[Path]:
    return [*layer.paths, *(circle(point, _POINT_RADIUS) for point in layer.points)]
