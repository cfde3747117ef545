"""How the previews show the stock's edge and the clamps."""

from __future__ import annotations

from cam_round.geometry.segment import Box
from cam_round.job.setup import WorkSetup, corners_of
from cam_round.preview.svg import lines_data
from cam_round.report.values import Json

CLAMP_COLOUR, EDGE_COLOUR = "#6e7781", "#8a6d3b"


def setup_boxes(setup: WorkSetup) -> list[Box]:
    """Return the boxes round the stock and each clamp."""
    boxes = [setup.stock] if setup.stock else []
    for clamp in setup.clamps:
        across, up = [at.real for at in clamp.outline], [at.imag for at in clamp.outline]
        boxes.append((min(across), min(up), max(across), max(up)))
    return boxes


def clamps_data(setup: WorkSetup, origin: complex) -> str:
    """Return path data for the clamps' outlines."""
    return lines_data(((*clamp.outline, clamp.outline[0]) for clamp in setup.clamps), origin)


def solid_facts(setup: WorkSetup, origin: complex) -> Json:
    """Return the stock's box, if it is known, and the clamps, as the 3D view takes them."""
    x, y, box = origin.real, origin.imag, setup.stock
    return {
        "stockBox": [box[0] - x, box[1] - y, box[2] - x, box[3] - y] if box else None,
        "clamps": [
            {
                "outline": [[corner.real - x, corner.imag - y] for corner in clamp.outline],
                "height": clamp.height,
            }
            for clamp in setup.clamps
        ],
    }


def edge_data(setup: WorkSetup, origin: complex) -> str:
    """Return path data for the stock's edge, if it is known."""
    corners = corners_of(setup.stock) if setup.stock else ()
    return lines_data([(*corners, corners[0])] if corners else [], origin)
