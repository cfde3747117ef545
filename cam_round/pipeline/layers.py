"""Reading a drawing for a job: the operations that its layers call for, and what none takes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from cam_round.drawing.entity_log import name_layers
from cam_round.drawing.model import Drawing
from cam_round.errors import Notice, measured_from
from cam_round.job.by_layer.names import is_on_other_face, is_understood, meaning_of, names_a_cut
from cam_round.job.doubts.idle import idle_warnings
from cam_round.job.doubts.values import value_warnings
from cam_round.job.hole_tools import lead_length
from cam_round.job.operations import Drill, FaceTop, Operation, is_companion
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec
from cam_round.pipeline.by_layer import TURN_OVER, read_by_layer
from cam_round.pipeline.layer_notices import layers_left_out, nothing_to_cut, with_notices
from cam_round.pipeline.pointed import with_true_depths
from cam_round.readers.formats import open_source
from cam_round.readers.reading import make_drawing
from cam_round.readers.source import DrawingSource
from cam_round.units import MM_PER_UNIT

_OVERCUT = 2.0  # mm below the stock that a cut may go, to be sure of getting through


def read_job(path: Path, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    """Return the job without the operations that find nothing, and the drawing with its notices.

    Raises CamroundError if no operation is left.
    """
    return read_source(open_source(path), settings, job)


def read_source(source: DrawingSource, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    """Return what `read_job` does, for a file that is already open."""
    read = read_by_layer if settings.by_layer else _read_as_written
    job, drawing = read(source, settings, job)
    with measured_from(drawing.origin):
        job, notes = with_true_depths(job, drawing)
    too_deep = _into_the_bed(job.operations, job.thickness)
    doubts = [*value_warnings(settings, job.operations), *idle_warnings(settings)]
    is_flag = settings.breakthrough and "breakthrough" in settings.given.flags
    if is_flag and not any(operation.through for operation in job.operations):
        message = "--breakthrough does nothing here, since no cut goes through. Leave it out."
        doubts.append(Notice("option-ignored", message))
    return job, with_notices(drawing, [*too_deep, *doubts], notes)


def _read_as_written(
    source: DrawingSource, settings: Settings, job: JobSpec
) -> tuple[JobSpec, Drawing]:
    drawing = make_drawing(source, job.read, [operation.selection for operation in job.operations])
    kept = [
        operation for operation in job.operations if drawing.features[operation.selection].layers
    ]
    first = job.operations[0]
    if kept and isinstance(first, FaceTop) and first not in kept:
        kept.insert(0, first)  # The other operations rely on it.
    written = [operation for operation in job.operations if not is_companion(operation)]
    skipped = [_skipped_note(operation) for operation in written if operation not in kept]
    written = [operation for operation in written if operation in kept]
    if job.turned_over and settings.side == "top":
        names = ", ".join(
            repr(operation.name) for operation in job.turned_over if not is_companion(operation)
        )
        skipped.append(Notice("other-side-not-cut", f"to cut {names}, run with --side bottom."))
    warnings = list(_mixed_depths(drawing, written))
    if settings.side == "top":
        warnings += _mixed_faces(drawing, written)
    if job.lists_operations:  # In a job of one cut, the user chose the layers to leave out.
        if not kept:
            cause = "no operation finds anything to cut"
            raise nothing_to_cut(drawing.layers, cause, "Check each operation's layer.")
        warnings += layers_left_out(drawing, settings, [*kept, *job.turned_over], _why_not_taken)
        job = replace(job, operations=tuple(kept))
    return job, with_notices(drawing, warnings, skipped)


def _is_cut_from_below(layer: str) -> bool:
    return is_on_other_face(layer) and names_a_cut(layer)


def _why_not_taken(layer: str) -> str:
    below = f'{TURN_OVER}, in an operation with side = "bottom"'
    return below if _is_cut_from_below(layer) else "no operation takes it. Add one"


def _mixed_faces(drawing: Drawing, operations: Sequence[Operation]) -> Iterator[Notice]:
    """Warn where a blind cut sweeps up layers for the other face along with those for this one."""
    for operation in operations:
        layers = drawing.features[operation.selection].layers
        chosen = {name.casefold() for name in operation.selection.chosen}
        below = [name for name in layers if _is_cut_from_below(name)]
        swept_up = [name for name in below if name.casefold() not in chosen]
        if swept_up and len(below) < len(layers) and not operation.through:
            yield Notice(
                "other-face",
                f"what is on {name_layers(swept_up)} is cut from the top with the rest, but is "
                "named for the other face, for which the stock must be turned over. Use "
                "--skip-layer, or name it with --layer if it does belong on top.",
            )


def _skipped_note(operation: Operation) -> Notice:
    chosen, takes = operation.selection.chosen, operation.selection.takes
    where = f"on {', '.join(map(repr, chosen))}" if chosen else "to cut"
    name = operation.name
    return Notice("operation-skipped", f"{name!r} is skipped: the drawing has no {takes} {where}.")


def _mixed_depths(drawing: Drawing, operations: Sequence[Operation]) -> Iterator[Notice]:
    scale = MM_PER_UNIT[drawing.units]
    for operation in (operation for operation in operations if operation.depth):
        found = {x: meaning_of(x, scale) for x in drawing.features[operation.selection].layers}
        named = {
            name: meaning for name, meaning in found.items() if meaning and is_understood(meaning)
        }
        depths = {meaning.depth for meaning in named.values() if meaning.depth}
        is_blind = any(
            meaning.kind in ("pocket", "engrave") and meaning.depth for meaning in named.values()
        )
        if len(depths) > 1 or (is_blind and any(meaning.through for meaning in named.values())):
            yield Notice(
                "layers-name-depths",
                f"{name_layers(named)} name different depths, and are all cut "
                f"{operation.depth:g} mm deep. Use --by-layer, or choose one with --layer.",
            )


def _into_the_bed(operations: Sequence[Operation], thickness: float | None) -> Iterator[Notice]:
    """Warn of cuts far below the stock. They are allowed, as holes for locating pins need them."""
    for operation in operations:
        # A tool that has no name may be a drill, whose tip must pass the underside.
        tip = (
            max(replace(operation.tool, kind="drill").tip, lead_length(operation.tool))
            if isinstance(operation, Drill)
            else 0.0
        )
        if thickness and operation.depth > thickness + tip + _OVERCUT + 1e-9:
            yield Notice(
                "cuts-into-bed",
                f"{operation.steps[0].label} goes {operation.depth:g} mm deep, which is "
                f"{operation.depth - thickness:g} mm "
                "below the stock. Lower the depth, or check --thickness.",
            )
