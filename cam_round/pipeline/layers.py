"""Reading a drawing for a job: the operations that its layers call for, and what none takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from cam_round.drawing.entity_log import EntityLog, name_layers
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import Drawing, Layer
from cam_round.errors import CamroundError, Notice, SettingsError, place
from cam_round.geometry.path import reversed_path
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.layer_names import LayerMeaning, is_not_to_cut, meaning_of
from cam_round.job.operations import Drill, MillingStep, Operation, Pocket, Profile, Selection
from cam_round.job.options.by_layer import is_understood, operations_for, understood, with_defaults
from cam_round.job.options.declaration import Unset
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec
from cam_round.readers.dxf.document import load_document
from cam_round.readers.reading import drawing_of, read_drawing
from cam_round.text import length_text
from cam_round.toolpath.operations.drill import holes_for
from cam_round.units import MM_PER_UNIT

_NO_LAYER = Selection(("\0",), optional=True)
_SEPARATING = ("outline", "inside", "cut")
_SAME_SIZE = 0.02  # mm of diameter
_OVERCUT = 2.0  # mm below the stock that a cut may go, to be sure of getting through


def read_job(path: Path, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    """The job without the operations that find nothing, and the drawing with what there is to say.

    Raises CamroundError if no operation is left.
    """
    if settings.by_layer:
        job, drawing = _by_layer(path, settings, job)
        warnings = _points_of_another_size(drawing, job)
        unsized = {each.selection for each, _ in warnings}
        kept = [
            x for x in job.operations if _has_work(x, drawing, job) and x.selection not in unsized
        ]
        told = [*(warning for _, warning in warnings), *_holes_in_holes(drawing, kept)]
        drawing = _told(drawing, told, list(_readings(drawing, settings, job.thickness, kept)))
    else:
        drawing = read_drawing(path, job.read, [each.selection for each in job.operations])
        kept = [each for each in job.operations if drawing.features[each.selection].layers]
        skipped = [x for x in job.operations if x not in kept]
        drawing = _told(drawing, list(_mixed_depths(drawing, kept)), list(map(_skip, skipped)))
    too_deep = [*_short_flutes(kept), *_into_the_bed(kept, job.thickness)]
    if not job.lists_operations:  # one cut, of the layers that the user chose
        return job, _told(drawing, too_deep, [])
    left = list(_left_out(drawing, settings, kept))
    if not kept:
        raise _nothing_found(drawing.layers, settings.by_layer)
    return replace(job, operations=tuple(kept)), _told(drawing, [*left, *too_deep], [])


def _told(drawing: Drawing, warnings: Sequence[Notice], notes: Sequence[Notice]) -> Drawing:
    return replace(drawing, warnings=(*drawing.warnings, *warnings), notes=(*drawing.notes, *notes))


def _by_layer(path: Path, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    document, values = load_document(path), with_defaults(vars(settings))
    survey = drawing_of(document, job.read, [_NO_LAYER])
    chosen = LayerChoice({}, [Selection(settings.layers)])
    chosen.check_patterns([layer.name for layer in survey.layers], EntityLog())
    found = {
        x.name: meaning_of(x.name, MM_PER_UNIT[survey.units]) for x in _offered(survey, settings)
    }
    meanings = {
        name: meaning for name, meaning in found.items() if meaning and is_understood(meaning)
    }
    if not meanings:
        raise _nothing_found(survey.layers, by_layer=True)

    def read(joined: Mapping[str, str]) -> tuple[JobSpec, Drawing]:
        try:
            job = to_job(settings, operations_for(meanings, values, joined))
        except SettingsError as error:  # they fail only with this drawing's depths
            raise CamroundError(error.code, error.message) from None
        return job, drawing_of(document, job.read, [each.selection for each in job.operations])

    job, drawing = read({})
    joined = _waste_with_parts(job, drawing, meanings)
    return read(joined) if joined else (job, drawing)


def _offered(drawing: Drawing, settings: Settings) -> Iterator[Layer]:
    """The layers that the user has not left out, in CAD or by the job's own options."""
    choice = LayerChoice({}, [Selection(settings.layers or ("*",), settings.skip_layers)])
    named = {name.casefold() for name in settings.layers}
    for layer in drawing.layers:
        is_shown = not layer.hidden or layer.name.casefold() in named
        if is_shown and (layer.curves or layer.points) and choice.takers(layer.name):
            yield layer


