"""A scene is what a preview shows of a part: layers of geometry, marks, and places to magnify."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.origin import box_round
from cam_round.geometry.arrays import SegmentArrays, as_xy, expand
from cam_round.geometry.path import Path, circle, path_box
from cam_round.geometry.segment import Box, Segment
from cam_round.job.operations import Carving
from cam_round.preview.svg import INK, lines_data, segments_data
from cam_round.preview.workholding import (
    CLAMP_COLOUR,
    EDGE_COLOUR,
    clamps_data,
    edge_data,
    setup_boxes,
)
from cam_round.result import PartResult
from cam_round.simulation.wall_layer import Load
from cam_round.stock.tab import Tab
from cam_round.text import area_text, length_text
from cam_round.toolpath.model import Move, Toolpath, milled

STOCK, FLOOR, ALARM, CAUTION = "#e6dfd0", "#ffffff", "#e0301e", "#b36200"
_SWEPT = ("#c5e0f7", "#bfe8c6", "#ddd0f5", "#f7e6a8")  # by tool
_TAB, _TIGHT, _PEAK = "#8a5a2b", "#9c27b0", "#c4007a"
_LOOSE = {"part": "#f2cf9b", "slug": "#f59e42"}
_PASSES = {
    "clearing": ("clearing pass", "#5596d8", 1.0),
    "wall": ("wall pass", "#0b4fc0", 1.7),
    "outline": ("wall pass", "#0b4fc0", 1.7),
    "rest": ("rest pass", "#0d7a38", 1.7),
    "relief": ("relief", _TIGHT, 1.7),
    "drill": ("drilling", INK, 1.7),
    "face": ("facing", "#8a94a6", 1.2),
    "engrave": ("engraving", "#0d7a38", 1.7),
    "carve": ("V-carving", "#0d7a38", 1.2),
    "chamfer": ("chamfer", CAUTION, 1.2),
    "tight": ("slow pass", _TIGHT, 1.7),
}
# Fixed bands, so that the pictures of two jobs can be compared.
_BAND_TOPS = (30, 45, 60, 90, 120, 180)
_BAND_COLOURS = ("#2a5db0", "#00a0a8", "#43a52f", "#c9b100", "#f07f00", _PEAK)
ENGAGEMENT_BANDS = tuple(zip(_BAND_TOPS, _BAND_COLOURS, strict=True))
_CARVED_ERROR, _CIRCLE_POINTS = 0.02, 24  # mm, and for each circle, in the picture of a carving
_CLOSE_UP = 9  # tool radii across a detail: a corner with a little of both its walls
_TITLES = {
    "number": "Warning {}",
    "square": "Tab, {} wide",
    "diamond": "Tight spot",
    "entry": "Entry",
}

Symbol = Literal["entry", "ring", "dot", "square", "diamond", "number", "cross"]


class SvgPath(NamedTuple):
    """This is one layer of the picture: path data in one style, with its name in the legend."""

    name: str
    data: str
    colour: str
    kind: Literal["area", "band", "line"]  # a band is a line with a width in millimetres
    width: float = 1.0  # pixels for a line; millimetres for a band
    dashes: tuple[float, ...] = ()


class Marker(NamedTuple):
    """A marker is a symbol at a place in the drawing, drawn the same size at every scale."""

    name: str
    symbol: Symbol
    colour: str
    position: complex
    text: str = ""
    area: float = 0.0  # of what it points out, which needs no mark once it is large enough to see


class Detail(NamedTuple):
    """A detail is a place that may get a close-up, `width` millimetres across."""

    title: str
    centre: complex
    width: float


class Scene(NamedTuple):
    """A scene holds all that the views of one part share, in millimetres."""

    box: Box
    origin: complex  # of the layers' coordinates; renderers lose precision far from zero
    ground: str
    layers: list[SvgPath]  # from the bottom up
    marks: list[Marker]
    details: list[Detail]
    directed: list[tuple[Path, str]]  # the passes that get arrows, and their colours


def scene_of(result: PartResult, notes: Sequence[Marker]) -> Scene | None:
    """Return a part's scene, or None if nothing of the drawing could be read.

    `notes` are the markers of the error and the warnings.
    """
    drawing, toolpaths = result.drawing, result.toolpaths
    paths: Sequence[Path] = getattr(result.error, "paths", ())
    if drawing:
        paths = [loop for face in drawing.faces for loop in face.loops]
        # A job of holes or lines alone has no faces, so its passes stand for the drawing.
        paths = paths or [planned.path for toolpath in toolpaths for planned in toolpath.passes]
        paths = paths or _holes_and_lines(result)
    drawn = [
        segment for path in paths for segment in path if cmath.isfinite(segment.start + segment.end)
    ]
    if not drawn:
        return None
    left, bottom, right, top = box = drawing.box if drawing else path_box(drawn)
    origin = complex(left + right, bottom + top) / 2
    walls = segments_data(drawn if not drawing or drawing.faces else (), origin)
    cuts_parts = any(step.operation.cuts_out for step in result.steps)
    name, fill, ground = ("part", STOCK, FLOOR) if cuts_parts else ("pocket", FLOOR, STOCK)
    below, ground = ([SvgPath(name, walls, fill, "area")], ground) if drawing else ([], FLOOR)
    outline = SvgPath("drawing", walls, INK, "line", 1.1)
    held = [
        SvgPath("clamp", clamps_data(result.setup, origin), CLAMP_COLOUR, "area"),
        SvgPath("stock's edge", edge_data(result.setup, origin), EDGE_COLOUR, "line", 2.2),
    ]
    below += [layer for layer in held if layer.data]
    box = box_round([box, *setup_boxes(result.setup)])
    if not toolpaths:
        size = max(right - left, top - bottom)
        details = [
            _fault_detail(mark.position, paths, size) for mark in notes if mark.symbol == "cross"
        ]
        return Scene(box, origin, ground, [*below, outline], list(notes), details, [])
    box = _swept_box(toolpaths, box) if cuts_parts or not walls else box
    tabs = toolpaths[-1].tabs
    layers = [*below, *_areas(result, tabs, origin), outline, *_lines(result, origin)]
    directed = [
        (planned.path, INK if result.load else _PASSES[planned.role][1])
        for toolpath in reversed(toolpaths)
        for planned in sorted(toolpath.passes, key=lambda planned: planned.role == "clearing")
        if planned.role != "drill"
    ]
    marks = [*_marks(result, tabs), *notes]
    details = list(_details(result, marks))
    return Scene(
        box, origin, ground, [layer for layer in layers if layer.data], marks, details, directed
    )


def _holes_and_lines(result: PartResult) -> list[Path]:
    """Return what is to be drilled or engraved, for a result that has no planned passes."""
    paths: list[Path] = []
    for operation, features in result.features.items():
        radius = operation.steps[0].tool.radius
        paths += [*features.paths, *(circle(hole.centre, radius) for hole in features.holes)]
    return paths


def _swept_box(toolpaths: Sequence[Toolpath], drawn: Box) -> Box:
    """Widen the drawing's box to hold the tool and its leads, which go round the outside."""
    left, bottom, right, top = path_box(
        _cuts(move for toolpath in toolpaths for move in toolpath.moves)
    )
    radius = toolpaths[-1].step.tool.radius
    return box_round([(left - radius, bottom - radius, right + radius, top + radius), drawn])


