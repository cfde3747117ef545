"""This module gathers the facts about a drawing and its layers, even if it could not be cut."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path as FilePath

from cam_round.drawing.chaining.join import chain_paths
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.layers import RawDrawing, is_remark
from cam_round.drawing.model import DrawingError, DrawnPath, Layer
from cam_round.drawing.origin import box_round
from cam_round.drawing.regions.build import nest_loops
from cam_round.drawing.shapes import rough_circle
from cam_round.drawing.units import Units
from cam_round.errors import CamroundError, Notice
from cam_round.geometry.path import Path, path_box, signed_area
from cam_round.geometry.segment import Box
from cam_round.inspection.reach import ToolFit, reach_of
from cam_round.job.by_layer.description import describe_layer
from cam_round.job.by_layer.names import LayerMeaning, meaning_of
from cam_round.job.read_options import ReadOptions
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.layers import read_job
from cam_round.readers.formats import open_source
from cam_round.readers.layer_paths import candidate_with
from cam_round.readers.resizing import with_scale_for_width
from cam_round.readers.source import DrawingSource

_MILLIMETRES = Units("mm", 1.0, "assumed")


@dataclass(frozen=True, kw_only=True)
class LayerFacts:
    """These are the facts about one layer, read by itself.

    Lengths are millimetres, and positions are at the file's own coordinates.
    """

    name: str
    hidden: bool
    meaning: LayerMeaning | None
    by_layer: str  # what --by-layer makes of it, in words
    colours: tuple[str, ...] = ()
    loops: tuple[Path, ...] = ()  # circles too
    lines: tuple[Path, ...] = ()  # open
    points: tuple[complex, ...] = ()
    holes: tuple[tuple[float, int], ...] = ()  # each diameter of circle, and how many have it
    outside: ToolFit | None = None  # if its loops are cut out as parts
    inside: ToolFit | None = None  # if they are pockets
    problem: str = ""  # why some of this is not known

    @property
    def box(self) -> Box | None:
        """Return the box round all of the layer, or None if nothing could be read."""
        boxes = [path_box(path) for path in (*self.loops, *self.lines)]
        boxes += [(at.real, at.imag, at.real, at.imag) for at in self.points]
        return box_round(boxes) if boxes else None


@dataclass(frozen=True, kw_only=True)
class Survey:
    """A survey holds a drawing's layers, and the messages that cutting it would give."""

    path: FilePath
    settings: Settings
    units: Units
    overruled_units: str | None = None  # those of the header, if they give an unlikely size
    box: Box | None  # round every layer
    layers: tuple[LayerFacts, ...]
    refusal: Notice | None
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]


def survey(path: FilePath, settings: Settings, as_parts: bool) -> Survey:
    """Return the survey of a file. Raise CamroundError only if it cannot be read at all.

    With `as_parts`, the drawing is judged as for --cut part, whatever the settings say.
    """
    job, source = to_job(settings), open_source(path)
    options = replace(job.read, cuts_parts=job.read.cuts_parts or as_parts)
    options = with_scale_for_width(source, options)
    refusal, units = None, None
    notes: tuple[Notice, ...] = ()
    try:  # with the drawing's own origin, so that marks fall on the layers
        _, drawing = read_job(
            path,
            replace(settings, origin="drawing"),
            replace(job, read=replace(options, origin="drawing")),
        )
        warnings, notes = drawing.warnings, drawing.notes
        stated = source.stated_units if drawing.units_source == "header" else None
        units = stated or (_MILLIMETRES if drawing.units_source == "assumed" else None)
    except CamroundError as error:
        refusal = Notice(error.code, error.message, error.position)
        warnings = getattr(error, "warnings", ())
    units, layers = _layers(source, replace(options, layers_apart=True), units, settings.units)
    boxes = [box for layer in layers if (box := layer.box)]
    header = source.stated_units
    return Survey(
        path=path,
        settings=settings,
        units=units,
        overruled_units=header.name if header and units.source == "assumed" else None,
        box=box_round(boxes) if boxes else None,
        layers=layers,
        refusal=refusal,
        warnings=warnings,
        notes=tuple(note for note in notes if note.code != "layer-understood"),
    )


