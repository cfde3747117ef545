"""Putting the parts of one sheet together, so that the sheet can be planned as one job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cam_round.drawing.model import Features
from cam_round.drawing.origin import box_round
from cam_round.job.operations import Operation
from cam_round.nesting.merging import merge_operations
from cam_round.nesting.placement import PartPlacement


def assemble(
    sheet: Sequence[PartPlacement], written: Mapping[str, Sequence[Operation]]
) -> dict[Operation, Features]:
    """Return a sheet's operations in the order written, each with its features on the sheet.

    `written` holds each drawing's operations, by the drawing's name.
    """
    placed: dict[Operation, list[Features]] = {}
    for placement in sheet:
        for operation, drawn in placement.part.features.items():
            placed.setdefault(operation, []).append(placement.features(drawn))
    used = {
        source: [operation for operation in operations if operation in placed]
        for source, operations in written.items()
    }
    return {
        operation: _together([features for member in members for features in placed[member]])
        for operation, members in merge_operations(used).items()
    }


def _together(found: Sequence[Features]) -> Features:
    return Features(
        faces=tuple(face for features in found for face in features.faces),
        paths=tuple(path for features in found for path in features.paths),
        holes=tuple(hole for features in found for hole in features.holes),
        layers=tuple(sorted({layer for features in found for layer in features.layers})),
        box=box_round(features.box for features in found if features.box),
    )