def _cuts(moves: Iterable[Move]) -> list[Segment]:
    """Return each segment that is cut once, however many levels repeat it."""
    return list(dict.fromkeys(move.segment for move in moves if move.kind != "rapid"))


def _areas(result: PartResult, tabs: Sequence[Tab], origin: complex) -> Iterator[SvgPath]:
    toolpaths = result.toolpaths
    pieces = result.simulation.loose_pieces if result.simulation else ()
    for kind, colour in _LOOSE.items():
        shapes = [piece.shape for piece in pieces if piece.kind == kind]
        yield SvgPath(f"loose {kind}", shapes_data(shapes, origin), colour, "area")
    colours = dict(
        zip(dict.fromkeys(toolpath.step.tool for toolpath in toolpaths), itertools.cycle(_SWEPT))
    )
    # Finer tools go underneath, so that each shows only what it adds.
    for toolpath in reversed(toolpaths):
        colour = colours[toolpath.step.tool]
        name = f"swept by T{toolpath.step.tool.number}" if len(toolpaths) > 1 else "swept"
        if isinstance(toolpath.step, Carving):
            yield SvgPath(name, shapes_data([_carved(toolpath)], origin), colour, "area")
            continue
        data = segments_data(_cuts(toolpath.moves), origin)
        # A pointed tool cuts a narrower band than its diameter until its whole point is in.
        width = 2 * toolpath.step.tool.radius_at(toolpath.step.depth)
        yield SvgPath(name, data, colour, "band", width)
    bars = segments_data((segment for tab in tabs for segment in tab.outline), origin)
    yield SvgPath("tab", bars, _TAB, "area")
    yield SvgPath(
        "leftover", shapes_data([spot.shape for spot in result.spots], origin), ALARM, "area"
    )


def _carved(toolpath: Toolpath) -> BaseGeometry:
    """Return what a V-bit cuts at the top of the stock, where its width follows its depth."""
    moves = [move for move in toolpath.moves if move.feed and min(move.start_z, move.end_z) < 0]
    tool, plan = toolpath.step.tool, SegmentArrays.of([move.segment for move in moves])
    counts = plan.chord_counts(_CARVED_ERROR)
    which, step = expand(counts)
    top, bottom = np.array([(move.start_z, move.end_z) for move in moves])[which].T
    rim, circles = np.exp(1j * np.linspace(0, math.tau, _CIRCLE_POINTS, endpoint=False)), []
    for share in (step / counts[which], (step + 1) / counts[which]):
        depth = np.maximum(-(top + (bottom - top) * share), 0)
        radius = np.minimum(tool.tip_radius + depth / tool.rise, tool.radius)
        circles.append(
            plan.points_at(which, plan.length[which] * share)[:, None] + radius[:, None] * rim
        )
    hulls = np.asarray(shapely.convex_hull(shapely.linestrings(as_xy(np.hstack(circles)))))
    return shapely.union_all(hulls[shapely.area(hulls) > 0]).simplify(_CARVED_ERROR)


