"""This module finds where the outlines are: in model space, in its hatches or in paper space."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.drawing.entity_log import EntityLog, EntityTally, Reason, name_layers
from cam_round.drawing.layers import LayerChoice, RawDrawing
from cam_round.drawing.model import DrawingError
from cam_round.drawing.proximity import find_feet
from cam_round.drawing.units import Units
from cam_round.errors import place
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.dxf.blocks import Contents, EntitySorter
from cam_round.readers.dxf.document import Document
from cam_round.readers.dxf.projection import project

_HIDDEN = (Reason.OFF, Reason.FROZEN, Reason.SKIPPED)
_ON_OUTLINE = 0.1  # mm: exporters often give a hatch a coarser boundary than its outline


class CandidateSpace(NamedTuple):
    """These entities may hold what is to be cut. The log accounts for all the others."""

    contents: Contents
    log: EntityLog
    hatches: Contents  # those that it may leave out
    document: Document
    choice: LayerChoice

    @property
    def is_empty(self) -> bool:
        """Return whether there is no geometry on the selected layers."""
        return not self.contents.size

    def read(self, options: ReadOptions, units: Units | None = None) -> RawDrawing:
        """Return the geometry as seen from above, in millimetres."""
        return project(self.contents, self.log, self.document, self.choice, options, units)

    def warn_of_left_out(self, raw: RawDrawing) -> None:
        """Warn of hatches that are skipped although no outline repeats them."""
        _warn_of_bare_hatches(self.hatches, raw)


def candidate_spaces(
    document: Document, selections: Sequence[Selection]
) -> Iterator[CandidateSpace]:
    """Yield the curves of model space, and then its hatches.

    If model space draws nothing at all, do the same for each layout in paper space.
    """
    choice = LayerChoice(document.hidden, selections)
    sheets = list(filter(None, document.sheets))
    in_model: EntityTally = EntityTally()
    for space in (document.model, *sheets):
        paper = (entity for sheet in sheets if sheet is not space for entity in sheet)
        elsewhere = in_model + EntityTally(
            (entity.kind, entity.layer, Reason.PAPER) for entity in paper
        )
        curves, hatches = EntitySorter(document, choice).contents(space), Contents()
        tries = [(curves, hatches)]  # what to use, and the hatches that this leaves out
        if hatched := {layer for _, layer, reason in curves.others if reason is Reason.HATCH}:
            try:
                hatches = EntitySorter(document, choice, hatched | curves.layers).contents(space)
                if hatches.size:
                    tries = [(curves, hatches), (hatches, Contents())]
                if hatches.size and len(choice.selections) > 1:  # those with curves keep them
                    served = {
                        selection for layer in curves.layers for selection in choice.takers(layer)
                    }
                    bare = {layer for layer in hatched if served.isdisjoint(choice.takers(layer))}
                    tries[1:] = [(EntitySorter(document, choice, bare).contents(space), hatches)]
            except DrawingError:
                if not curves.size:  # a damaged hatch must not stop good curves
                    raise
        for contents, left_out in tries:
            log = _log_of_skipped(contents, elsewhere, document, choice)
            if contents is not curves:
                log.warn("hatch-used", "there is no other outline, so HATCH boundaries are cut.")
            if space is not document.model:
                log.warn("paper-space-used", "model space has nothing, so paper space is cut.")
            yield CandidateSpace(contents, log, left_out, document, choice)
        # With the drawing here but hidden, all that paper space would give is its frame.
        if curves.size or hatches.size or any(reason in _HIDDEN for *_, reason in curves.others):
            return
        in_model = in_model or curves.others


def _warn_of_bare_hatches(hatches: Contents, raw: RawDrawing) -> None:
    """Warn of a skipped hatch that lies on no outline, since it may be a pocket or an island."""
    try:
        shapes = [(shape, entity.layer) for entity in hatches.expanded() for shape in entity.shapes]
    except DrawingError:  # too many to look at
        return
    scale = raw.units.scale * raw.resized_by
    corners = [(at * scale, layer) for shape, layer in shapes for at in shape.outline_points()]
    if not corners:
        return
    points = np.array([complex(corner.x, corner.y) for corner, _ in corners])
    bare = np.arange(len(points))
    if drawn := [segment for drawn_path in raw.paths for segment in drawn_path.path]:
        bare = np.setdiff1d(bare, find_feet(points, drawn, _ON_OUTLINE).point)
    if len(bare):
        position = complex(points[bare[0]])
        raw.log.warn(
            "hatch-skipped",
            f"a HATCH on {name_layers(corners[index][1] for index in bare.tolist())} has no "
            f"outline of its own at {place(position)} and was skipped. To cut it, draw its "
            "boundary.",
            position,
        )


def _log_of_skipped(
    contents: Contents, elsewhere: EntityTally, document: Document, choice: LayerChoice
) -> EntityLog:
    """Return a new log that holds the skipped entities and the warnings about them."""
    log = EntityLog()
    log.others = contents.others + elsewhere
    choice.check_patterns({layer for _, layer, _ in log.others} | contents.layers, log)
    if document.repairs:
        repairs = "; ".join(sorted(document.repairs))
        log.warn("file-mended", f"the file was read despite faults: {repairs}. Check the preview.")
    if found := [key for key in log.others if key[2] is Reason.UNSUPPORTED]:
        kinds = ", ".join(sorted({kind for kind, _, _ in found}))
        log.warn(
            "unsupported-entity",
            f"skipped {kinds} on {name_layers(layer for _, layer, _ in found)}: meshes, solids "
            "and regions are not read. If these are outlines, explode them into curves.",
        )
    if layers := [layer for _, layer, reason in log.others if reason is Reason.NO_SWEEP]:
        log.warn(
            "empty-arc",
            f"skipped an arc on {name_layers(layers)} that starts and ends at the same angle. "
            "Some programs show that as a full circle; if it is one, draw it as a circle.",
        )
    return log
