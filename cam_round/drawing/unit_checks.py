"""This module checks that the unit in which a file was read gives parts that make sense."""

from __future__ import annotations

import statistics
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError, DrawnPath, Features
from cam_round.drawing.origin import box_round
from cam_round.drawing.shapes import mean_width, sides_of
from cam_round.drawing.units import LARGEST_PART, SMALLEST_PART, Units, unlikely_size
from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.path import path_box
from cam_round.geometry.region import Face
from cam_round.job.read_options import ReadOptions
from cam_round.text import length_text
from cam_round.units import MM_PER_UNIT

_INCH = MM_PER_UNIT["in"]
_TINY = 0.8  # mm: a detail for no router, but as inches a usual hole, relief or gap
_LARGEST_DETAIL = 30.0  # mm: real parts with any holes or fillets have some that are smaller
_TINY_PLATE = 15.0  # mm: few parts are so small, but many are so many inches
_FEWEST_ARCS = 4


def check_units(
    units: Units, found: Collection[Features], options: ReadOptions, log: EntityLog
) -> None:
    """Refuse or warn of a unit that is unlikely for the features that are cut."""
    layout = max(sides_of(box_round(features.box for features in found if features.box)))
    if units.source == "option" or options.scale or not layout:
        return
    if units.source == "header" and round(layout, 6) < SMALLEST_PART:
        raise unlikely_size(units, layout)
    if units.source == "header" and round(layout, 6) > LARGEST_PART:
        _check_layout(units, found, layout, log)
    if units.name != "mm" or not options.tool_diameter or layout * _INCH > 10 * LARGEST_PART:
        return
    if not units.may_be_inches:
        return
    largest = _largest(found)
    if not largest or largest * _INCH > LARGEST_PART:
        return
    is_stated = units.source == "header"
    if why := _why_not_millimetres(
        found, largest, options.tool_diameter, options.cuts_parts, is_stated
    ):
        said = "the header says millimetres" if is_stated else "the units are not known"
        message = (
            f"{said}, and in millimetres the job makes no sense for a "
            f"{length_text(options.tool_diameter)} tool: {why}. In inches, the largest shape is "
            f"{length_text(largest * _INCH, decimals=1)} across. Give --drawing-units in, or "
            "--drawing-units mm if it really is that small."
        )
        if not is_stated:
            log.warnings[:] = [
                warning for warning in log.warnings if warning.code != "units-assumed"
            ]
            raise DrawingError("unlikely-units", message)
        log.warn("unlikely-units", message)


def warn_of_oversize(units: Units, paths: Sequence[DrawnPath], log: EntityLog) -> None:
    """Warn if a refused drawing is very large, since a wrong unit may have widened its gaps."""
    is_warned = any(warning.code == "unlikely-units" for warning in log.warnings)
    if paths and units.source == "header" and units.name != "mm" and not is_warned:
        size = max(sides_of(path_box(segment for drawn in paths for segment in drawn.path)))
        if size > LARGEST_PART:
            log.warn("unlikely-units", unlikely_size(units, size, "drawing").message)


def _check_layout(units: Units, found: Collection[Features], layout: float, log: EntityLog) -> None:
    """Refuse or warn of a drawing that is larger than a sheet, if its unit seems to be wrong.

    It may be several sheets side by side, or it may be millimetres that are marked as inches. The
    sizes of its holes and fillets tell the two apart.
    """
    largest = _largest(found)
    if round(largest, 6) > LARGEST_PART:
        raise unlikely_size(units, largest)
    if units.name == "mm":
        return
    details = [*_holes(found), *_arcs(found)]
    if details and min(details) > _LARGEST_DETAIL:
        raise unlikely_size(units, layout, "drawing")
    if not details:
        log.warn("unlikely-units", unlikely_size(units, layout, "drawing").message)


def _why_not_millimetres(
    found: Collection[Features], largest: float, tool: float, cuts_parts: bool, is_stated: bool
) -> str:
    """Return why the job makes sense in inches but not in millimetres, or else an empty string."""
    tiny = min(_TINY, tool / 2)

    def is_tiny(sizes: list[float]) -> bool:
        return bool(sizes) and tool / 4 <= statistics.median(sizes) * _INCH < tiny * _INCH

    faces = [face for features in found for face in features.faces]
    if is_tiny(holes := list(_holes(found))):
        return f"its holes or islands are about {statistics.median(holes):.2g} mm across"
    is_small = largest < tool * (1.5 if cuts_parts and not is_stated else 0.5 if is_stated else 0.9)
    if is_small and largest * _INCH > tool and not any(features.holes for features in found):
        return f"its largest shape is {largest:.3g} mm across"
    if is_stated or not faces:
        return ""
    if (
        holes
        and max(holes) < tool < max(holes) * _INCH
        and (min(holes) < tiny or max(holes) < min(2 * _TINY, tool / 2))
    ):
        return f"its largest hole or island is {max(holes):.2g} mm across"
    if cuts_parts and largest <= _TINY_PLATE and holes and max(holes) < tool < max(holes) * _INCH:
        return f"the tool fits no hole of a plate that is {largest:.3g} mm across"
    if len(arcs := list(_arcs(found))) >= _FEWEST_ARCS and is_tiny(arcs) and cuts_parts:
        return f"its arcs have radii of about {statistics.median(arcs) / 2:.2g} mm"
    if is_tiny(widths := [mean_width(face.wall) for face in faces]) and max(widths) < tool:
        return f"its shapes are about {statistics.median(widths):.2g} mm wide"
    if cuts_parts and is_tiny(gaps := _gaps(faces)):
        return f"its parts lie about {statistics.median(gaps):.2g} mm apart"
    return ""


def _largest(found: Collection[Features]) -> float:
    paths = [
        path
        for features in found
        for path in (*(face.wall for face in features.faces), *features.paths)
    ]
    sizes = [max(sides_of(path_box(path))) for path in paths]
    drilled = [max(sides_of(features.box)) for features in found if features.holes and features.box]
    return max(sizes or [min(size, LARGEST_PART) for size in drilled], default=0.0)


def _holes(found: Collection[Features]) -> Iterator[float]:
    for features in found:
        yield from (mean_width(island) for face in features.faces for island in face.islands)
        yield from (hole.diameter for hole in features.holes if hole.diameter)


def _arcs(found: Collection[Features]) -> Iterator[float]:
    """Yield the diameters of fillets and reliefs, but not of short arcs that stand for a curve."""
    for face in (face for features in found for face in features.faces):
        yield from (
            2 * segment.radius
            for loop in face.loops
            for segment in loop
            if abs(segment.sweep) > 1.5
        )


def _gaps(faces: list[Face]) -> list[float]:
    """Return the distance from each part to its nearest neighbour, unless the two touch."""
    if len(faces) < 2:
        return []
    rings = shapely.get_exterior_ring(loop_polygons([face.wall for face in faces], 0.01))
    _, apart = shapely.STRtree(rings).query_nearest(
        rings, return_distance=True, exclusive=True, all_matches=False
    )
    gaps: list[float] = np.asarray(apart)[apart > 0.02].tolist()
    return gaps