def shapes_data(shapes: Sequence[BaseGeometry], origin: complex) -> str:
    """Return path data for polygons, to be filled by the even-odd rule."""
    rings = shapely.get_rings(shapely.get_parts(np.array(shapes, object)))
    outlines = ((shapely.get_coordinates(ring) @ (1, 1j)).tolist() for ring in rings)
    return lines_data(outlines, origin)


def _lines(result: PartResult, origin: complex) -> Iterator[SvgPath]:
    moves = [move for toolpath in result.toolpaths for move in toolpath.moves]
    rapids = (move.segment for move in moves if move.kind == "rapid" and move.segment.length)
    yield SvgPath("rapid", segments_data(rapids, origin), "#7d8590", "line", 0.9, (1, 3))
    allowed = (
        segment
        for toolpath in milled(result.toolpaths)
        for loop in toolpath.allowed()
        for segment in loop
    )
    yield SvgPath("unrounded offset", segments_data(allowed, origin), CAUTION, "line", 1.1, (4, 3))
    for role, (name, colour, width) in _PASSES.items():
        cuts = _cuts(move for move in moves if move.role == role)
        yield SvgPath(name, segments_data(cuts, origin), colour, "line", width)
    if result.load:
        yield from _engagement(result.load, origin)


def _engagement(load: Load, origin: complex) -> Iterator[SvgPath]:
    runs: list[list[list[complex]]] = [[] for _ in _BAND_TOPS]
    for points, degrees in load.traces:
        bands = np.searchsorted(_BAND_TOPS[:-1], np.maximum(degrees[:-1], degrees[1:]).round(1))
        stops = [0, *(np.flatnonzero(np.diff(bands)) + 1).tolist(), len(bands)]
        for begin, finish in itertools.pairwise(stops if len(bands) else ()):
            runs[bands[begin]].append(points[begin : finish + 1].tolist())
    limits = itertools.pairwise((0, *_BAND_TOPS))
    for (low, high), colour, lines in zip(limits, _BAND_COLOURS, runs, strict=True):
        yield SvgPath(f"engaged {low}-{high}°", lines_data(lines, origin), colour, "line", 3.2)


def _marks(result: PartResult, tabs: Sequence[Tab]) -> Iterator[Marker]:
    for spot in result.spots:
        yield Marker("small leftover", "ring", ALARM, spot.position, area=spot.area)
    for toolpath in result.toolpaths:
        for before, move in itertools.pairwise(toolpath.moves):
            if before.kind == "rapid" != move.kind:
                yield Marker("entry", "entry", INK, move.segment.start)
    for start, end, width, _ in tabs:
        text = length_text(width, result.settings.units)
        yield Marker("tab", "square", _TAB, (start + end) / 2, text, width * abs(end - start))
    for toolpath in milled(result.toolpaths):
        yield from (Marker("tight spot", "diamond", _TIGHT, spot) for spot in toolpath.tight_spots)
    if result.load:
        yield Marker(f"peak, {result.load.peak:.1f}°", "ring", _PEAK, result.load.position)


def _details(result: PartResult, marks: Sequence[Marker]) -> Iterator[Detail]:
    first = result.toolpaths[0].step
    width = _CLOSE_UP * first.tool.radius + 2 * first.turn_radius
    if result.load:
        yield Detail(f"Peak engagement, {result.load.peak:.1f}°", result.load.position, width)
    for mark in (mark for mark in marks if mark.symbol == "cross"):
        yield Detail("The fault", mark.position, width)
    for spot in result.spots[:1]:
        across = max(width, 3 * spot.area**0.5)
        yield Detail(f"Largest leftover, {area_text(spot.area, 'mm²')}", spot.position, across)
    for symbol, title in _TITLES.items():
        for mark in itertools.islice((mark for mark in marks if mark.symbol == symbol), 1):
            yield Detail(title.format(mark.text), mark.position, width)


def _fault_detail(position: complex, paths: Sequence[Path], size: float) -> Detail:
    """Return a close-up that is near enough to show a gap between loose ends at a fault."""
    ends = (end for path in paths if path for end in (path[0].start, path[-1].end))
    nearest = min((d for end in ends if (d := abs(end - position)) > 1e-4), default=size)
    return Detail("The fault", position, min(max(40 * nearest, 0.1), max(size / 4, 0.1)))