def _waste_with_parts(
    job: JobSpec, drawing: Drawing, meanings: Mapping[str, LayerMeaning]
) -> dict[str, str]:
    """Each layer of inside cuts that has a part in one of its holes, with that part's layer."""
    joined = {}
    for profile in (each for each in job.operations if isinstance(each, Profile)):
        faces = drawing.features[profile.selection].faces
        # On its own layer, a part inside another passes for a hole.
        loops = [face.wall for face in faces] + [reversed_path(x) for f in faces for x in f.islands]
        parts = shapely.STRtree([as_valid_polygons((loop,), job.tolerance) for loop in loops])
        for each in job.operations:
            layer = each.selection.chosen[0]
            if isinstance(each, Pocket) and meanings[layer].kind == "inside":
                for hole in drawing.features[each.selection].faces:
                    waste = as_valid_polygons(hole.loops, job.tolerance).buffer(-2 * job.tolerance)
                    if len(parts.query(waste, "contains")):
                        joined[layer] = profile.selection.chosen[0]
    return joined


def _has_work(operation: Operation, drawing: Drawing, job: JobSpec) -> bool:
    features = drawing.features[operation.selection]
    if isinstance(operation, Drill):
        return bool(holes_for(operation, features.holes, job.tolerance))
    for drill in job.operations:  # a layer of holes is milled only where the drill does not fit
        if isinstance(drill, Drill) and drill.selection.chosen == operation.selection.chosen:
            found = drawing.features[drill.selection]
            if not found.not_holes and all(
                holes_for(drill, [x], job.tolerance) for x in found.holes
            ):
                return False
    return bool(features.layers)


def _points_of_another_size(drawing: Drawing, job: JobSpec) -> list[tuple[Operation, Notice]]:
    """A point on a layer that names a diameter must not be plunged with a tool of another."""
    found: list[tuple[Operation, Notice]] = []
    for drill in (each for each in job.operations if isinstance(each, Drill)):
        layer, holes = drill.selection.chosen[0], drawing.features[drill.selection].holes
        meaning = meaning_of(layer, MM_PER_UNIT[drawing.units])
        size = meaning and meaning.diameter
        circles = shapely.MultiPoint([(x.centre.real, x.centre.imag) for x in holes if x.diameter])
        points = [
            at
            for at, diameter in holes
            if not (diameter or circles.dwithin(shapely.Point(at.real, at.imag), job.tolerance))
        ]
        if points and size and abs(size - 2 * drill.steps[0].tool.radius) > _SAME_SIZE:
            message = (
                f"the points on layer {layer!r} are for holes of {size:g} mm, and are not plunged "
                f"with {drill.steps[0].tool.label}. Draw them as circles, or name a drill of "
                "that size."
            )
            found.append((drill, Notice("layer-not-cut", message, points[0])))
    return found


def _holes_in_holes(drawing: Drawing, operations: Sequence[Operation]) -> Iterator[Notice]:
    """Loops nest, so on a layer of holes the inner circle of a counterbore becomes an island."""
    for each in (x for x in operations if isinstance(x, Pocket)):
        layer, faces = each.selection.chosen[0], drawing.features[each.selection].faces
        meaning = meaning_of(layer)
        islands = [island for face in faces for island in face.islands]
        if islands and meaning and meaning.kind == "hole":
            at = islands[0][0].start
            yield Notice(
                "hole-in-hole",
                f"on layer {layer!r}, the hole through {place(at)} lies inside another, so the "
                "ring between them is taken as a pocket. For a counterbore, put the larger on a "
                "layer such as POCKET_5MM.",
                at,
            )


def _readings(
    drawing: Drawing, settings: Settings, thickness: float | None, kept: Sequence[Operation]
) -> Iterator[Notice]:
    scale, units = MM_PER_UNIT[drawing.units], settings.units
    for layer in _offered(drawing, settings):
        meaning = meaning_of(layer.name, scale)
        depths = [x.depth for x in kept if layer.name in x.selection.chosen]
        if meaning and depths:
            message = f"layer {layer.name!r}: {understood(layer.name, scale, units)}"
            if meaning.through and not isinstance(settings.depth, Unset):
                message += f" to --depth {length_text(settings.depth, units)}"
            left = (thickness or 0) - max(depths)
            if left > settings.tolerance and (meaning.through or meaning.kind in _SEPARATING):
                message += f", which leaves {length_text(left, units)} of the stock below"
            yield Notice("layer-understood", f"{message}.")


