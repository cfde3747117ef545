"""This module puts a survey into words and into JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cam_round.drawing.shapes import sides_of
from cam_round.errors import Notice, place
from cam_round.inspection.reach import LARGEST_TOOL, STEP, ToolFit
from cam_round.inspection.survey import LayerFacts, Survey
from cam_round.text import counted, length_text, printable, size_text

_MOST_DIAMETERS = 12
_MOST_COLOURS = 8
_SOURCES = {
    "option": "as --drawing-units says",
    "header": "as the file says",
    "assumed": "assumed; if that is wrong, give --drawing-units",
}


def description(survey: Survey) -> Iterator[str]:
    """Return the lines for the terminal, with control characters spelt out."""
    return map(printable, _lines(survey))


def _units_source(survey: Survey) -> str:
    if survey.overruled_units:
        return (
            f"in place of the header's {survey.overruled_units!r}, which gives an unlikely size; "
            "settle it with --drawing-units"
        )
    return survey.units.explanation or _SOURCES[survey.units.source]


def size_of(survey: Survey) -> str:
    """Return the size of all that is drawn, as text."""
    box = survey.box
    return size_text(*sides_of(box), survey.settings.units) if box else "nothing is drawn"


def contents_of(layer: LayerFacts) -> str:
    """Return a count of what a layer holds, such as "3 loops, 1 open line, 0 points"."""
    counts = (layer.loops, "loop"), (layer.lines, "open line"), (layer.points, "point")
    return ", ".join(counted(len(items), noun) for items, noun in counts)


def layer_rows(layer: LayerFacts, units: str) -> Iterator[tuple[str, str]]:
    """Yield a label and a value for each fact about a layer."""
    yield "holds", contents_of(layer)
    if box := layer.box:
        yield "size", size_text(*sides_of(box), units)
    if layer.colours:
        more = len(layer.colours) - _MOST_COLOURS
        shown = ", ".join(layer.colours[:_MOST_COLOURS])
        yield "colours", f"{shown} and {more} more" if more > 0 else shown
    if layer.holes:
        sizes = [f"{count} x {length_text(size, units)}" for size, count in layer.holes]
        if len(sizes) > _MOST_DIAMETERS:
            sizes[_MOST_DIAMETERS:] = [f"and {len(sizes) - _MOST_DIAMETERS} larger sizes"]
        yield "round holes", ", ".join(sizes)
    label = "largest tool"
    for reach, how in ((layer.outside, "as parts"), (layer.inside, "as pockets")):
        if reach:
            yield label, f"{how}: {_reach_text(reach, units)}"
            label = ""
    if layer.problem:
        yield "problem", layer.problem
    yield "--by-layer", "skipped, as it is hidden" if layer.hidden else layer.by_layer


def entry(survey: Survey) -> dict[str, Any]:
    """Return a drawing's entry in the report."""
    return {
        "input": str(survey.path),
        "error": None,
        "drawing_units": survey.units.name,
        "units_source": survey.units.source,
        "box_mm": survey.box,
        "layers": [_layer_entry(layer) for layer in survey.layers],
        "refusal": survey.refusal and notice_entry(survey.refusal),
        "warnings": list(map(notice_entry, survey.warnings)),
        "notes": list(map(notice_entry, survey.notes)),
    }


def notice_entry(notice: Notice) -> dict[str, Any]:
    """Return a notice in the form that the report gives it."""
    at = notice.position
    position = None if at is None else [at.real, at.imag]
    return {"code": notice.code, "message": notice.message, "position_mm": position}


def _lines(survey: Survey) -> Iterator[str]:
    yield str(survey.path)
    corner = f", from {place(complex(*survey.box[:2]))}" if survey.box else ""
    yield f"  {'size':14}{size_of(survey)}{corner}"
    yield f"  {'units':14}{survey.units.name}, {_units_source(survey)}"
    for layer in survey.layers:
        yield ""
        yield f"layer {layer.name!r}"
        yield from (
            f"  {label:14}{value}" for label, value in layer_rows(layer, survey.settings.units)
        )
    yield ""
    if survey.refusal:
        yield f"a cut would be refused: {survey.refusal.message} [{survey.refusal.code}]"
    for label, notices in (("a cut would warn", survey.warnings), ("note", survey.notes)):
        yield from (f"{label}: {notice.message} [{notice.code}]" for notice in notices)
    if not (survey.refusal or survey.warnings):
        yield "the drawing reads with no warning."


def _reach_text(reach: ToolFit, units: str) -> str:
    size = f"{length_text(reach.diameter, units)} diameter"
    if reach.diameter >= LARGEST_TOOL:
        size += " or more"
    elif not reach.diameter:
        size = f"under {length_text(STEP, units)}"
    corners = counted(reach.sharp_corners, "sharp inside corner")
    return f"{size}, but for {corners}" if reach.sharp_corners else size


def _layer_entry(layer: LayerFacts) -> dict[str, Any]:
    reaches = {"as_parts": layer.outside, "as_pockets": layer.inside}
    return {
        "name": layer.name,
        "hidden": layer.hidden,
        "loops": len(layer.loops),
        "open_lines": len(layer.lines),
        "points": len(layer.points),
        "box_mm": layer.box,
        "holes": [{"diameter_mm": size, "count": count} for size, count in layer.holes],
        "largest_tool": {
            key: reach and {"diameter_mm": reach.diameter, "sharp_corners": reach.sharp_corners}
            for key, reach in reaches.items()
        },
        "by_layer": layer.by_layer,
        "problem": layer.problem or None,
    }
