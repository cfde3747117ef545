"""The part of --by-layer that needs the drawing. `job/by_layer` reads the layers' names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import shapely

from cam_round.drawing.entity_log import EntityLog, name_layers
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import Drawing, Layer
from cam_round.errors import CamroundError, Notice, SettingsError, place
from cam_round.geometry.path import reversed_path
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.by_layer.description import describe_layer
from cam_round.job.by_layer.names import (
    LayerMeaning,
    as_if_on_top,
    is_not_to_cut,
    is_on_other_face,
    is_understood,
    meaning_on_its_face,
)
from cam_round.job.by_layer.operations import is_same_diameter, operations_for
from cam_round.job.by_layer.pointed import pointed_layer, pointed_operations, v_bit_for_layers
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Operation,
    Pocket,
    Profile,
    Selection,
    is_companion,
)
from cam_round.job.options.declaration import Unset
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec
from cam_round.pipeline.layer_notices import (
    layers_left_out,
    nothing_to_cut,
    offered_layers,
    with_notices,
)
from cam_round.readers.reading import make_drawing
from cam_round.readers.source import DrawingSource
from cam_round.target.holes import holes_for
from cam_round.text import length_text
from cam_round.units import MM_PER_UNIT

NO_LAYER = Selection(("\0",), optional=True)  # It lists the layers and reads none of them.
_SEPARATING = ("outline", "inside", "cut")  # These kinds of layer are meant to free a piece.
_NEARLY_THROUGH = 0.75  # of the thickness; a shallower outline is taken to be a groove or a step
TURN_OVER = (
    "the name puts it on the other face, so the stock must be turned over. Cut it with --side "
    "bottom"
)


def read_by_layer(
    source: DrawingSource, settings: Settings, job: JobSpec
) -> tuple[JobSpec, Drawing]:
    """Return the job that the layers call for, and the drawing with notices about its layers.

    Raises CamroundError if no layer gives anything to cut.
    """
    job, drawing = _job_from_names(source, settings, job)
    wrong_sizes = _points_of_another_size(drawing, job)
    refused = {drill.selection for drill, _ in wrong_sizes}
    kept = [
        operation
        for operation in job.operations
        if _has_work(operation, drawing, job) and operation.selection not in refused
    ]
    if not kept:
        raise _nothing_found(drawing.layers, settings)
    why_not_cut = partial(_why_not_cut, settings=settings)
    warnings = [
        *(warning for _, warning in wrong_sizes),
        *_holes_in_holes(drawing, kept),
        *_nearly_through(drawing, job, kept),
        *_overruled_depth(drawing, settings, kept),
        *layers_left_out(_without_top(drawing, settings), settings, kept, why_not_cut),
    ]
    notes = list(_layers_understood(drawing, settings, job.thickness, kept))
    return replace(job, operations=tuple(kept)), with_notices(drawing, warnings, notes)


def _is_up(layer: str, settings: Settings) -> bool:
    return is_on_other_face(layer) == (settings.side == "bottom")


def _without_top(drawing: Drawing, settings: Settings) -> Drawing:
    """Leave the top's layers out of a run on the bottom. The top's own run answers for them."""
    if settings.side == "top":
        return drawing
    return replace(drawing, layers=tuple(x for x in drawing.layers if _is_up(x.name, settings)))


def _job_from_names(
    source: DrawingSource, settings: Settings, job: JobSpec
) -> tuple[JobSpec, Drawing]:
    survey = make_drawing(source, job.read, [NO_LAYER])
    chosen = LayerChoice({}, [Selection(settings.layers)])
    chosen.check_patterns([layer.name for layer in survey.layers], EntityLog())
    meanings = {}
    for layer in offered_layers(survey, settings):
        meaning = meaning_on_its_face(layer.name, MM_PER_UNIT[survey.units])
        if meaning and is_understood(meaning) and _is_up(layer.name, settings):
            meanings[layer.name] = meaning
    names = (x.name for x in offered_layers(survey, settings) if _is_up(x.name, settings))
    pointed = pointed_operations(names, MM_PER_UNIT[survey.units], settings)
    if not (meanings or pointed):
        raise _nothing_found(survey.layers, settings)
    # A layer that takes its width from --chamfer marks the only edges that get it.
    only_marked = any(table.get("marks_edges") == "job's width" for table in pointed)

    def read(joined: Mapping[str, str]) -> tuple[JobSpec, Drawing]:
        try:
            usual = operations_for(meanings, settings, joined)
            tables = [{**table, "chamfer": None} if only_marked else table for table in usual]
            job = to_job(settings, [*pointed, *tables])
        except SettingsError as error:  # The settings fail only with this drawing's depths.
            raise CamroundError(error.code, error.message) from None
        selections = [operation.selection for operation in job.operations]
        return job, make_drawing(source, job.read, selections)

    job, drawing = read({})
    joined = _waste_with_parts(job, drawing, meanings)
    return read(joined) if joined else (job, drawing)


def _waste_with_parts(
    job: JobSpec, drawing: Drawing, meanings: Mapping[str, LayerMeaning]
) -> dict[str, str]:
    """Map each layer of inside cuts that has a part in one of its holes to that part's layer."""
    joined = {}
    for profile in (operation for operation in job.operations if isinstance(operation, Profile)):
        faces = drawing.features[profile.selection].faces
        # On its own layer, a part inside another passes for a hole.
        loops = [face.wall for face in faces] + [reversed_path(x) for f in faces for x in f.islands]
        parts = shapely.STRtree([as_valid_polygons((loop,), job.tolerance) for loop in loops])
        for operation in job.operations:
            layer = operation.selection.chosen[0]
            is_named = isinstance(operation, Pocket) and layer in meanings
            if is_named and meanings[layer].kind == "inside":
                for hole in drawing.features[operation.selection].faces:
                    waste = as_valid_polygons(hole.loops, job.tolerance).buffer(-2 * job.tolerance)
                    if len(parts.query(waste, "contains")):
                        joined[layer] = profile.selection.chosen[0]
    return joined