def _skip(operation: Operation) -> Notice:
    chosen, takes = operation.selection.chosen, operation.selection.takes
    where = f"on {', '.join(map(repr, chosen))}" if chosen else "to cut"
    name = operation.name
    return Notice("operation-skipped", f"{name!r} is skipped: the drawing has no {takes} {where}.")


def _left_out(drawing: Drawing, settings: Settings, kept: Sequence[Operation]) -> Iterator[Notice]:
    """The layers that no operation takes. A lone point is one that CAD left."""
    choice = LayerChoice({}, [each.selection._replace(skipped=()) for each in kept])
    reasons: dict[str, list[str]] = {}
    for layer in _offered(drawing, settings):
        name, meaning = layer.name, meaning_of(layer.name)
        is_stray = (layer.curves, layer.points) == (0, 1) and not meaning
        if is_stray or choice.takers(name) or name.casefold() == "defpoints":
            continue
        if not settings.by_layer:
            reason = "no operation takes it. Add one"
        elif is_understood(meaning):
            reason = f"it holds nothing to make {understood(name)}. Redraw it"
        elif is_not_to_cut(name):
            reason = "the name says so. Rename it"
        elif meaning:
            reason = "the name gives no clear depth. Add one, as in POCKET_6MM or HOLE_6MM_DEEP"
        else:
            reason = "the name is not understood. Rename it, as in POCKET_6MM or CUT_OUTSIDE"
        reasons.setdefault(reason, []).append(name)
    for reason, names in reasons.items():
        message = f"what is on {name_layers(names)} is not cut: {reason}, or use --skip-layer."
        yield Notice("layer-not-cut", message)


def _mixed_depths(drawing: Drawing, operations: Sequence[Operation]) -> Iterator[Notice]:
    scale = MM_PER_UNIT[drawing.units]
    for operation in operations:
        found = {x: meaning_of(x, scale) for x in drawing.features[operation.selection].layers}
        named = {name: each for name, each in found.items() if each and is_understood(each)}
        depths = {each.depth for each in named.values() if each.depth}
        is_blind = any(each.kind in ("pocket", "engrave") and each.depth for each in named.values())
        if len(depths) > 1 or (is_blind and any(each.through for each in named.values())):
            yield Notice(
                "layers-name-depths",
                f"{name_layers(named)} name different depths, and are all cut "
                f"{operation.depth:g} mm deep. Use --by-layer, or choose one with --layer.",
            )


def _short_flutes(operations: Sequence[Operation]) -> Iterator[Notice]:
    seen = set()
    for each in (step for operation in operations for step in operation.steps):
        flutes, key = each.tool.flute_length, (each.operation, each.tool)
        if flutes and each.depth > flutes + 1e-9 and key not in seen:
            seen.add(key)
            harm = (
                "shank would rub the wall"
                if isinstance(each, MillingStep)
                else "chips cannot clear"
            )
            yield Notice(
                "deeper-than-flutes",
                f"{each.label} goes {each.depth:g} mm deep, but the flutes of {each.tool.label} "
                f"are {flutes:g} mm long, so its {harm}. Use a longer tool.",
            )


def _into_the_bed(operations: Sequence[Operation], thickness: float | None) -> Iterator[Notice]:
    """It is no refusal, since holes for locating pins are drilled so."""
    for each in operations:
        # A tool that has no name may be a drill, whose tip must pass the underside.
        tip = replace(each.steps[0].tool, kind="drill").tip if isinstance(each, Drill) else 0.0
        if thickness and each.depth > thickness + tip + _OVERCUT + 1e-9:
            yield Notice(
                "cuts-into-bed",
                f"{each.steps[0].label} goes {each.depth:g} mm deep, which is "
                f"{each.depth - thickness:g} mm "
                "below the stock. Lower the depth, or check --thickness.",
            )


def _nothing_found(layers: Sequence[Layer], by_layer: bool) -> CamroundError:
    there = name_layers(each.name for each in layers) if layers else "no geometry"
    if by_layer:
        cause = "--by-layer finds nothing to cut on a layer whose name gives a cut and a depth"
        remedy = "Name layers as in POCKET_6MM and CUT_OUTSIDE, or use --layer, --cut and --depth."
    else:
        cause, remedy = "no operation finds anything to cut", "Check each operation's layer."
    return CamroundError("nothing-to-cut", f"{cause}. The drawing has {there}. {remedy}")
