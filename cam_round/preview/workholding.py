"""How the previews show the stock's edge and the clamps."""

from __future__ import annotations

from cam_round.geometry.segment import Box
from cam_round.job.setup import WorkSetup, corners_of
from cam_round.preview.svg import lines_data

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


def edge_data(setup: WorkSetup, origin: complex) -> str:
    """Return path data for the stock's edge, if it is known."""
    corners = corners_of(setup.stock) if setup.stock else ()
    return lines_data([(*corners, corners[0])] if corners else [], origin)