def _has_work(operation: Operation, drawing: Drawing, job: JobSpec) -> bool:
    features = drawing.features[operation.selection]
    if isinstance(operation, Chamfer):
        is_drawn = (_has_work(other, drawing, job) for other in operation.edges_of)
        return bool(features.layers) and (operation.is_marked or any(is_drawn))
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
    """Return each drill that would plunge points meant for another diameter, with a warning."""
    found: list[tuple[Operation, Notice]] = []
    for drill in (operation for operation in job.operations if isinstance(operation, Drill)):
        layer, holes = drill.selection.chosen[0], drawing.features[drill.selection].holes
        meaning = meaning_on_its_face(layer, MM_PER_UNIT[drawing.units])
        size = meaning and meaning.diameter
        circles = shapely.MultiPoint([(x.centre.real, x.centre.imag) for x in holes if x.diameter])
        points = [
            at
            for at, diameter in holes
            if not (diameter or circles.dwithin(shapely.Point(at.real, at.imag), job.tolerance))
        ]
        if points and size and not is_same_diameter(size, 2 * drill.steps[0].tool.radius):
            message = (
                f"the points on layer {layer!r} are for holes of {size:g} mm, and are not plunged "
                f"with {drill.steps[0].tool.label}. Draw them as circles, or name a drill of "
                "that size."
            )
            found.append((drill, Notice("layer-not-cut", message, points[0])))
    return found


def _holes_in_holes(drawing: Drawing, operations: Sequence[Operation]) -> Iterator[Notice]:
    """Warn of a hole inside another on one layer, since the inner one becomes an island."""
    for operation in (x for x in operations if isinstance(x, Pocket)):
        layer, faces = operation.selection.chosen[0], drawing.features[operation.selection].faces
        meaning = meaning_on_its_face(layer)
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


def _meanings(drawing: Drawing, kept: Sequence[Operation]) -> dict[str, LayerMeaning]:
    layers = (layer for operation in kept for layer in operation.selection.chosen)
    scale = MM_PER_UNIT[drawing.units]
    return {layer: meaning for layer in layers if (meaning := meaning_on_its_face(layer, scale))}