def _layers(
    source: DrawingSource, options: ReadOptions, units: Units | None, shown_in: str
) -> tuple[Units, tuple[LayerFacts, ...]]:
    """Return the units and the facts about each layer.

    If the layers cannot be read together, each is read alone, to show which one is damaged.
    """
    found: list[LayerFacts] = []
    try:
        raw = _read(source, ("*", *source.hidden_layers), options, units)
    except DrawingError:
        raw = _read(source, ("\0",), options, units)
        for layer in raw.layers:
            try:
                alone = _read(source, (layer.name,), options, raw.units)
                found += (
                    facts for facts in _facts(alone, options, shown_in) if facts.name == layer.name
                )
            except DrawingError as error:
                found.append(
                    replace(_facts_from_name(layer, raw.units, shown_in), problem=error.message)
                )
        return raw.units, tuple(found)
    return raw.units, _facts(raw, options, shown_in)


def _read(
    source: DrawingSource, names: tuple[str, ...], options: ReadOptions, units: Units | None
) -> RawDrawing:
    """Read the named layers, in millimetres if the header's units give an unlikely size."""
    candidate = candidate_with(source, names)
    try:
        return candidate.read(options, units)
    except DrawingError as error:
        if error.code != "unlikely-units":
            raise
        return candidate.read(options, _MILLIMETRES)


def _facts(raw: RawDrawing, options: ReadOptions, shown_in: str) -> tuple[LayerFacts, ...]:
    paths, points = raw.paths_by_layer(), raw.points_by_layer()
    return tuple(
        _with_measurements(
            replace(
                _facts_from_name(layer, raw.units, shown_in),
                points=tuple(points.get(layer.name, ())),
            ),
            paths.get(layer.name, ()),
            raw,
            options,
        )
        for layer in raw.layers
    )


def _facts_from_name(layer: Layer, units: Units, shown_in: str) -> LayerFacts:
    words = describe_layer(layer.name, units.scale, shown_in)
    return LayerFacts(
        name=layer.name,
        hidden=layer.hidden,
        colours=layer.colours,
        meaning=meaning_of(layer.name, units.scale),
        by_layer="not to be cut" if is_remark(layer.name) else words,
    )


def _with_measurements(
    facts: LayerFacts, paths: Sequence[DrawnPath], raw: RawDrawing, options: ReadOptions
) -> LayerFacts:
    log = raw.log.scratch()
    chained = chain_paths(paths, replace(options, overlaps="union"), log)
    cleaned = (
        DrawnPath(clean_loop(path, options.tolerance), sources) for path, sources in chained.loops
    )
    distinct = {_shape_key(loop.path): loop for loop in cleaned if loop.path}
    loops = list(distinct.values())
    circles = (circle for loop in loops if (circle := rough_circle(loop.path)))
    facts = replace(
        facts,
        loops=tuple(loop.path for loop in loops),
        lines=tuple(chain.path for chain in chained.open),
        holes=tuple(sorted(Counter(round(circle.diameter, 3) for circle in circles).items())),
    )
    kind = facts.meaning.kind if facts.meaning else None
    if not loops or kind == "engrave" or is_remark(facts.name):
        return facts
    try:
        faces = nest_loops(loops, chained.shared, replace(options, cuts_parts=False), log)
    except DrawingError as error:
        return replace(facts, problem=error.message)
    return replace(
        facts,
        outside=reach_of(faces, True) if kind in (None, "outline", "cut") else None,
        inside=reach_of(faces, False) if kind not in ("outline", "cut") else None,
    )


def _shape_key(loop: Path) -> tuple[float, ...]:
    """Return a key that is the same for copies of a loop."""
    return tuple(round(value, 2) for value in (*path_box(loop), abs(signed_area(loop))))
