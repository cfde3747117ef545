"""The layers of a drawing that the job takes nothing from."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from cam_round.drawing.model import Drawing
from cam_round.drawing.units import Units
from cam_round.errors import CamroundError
from cam_round.geometry.path import Path, circle, moved_path
from cam_round.job.operations import Selection
from cam_round.job.spec import ReadOptions
from cam_round.readers.dxf.document import load_document
from cam_round.readers.dxf.projection import project
from cam_round.readers.dxf.spaces import candidates
from cam_round.result import PartResult
from cam_round.units import MM_PER_UNIT

_TOLERANCE = 0.05  # mm: these lines are only looked at
_POINT_RADIUS = 0.5  # mm


class UncutLayer(NamedTuple):
    """A layer that CAD shows. It has no paths if it could not be read."""

    name: str
    paths: list[Path]  # in the program's coordinates


def uncut_layers(result: PartResult, drawing: Drawing) -> list[UncutLayer]:
    """The job never read their geometry, so the file is read again if there are any."""
    chosen = (drawing.features.get(each.selection) for each in result.operations)
    taken = {name for features in chosen if features for name in features.layers}
    names = [
        layer.name
        for layer in drawing.layers
        if (layer.curves or layer.points) and not layer.hidden and layer.name not in taken
    ]
    try:
        paths = _paths_on(names, result, drawing) if names and result.path.is_file() else {}
    except CamroundError:  # which may be why they are left out
        paths = {}
    return [UncutLayer(name, paths.get(name, [])) for name in names]


def _paths_on(names: list[str], result: PartResult, drawing: Drawing) -> dict[str, list[Path]]:
    options = ReadOptions(
        drawing_units=None,
        gap=_TOLERANCE,
        overlaps="error",
        frame="keep",
        origin="drawing",
        tolerance=_TOLERANCE,
        units="mm",
    )
    document = load_document(result.path)
    spaces = candidates(document, [Selection(tuple(names), takes="holes", optional=True)])
    found: dict[str, list[Path]] = defaultdict(list)
    if space := next((each for each in spaces if each.contents.size), None):
        stated = document.units if drawing.units_source == "header" else None
        units = stated or Units(drawing.units, MM_PER_UNIT[drawing.units], drawing.units_source)
        raw = project(space, document, options, units)
        for path, sources in raw.paths:
            found[raw.log.layers[sources[0]]].append(moved_path(path, -drawing.origin))
        for source, point in raw.points.items():
            found[raw.log.layers[source]].append(circle(point - drawing.origin, _POINT_RADIUS))
    return found