def _nearly_through(drawing: Drawing, job: JobSpec, kept: Sequence[Operation]) -> Iterator[Notice]:
    """Warn of layers that are named for a sheet which is a little thinner than the real one."""
    if not (thickness := job.thickness):
        return
    blind = [operation for operation in kept if not (operation.through or is_companion(operation))]
    meanings = _meanings(drawing, blind)
    short = {
        meaning.depth
        for meaning in meanings.values()
        if meaning.kind in _SEPARATING and meaning.depth
        if _NEARLY_THROUGH * thickness <= meaning.depth < thickness
    }
    for depth in sorted(short):
        layers = name_layers(layer for layer, meaning in meanings.items() if meaning.depth == depth)
        yield Notice(
            "not-through",
            f"what is on {layers} is cut {depth:g} mm deep, as named, which leaves "
            f"{thickness - depth:g} mm of the {thickness:g} mm stock, so nothing there comes free. "
            "To go through, write THROUGH in place of the name's depth. To keep a skin, do that "
            "and give --depth.",
        )


def _overruled_depth(
    drawing: Drawing, settings: Settings, kept: Sequence[Operation]
) -> Iterator[Notice]:
    named = [meaning.depth for meaning in _meanings(drawing, kept).values()]
    if "depth" in settings.given.flags and all(named):
        yield Notice(
            "option-ignored",
            "--depth does nothing here: with --by-layer, every layer that is cut names its own "
            "depth. Leave it out, or change the layers' names.",
        )


def _layers_understood(
    drawing: Drawing, settings: Settings, thickness: float | None, kept: Sequence[Operation]
) -> Iterator[Notice]:
    scale, units = MM_PER_UNIT[drawing.units], settings.units
    for layer in offered_layers(drawing, settings):
        meaning = meaning_on_its_face(layer.name, scale)
        depths = [x.depth for x in kept if layer.name in x.selection.chosen]
        if meaning and depths:
            described = describe_layer(as_if_on_top(layer.name), scale, units)
            message = f"layer {layer.name!r}: {described}"
            if meaning.through and not isinstance(settings.depth, Unset):
                message += f" to --depth {length_text(settings.depth, units)}"
            left = (thickness or 0) - max(depths)
            if left > settings.tolerance and (meaning.through or meaning.kind in _SEPARATING):
                message += f", which leaves {length_text(left, units)} of the stock below"
            yield Notice("layer-understood", f"{message}.")
    for operation in kept:
        if isinstance(operation, Carve | Chamfer) and not is_companion(operation):
            what = "shapes to V-carve"
            if isinstance(operation, Chamfer):
                what = f"edges to chamfer, {length_text(operation.width, units)} wide"
            yield Notice("layer-understood", f"layer {operation.selection.chosen[0]!r}: {what}.")


def _why_not_cut(layer: str, settings: Settings) -> str:
    if not _is_up(layer, settings):
        return TURN_OVER
    if pointed := pointed_layer(layer):
        if v_bit_for_layers(settings) is None:
            return 'it needs a V-bit. Describe one under [tools], with kind = "vbit"'
        if pointed.kind == "chamfer" and not (pointed.length or settings.chamfer):
            return "the name gives no width. Add one, as in CHAMFER_1MM, or give --chamfer"
        return "it holds nothing for a V-bit to follow. Redraw it"
    meaning = meaning_on_its_face(layer)
    if is_understood(meaning):
        return f"it holds nothing to make {describe_layer(as_if_on_top(layer))}. Redraw it"
    if is_not_to_cut(layer):
        return "the name says so. Rename it"
    if meaning:
        return "the name gives no clear depth. Add one, as in POCKET_6MM or HOLE_6MM_DEEP"
    return "the name is not understood. Rename it, as in POCKET_6MM or CUT_OUTSIDE"


def _nothing_found(layers: Sequence[Layer], settings: Settings) -> CamroundError:
    if settings.side == "bottom":
        cause = "--by-layer finds nothing to cut from the bottom"
        return nothing_to_cut(layers, cause, "Name such layers as in BOTTOM_POCKET_6MM.")
    if below := [layer.name for layer in layers if is_on_other_face(layer.name)]:
        cause = "--by-layer finds nothing to cut from the top"
        return nothing_to_cut(layers, cause, f"As for {name_layers(below)}, {TURN_OVER}.")
    return nothing_to_cut(
        layers,
        "--by-layer finds nothing to cut on a layer whose name gives a cut and a depth",
        "Name layers as in POCKET_6MM and CUT_OUTSIDE, or use --layer, --cut and --depth.",
    )
