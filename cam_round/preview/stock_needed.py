"""This module finds the stock that a program needs, and draws a plan of it for the setup sheet."""

from __future__ import annotations

import math

import numpy as np

from cam_round.drawing.model import Drawing
from cam_round.drawing.origin import box_round
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Box
from cam_round.job.resolve import values_in_force
from cam_round.job.setup import WorkSetup
from cam_round.preview.layers import STOCK
from cam_round.preview.nested import part_labels
from cam_round.preview.picture import StockNeeded
from cam_round.preview.svg import FAINT_INK, INK, Picture, element, label, segments_data
from cam_round.preview.workholding import CLAMP_COLOUR, clamps_data, setup_boxes
from cam_round.result import NestedSheet, PartResult
from cam_round.stock.program import Program
from cam_round.text import length_text
from cam_round.units import MM_PER_UNIT

_WIDTH, _TALLEST, _MARGIN = 460, 290, 50  # pixels
_ZERO = "#0b4fc0"
_FARTHEST_ZERO = 1.0  # sizes of the stock; a zero farther off would shrink the plan to a speck


def stock_of(result: PartResult, drawing: Drawing, program: Program) -> StockNeeded:
    """Return the stock that the moves need, as they are written in the program."""
    through = [toolpath.step.depth for toolpath in result.toolpaths if toolpath.step.through]
    thickness = values_in_force(result.settings)["thickness"] or min(through, default=None)
    swept = box_round([drawing.box, *_swept_boxes(program)])
    box = box_round([swept, result.setup.stock or swept])
    return StockNeeded(box, thickness, max(-float(program.end_z.min()), 0.0), swept)


def _swept_boxes(program: Program) -> list[Box]:
    """Return the box round all that the tools sweep in the stock, if they cut at all.

    An arc reaches farthest at its ends, or where it runs along an axis.
    """
    moves = np.flatnonzero(program.cutting)
    if not len(moves):
        return []
    plan, radius = program.plan.take(moves), program.radius[moves]
    arcs = np.flatnonzero(plan.curvature)
    points, radii = [plan.start, plan.end], [radius, radius]
    for heading in (1, 1j, -1, -1j):
        bend = plan.curvature[arcs]
        along = np.angle(heading / plan.tangent[arcs]) * np.sign(bend) % (2 * np.pi) / np.abs(bend)
        points.append(plan.points_at(arcs, np.minimum(along, plan.length[arcs])))
        radii.append(radius[arcs])
    at, reach = np.concatenate(points), np.concatenate(radii)
    low, high = at - reach * (1 + 1j), at + reach * (1 + 1j)
    return [
        (
            float(low.real.min()),
            float(low.imag.min()),
            float(high.real.max()),
            float(high.imag.max()),
        )
    ]


def sides_needed(box: Box, units: str) -> tuple[float, float]:
    """Return the width and height in millimetres, rounded up to what a rule in `units` shows."""
    step = 0.1 if units == "mm" else 0.01 * MM_PER_UNIT[units]
    across, up = (math.ceil((box[i + 2] - box[i]) / step - 1e-6) * step for i in (0, 1))
    return across, up


def outline_data(drawing: Drawing, origin: complex) -> str:
    """Return path data for all the loops, lines and holes that the operations cut."""
    paths = [loop for face in drawing.faces for loop in face.loops]
    for features in drawing.features.values():
        paths += features.paths
        paths += [circle(centre, size / 2 or 0.5) for centre, size in features.holes]
    return segments_data((segment for path in paths for segment in path), origin)


def stock_plan(
    stock: StockNeeded, outline: str, units: str, setup: WorkSetup, nest: NestedSheet | None = None
) -> Picture:
    """Draw the stock from above, with its size and X0 Y0. `outline` counts from its centre."""
    left, bottom, right, top = stock.box
    centre, size = complex(left + right, bottom + top) / 2, max(right - left, top - bottom)
    left, bottom, right, top = sheet = setup.stock or stock.box
    is_near = max(left, bottom, -right, -top) <= _FARTHEST_ZERO * size
    x0, y0, x1, y1 = box_round([stock.box, *setup_boxes(setup), *[(0, 0, 0, 0)] * is_near])
    scale = 1 / max((x1 - x0) / (_WIDTH - 2 * _MARGIN), (y1 - y0) / (_TALLEST - 2 * _MARGIN), 1e-9)
    height = round((y1 - y0) * scale) + 2 * _MARGIN

    def pixel(point: complex) -> complex:
        middle = complex(x0 + x1, y0 + y1) / 2
        return complex(_WIDTH, height) / 2 + ((point - middle) * scale).conjugate()

    corner, middle, far = pixel(complex(left, top)), pixel(centre), pixel(complex(right, bottom))
    frame = {"width": (far - corner).real, "height": (far - corner).imag}
    matrix = f"matrix({scale:.8g} 0 0 {-scale:.8g} {middle.real:.2f} {middle.imag:.2f})"
    line = {"fill": "none", "stroke": INK, "transform": matrix}
    side = complex(far.real + 10, middle.imag)
    turn = f"rotate(90 {side.real:.1f} {side.imag:.1f})"
    across, up = (length_text(length, units) for length in sides_needed(sheet, units))
    parts = [
        element("rect", "", x=corner.real, y=corner.imag, fill=STOCK, stroke=FAINT_INK, **frame),
        element("path", "", d=outline, stroke_width=0.8 / scale, **line),
        label(
            complex(middle.real, corner.imag - 10),
            across,
            text_anchor="middle",
        ),
        label(side, up, text_anchor="middle", transform=turn),
    ]
    if nest:
        parts.append(part_labels(nest.parts, pixel))
    if setup.clamps:
        clamps = clamps_data(setup, centre)
        parts.append(element("path", d=clamps, fill=CLAMP_COLOUR, transform=matrix))
    if setup.side == "bottom":
        axis = f"M{(corner + far).real / 2:.1f} {corner.imag:.1f}V{far.imag + 10:.1f}"
        parts.append(element("path", d=axis, stroke=_ZERO, stroke_dasharray="8 3 2 3"))
        foot = complex((corner + far).real / 2, far.imag + 38)
        parts.append(label(foot, "Turn over about this line", _ZERO, text_anchor="middle"))
    if is_near:
        parts.append(_axes(pixel(0j)))
    else:
        parts.append(
            label(complex(corner.real, far.imag + 22), "X0 Y0 is far off this plan", _ZERO)
        )
    return Picture(_WIDTH, height, "\n".join(parts))


def _axes(zero: complex) -> str:
    arrows = f"M{zero.real:.1f} {zero.imag:.1f}m-4-28 4-6 4 6m-4-6v34h34m-6-4 6 4-6 4"
    return (
        element("path", d=arrows, fill="none", stroke=_ZERO, stroke_width=2)
        + element("circle", cx=zero.real, cy=zero.imag, r=4, fill=_ZERO)
        + label(zero + 22j, "X0 Y0", _ZERO, font_weight="bold", text_anchor="middle")
    )
