"""This module guesses what crossing loops were meant to be, in order to give the right advice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Literal

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError
from cam_round.drawing.regions.containment import Layout, LoopCrossing, depths
from cam_round.drawing.regions.subtraction import splits
from cam_round.drawing.shapes import rough_circle
from cam_round.errors import place
from cam_round.geometry.path import joints, turn_between
from cam_round.job.by_layer.names import meaning_of
from cam_round.job.read_options import ReadOptions

Kind = Literal[
    "itself", "depths", "relief", "circle", "layers", "groove", "dado", "bar", "holes", "shapes"
]

_LARGEST_RELIEF = 26.0  # mm across
_CORNER = 0.5  # radians
_MINOR = 0.35  # of the larger loop's area: a smaller one is a feature of it, not its like
_COUNTER = 0.2  # of a letter's area, at least, lies in the hole of an O
_GROOVE_ADVICE = (
    "If the smaller is a groove or a pocket that runs over the edge, put it on a layer such as "
    "POCKET_6MM and the outlines on CUT, and give --by-layer and --thickness."
)
_MOST_JUDGED = 200
_URGENCY = (
    "depths",
    "layers",
    "dado",
    "groove",
    "relief",
    "circle",
    "bar",
    "itself",
    "holes",
    "shapes",
)


def crossing_refusal(
    layout: Layout, options: ReadOptions, log: EntityLog, works: Callable[[str], bool]
) -> DrawingError:
    """Return the error for a layout whose loops cross, with advice on the most telling crossing.

    `works` tells whether a value of --overlaps would leave no crossing.
    """
    kinds = _kinds(layout, log)
    crossing = min(kinds, key=lambda crossing: _URGENCY.index(kinds[crossing]))
    one, other, position = crossing
    first, second = (log.layers_of(layout.loops[index].sources) for index in (one, other))
    crossed = "itself" if one == other else f"a loop on {second}"
    more = len(layout.crossings) - 1
    return DrawingError(
        "loops-cross",
        f"a loop on {first} crosses {crossed} at {place(position)}"
        f"{f' (and {more:,} more elsewhere)' if more else ''}. "
        f"{_advice(kinds[crossing], options, works)}",
        position,
    )


def warn_of_doubtful_overlap(layout: Layout, options: ReadOptions, log: EntityLog) -> None:
    """Warn if the chosen value of --overlaps gives a shape that was probably not meant."""
    depth = depths(layout.parents())
    for (larger, smaller, position), kind in _kinds(layout, log).items():
        is_outline = options.cuts_parts and not depth[larger] % 2
        if options.overlaps == "subtract":
            if kind == "itself" or not is_outline or not splits(layout, larger, smaller):
                continue
            effect = f"a loop that runs right across a part cuts it in two. {_GROOVE_ADVICE}"
        elif kind == "bar":
            effect = "a loop that runs right across a hole or an island became part of it. If it "
            effect += "is a bar, as in a letter, give --overlaps subtract."
        elif kind == "relief" and is_outline and _is_notch(layout, larger, smaller):
            effect = "a circle on an inside corner became a bump. If it is a relief, give "
            effect += "--overlaps subtract."
        elif kind == "dado" and is_outline:
            effect = f"a loop that runs right across a part only added its ends. {_GROOVE_ADVICE}"
        else:
            continue
        log.warn("doubtful-overlap", f"at {place(position)}, {effect}", position)
        return


def _is_notch(layout: Layout, larger: int, smaller: int) -> bool:
    """Return whether a circle lies mostly inside a loop. One on an outside corner may be an ear."""
    circle = layout.polygons[smaller]
    return bool(circle.intersection(layout.polygons[larger]).area > circle.area / 2)


def _advice(kind: Kind, options: ReadOptions, works: Callable[[str], bool]) -> str:
    if kind == "depths":
        return "The layers name different cuts: give --by-layer and --thickness."
    if kind == "layers":
        return "Choose what to cut with --layer or --skip-layer; --inspect shows each layer."
    if kind in ("groove", "dado"):
        through = " If it goes right through, give --overlaps subtract."
        return _GROOVE_ADVICE + through * (kind == "groove" and works("subtract"))
    mode, advice = {
        "relief": (
            "subtract" if options.cuts_parts else "union",
            "If the circle is a corner relief, give --overlaps {}.",
        ),
        "circle": (
            "subtract",
            "If the circle is a notch, give --overlaps {}; if a lobe, --overlaps union.",
        ),
        "bar": ("subtract", "If the smaller is a bar, as in a letter, give --overlaps {}."),
        "itself": ("union", "Mend the drawing, or fill all it winds round with --overlaps {}."),
        "holes": ("union", "If they are one opening, merge them with --overlaps {}."),
        "shapes": (
            "union",
            "Move them apart or, if they are one shape as in lettering, give --overlaps {}.",
        ),
    }[kind]
    return advice.format(mode) if works(mode) else "Mend the drawing there."


def _kinds(layout: Layout, log: EntityLog) -> dict[LoopCrossing, Kind]:
    """Return the likely meaning of each crossing, from left to right."""
    parents = layout.parents()
    depth = depths(parents)
    ordered = sorted(
        layout.crossings, key=lambda crossing: (crossing.position.real, crossing.position.imag)
    )
    counts = Counter(index for crossing in ordered for index in crossing[:2])

    def kind_of(larger: int, smaller: int) -> Kind:
        if larger == smaller:
            return "itself"
        one, other = (
            {log.layers[source] for source in layout.loops[i].sources} for i in (larger, smaller)
        )
        if one != other and _name_different_cuts(one | other):
            return "depths"
        if _is_relief(layout, larger, smaller, depth[larger]):
            return "relief"
        big, small = layout.polygons[larger], layout.polygons[smaller]
        is_minor = small.area < _MINOR * big.area
        if is_minor and not depth[larger] % 2 and rough_circle(layout.loops[smaller].path):
            return "circle"
        if one != other:
            return "layers"
        if (parent := parents[larger]) is not None and depth[larger] % 2:
            is_counter = counts[smaller] == 1 and big.area > _COUNTER * layout.polygons[parent].area
            return "bar" if is_counter and splits(layout, larger, smaller) else "holes"
        if is_minor and small.intersection(big).area > small.area / 2:
            return "dado" if splits(layout, larger, smaller) else "groove"
        return "shapes"

    return {crossing: kind_of(*crossing[:2]) for crossing in ordered[:_MOST_JUDGED]}


def _name_different_cuts(layers: set[str]) -> bool:
    """Return whether --by-layer would understand all the layers, and cut them separately."""
    meanings = [meaning for name in layers if (meaning := meaning_of(name))]
    if len(meanings) < len(layers) or not all(
        meaning.depth or meaning.through for meaning in meanings
    ):
        return False
    kinds, named = {meaning.kind for meaning in meanings}, {meaning.depth for meaning in meanings}
    return len(named - {None}) > 1 or (len(kinds) > 1 and bool(kinds & {"pocket", "engrave"}))


def _is_relief(layout: Layout, larger: int, smaller: int, depth: int) -> bool:
    """Return whether the smaller loop is a small circle on or over a sharp corner of the larger."""
    circle = rough_circle(layout.loops[smaller].path)
    if not circle or circle.diameter > _LARGEST_RELIEF:
        return False
    return any(
        abs(after.start - circle.centre) <= 0.6 * circle.diameter
        and abs(turn_between(before, after)) > _CORNER
        for before, after in joints(layout.loops[larger].path)
    )
