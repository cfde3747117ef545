"""What a preview shows of a part: layers of geometry, marks on them, and places to magnify."""

from __future__ import annotations

import cmath
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from cam_round.geometry.path import Path, path_box
from cam_round.geometry.segment import Box, Segment
from cam_round.preview.svg import INK, lines_data, segments_data
from cam_round.result import PartResult
from cam_round.simulation.leftover import Spot
from cam_round.simulation.wall_layer import Load
from cam_round.text import area_text, length_text
from cam_round.toolpath.model import Move, Toolpath

STOCK, FLOOR, ALARM, CAUTION = "#e6dfd0", "#ffffff", "#e0301e", "#b36200"
_SWEPT = ("#c5e0f7", "#bfe8c6", "#ddd0f5", "#f7e6a8")  # by tool
_TAB, _TIGHT, _PEAK = "#8a5a2b", "#9c27b0", "#c4007a"
_PASSES = {
    "clearing": ("clearing pass", "#5596d8", 1.0),
    "wall": ("wall pass", "#0b4fc0", 1.7),
    "outline": ("wall pass", "#0b4fc0", 1.7),
    "rest": ("rest pass", "#0d7a38", 1.7),
    "tight": ("slow pass", _TIGHT, 1.7),
}
# Fixed bands, so that the pictures of two jobs can be compared.
_BAND_TOPS = (30, 45, 60, 90, 120, 180)
_BAND_COLOURS = ("#2a5db0", "#00a0a8", "#43a52f", "#c9b100", "#f07f00", _PEAK)
_CLOSE_UP = 9  # tool radii across a detail: a corner with a little of both its walls
_SAME_HEIGHT = 1e-6

Symbol = Literal["entry", "ring", "square", "diamond", "number", "cross"]


class Layer(NamedTuple):
    name: str
    data: str
    colour: str
    kind: Literal["area", "band", "bar", "line"]  # a band has round ends and a bar square ones
    width: float = 1.0  # pixels for a line; millimetres for a band or a bar
    dashes: tuple[float, ...] = ()


class Mark(NamedTuple):
    name: str
    symbol: Symbol
    colour: str
    position: complex
    text: str = ""
    area: float = 0.0  # of what it points out, which needs no mark once it is large enough to see


class Detail(NamedTuple):
    title: str
    centre: complex
    width: float


class Scene(NamedTuple):
    box: Box
    origin: complex  # of the layers' coordinates; renderers lose precision far from zero
    ground: str
    layers: list[Layer]  # from the bottom up
    marks: list[Mark]
    details: list[Detail]
    directed: list[tuple[Path, str]]  # the passes that get arrows, and their colours


def scene_of(result: PartResult, notes: Sequence[Mark]) -> Scene | None:
    """None when nothing of the drawing could be read. `notes` mark the error and the warnings."""
    drawing, job = result.drawing, result if result.toolpaths else None
    paths: Sequence[Path] = getattr(result.error, "strokes", ())
    if drawing:
        paths = [loop for pocket in drawing.faces for loop in pocket.loops]
    drawn = [each for path in paths for each in path if cmath.isfinite(each.start + each.end)]
    if not drawn:
        return None
    left, bottom, right, top = drawing.box if drawing else path_box(drawn)
    origin = complex(left + right, bottom + top) / 2
    walls = segments_data(drawn, origin)
    cuts_parts = result.settings.cut == "part"
    box = (
        _swept_box(job, (left, bottom, right, top))
        if job and cuts_parts
        else (left, bottom, right, top)
    )
    ground = STOCK if drawing and not cuts_parts else FLOOR
    fill = (
        Layer("part", walls, STOCK, "area") if cuts_parts else Layer("pocket", walls, FLOOR, "area")
    )
    below = [fill] if drawing else []
    outline = Layer("drawing", walls, INK, "line", 1.1)
    if not job:
        size = max(right - left, top - bottom)
        details = [_fault_detail(m.position, paths, size) for m in notes if m.symbol == "cross"]
        return Scene(box, origin, ground, [*below, outline], list(notes), details, [])
    tabs = list(_tabs(job))
    layers = [*below, *_areas(job, tabs, origin), outline, *_lines(job, origin)]
    directed = [
        (each.path, INK if job.load else _PASSES[each.role][1])
        for operation in reversed(job.toolpaths)
        for each in sorted(operation.passes, key=lambda each: each.role == "clearing")
    ]
    marks = [*_marks(job, tabs), *notes]
    details = list(_details(job, marks))
    return Scene(box, origin, ground, [x for x in layers if x.data], marks, details, directed)


def _swept_box(job: PartResult, drawn: Box) -> Box:
    """Round parts, the tool and its leads go beyond the drawing."""
    left, bottom, right, top = path_box(_cuts(m for each in job.toolpaths for m in each.moves))
    radius = job.toolpaths[-1].operation.tool.radius
    return (
        min(left - radius, drawn[0]),
        min(bottom - radius, drawn[1]),
        max(right + radius, drawn[2]),
        max(top + radius, drawn[3]),
    )


def _spots(job: PartResult) -> Sequence[Spot]:
    return job.leftover.spots if job.leftover else ()


def _cuts(moves: Iterable[Move]) -> list[Segment]:
    """Each segment once, however many levels repeat it."""
    return list(dict.fromkeys(move.segment for move in moves if move.kind != "rapid"))


def _areas(job: PartResult, tabs: Sequence[Path], origin: complex) -> Iterator[Layer]:
    # Finer tools go underneath, so that each shows only what it adds.
    for program, colour in reversed(list(zip(job.toolpaths, itertools.cycle(_SWEPT)))):
        name = f"swept by T{program.operation.tool.number}" if len(job.toolpaths) > 1 else "swept"
        data = segments_data(_cuts(program.moves), origin)
        yield Layer(name, data, colour, "band", 2 * program.operation.tool.radius)
    bars = segments_data((segment for tab in tabs for segment in tab), origin)
    yield Layer("tab", bars, _TAB, "bar", 2 * job.toolpaths[-1].operation.tool.radius)
    rings = shapely.get_rings(shapely.get_parts([spot.shape for spot in _spots(job)]))
    outlines = ((shapely.get_coordinates(ring) @ (1, 1j)).tolist() for ring in rings)
    yield Layer("leftover", lines_data(outlines, origin), ALARM, "area")


def _lines(job: PartResult, origin: complex) -> Iterator[Layer]:
    moves = [move for program in job.toolpaths for move in program.moves]
    rapids = (move.segment for move in moves if move.kind == "rapid" and move.segment.length)
    yield Layer("rapid", segments_data(rapids, origin), "#7d8590", "line", 0.9, (1, 3))
    allowed = segments_data(
        (segment for each in job.toolpaths for loop in each.allowed() for segment in loop), origin
    )
    yield Layer("unrounded offset", allowed, CAUTION, "line", 1.1, (4, 3))
    for role, (name, colour, width) in _PASSES.items():
        cuts = _cuts(move for move in moves if move.role == role)
        yield Layer(name, segments_data(cuts, origin), colour, "line", width)
    if job.load:
        yield from _engagement(job.load, origin)


def _engagement(load: Load, origin: complex) -> Iterator[Layer]:
    runs: list[list[list[complex]]] = [[] for _ in _BAND_TOPS]
    for points, degrees in load.traces:
        bands = np.searchsorted(_BAND_TOPS[:-1], np.maximum(degrees[:-1], degrees[1:]).round(1))
        stops = [0, *(np.flatnonzero(np.diff(bands)) + 1).tolist(), len(bands)]
        for begin, finish in itertools.pairwise(stops if len(bands) else ()):
            runs[bands[begin]].append(points[begin : finish + 1].tolist())
    limits = itertools.pairwise((0, *_BAND_TOPS))
    for (low, high), colour, lines in zip(limits, _BAND_COLOURS, runs, strict=True):
        yield Layer(f"engaged {low}-{high}°", lines_data(lines, origin), colour, "line", 3.2)


def _tabs(job: PartResult) -> Iterator[Path]:
    """The material left standing: where the tool stays up after a climb, less its own radius."""
    if not job.settings.tabs:
        return
    program, width = job.toolpaths[-1], job.settings.tab_width_or_default
    radius, seen = program.operation.tool.radius, set()
    for run in _raised_runs(program, job.settings.tab_height_or_default - job.settings.depth):
        key = round(run[0].start.real, 3), round(run[0].start.imag, 3)
        tab = tuple(_stretch(run, radius, radius + width))
        if tab and key not in seen:
            seen.add(key)
            yield tab


def _raised_runs(program: Toolpath, top: float) -> Iterator[Path]:
    def on_top(move: Move) -> bool:
        return max(abs(move.start_z - top), abs(move.end_z - top)) < _SAME_HEIGHT

    climbed = False
    for is_level, group in itertools.groupby(program.moves, on_top):
        moves = list(group)
        if is_level and climbed:
            yield tuple(move.segment for move in moves)
        climbed = moves[-1].kind == "ramp" and moves[-1].end_z > moves[-1].start_z


def _stretch(path: Path, begin: float, finish: float) -> Iterator[Segment]:
    for segment in path:
        if begin < segment.length and finish > 0:
            yield segment.part(max(begin, 0.0), min(finish, segment.length))
        begin, finish = begin - segment.length, finish - segment.length


def _marks(job: PartResult, tabs: Sequence[Path]) -> Iterator[Mark]:
    for spot in _spots(job):
        yield Mark("small leftover", "ring", ALARM, spot.position, area=spot.area)
    for program in job.toolpaths:
        for before, move in itertools.pairwise(program.moves):
            if before.kind == "rapid" != move.kind:
                yield Mark("entry", "entry", INK, move.segment.start)
    tab_area = job.settings.tab_width_or_default * 2 * job.toolpaths[-1].operation.tool.radius
    for tab in tabs:
        yield Mark("tab", "square", _TAB, tab[len(tab) // 2].midpoint, area=tab_area)
    spots = (spot for each in job.toolpaths for spot in each.tight_spots)
    yield from (Mark("tight spot", "diamond", _TIGHT, spot) for spot in spots)
    if job.load:
        yield Mark(f"peak, {job.load.peak:.1f}°", "ring", _PEAK, job.load.position)


def _details(job: PartResult, marks: Sequence[Mark]) -> Iterator[Detail]:
    tool = job.toolpaths[0].operation.tool
    width = _CLOSE_UP * tool.radius + 2 * job.toolpaths[0].operation.turn_radius
    if job.load:
        yield Detail(f"Peak engagement, {job.load.peak:.1f}°", job.load.position, width)
    for mark in (mark for mark in marks if mark.symbol == "cross"):
        yield Detail("The fault", mark.position, width)
    for spot in _spots(job)[:1]:
        across = max(width, 3 * spot.area**0.5)
        yield Detail(f"Largest leftover, {area_text(spot.area, 'mm²')}", spot.position, across)
    tab = f"Tab, {length_text(job.settings.tab_width_or_default, job.settings.units)} wide"
    titles = {"number": "Warning {}", "square": tab, "diamond": "Tight spot", "entry": "Entry"}
    for symbol, title in titles.items():
        for mark in itertools.islice((mark for mark in marks if mark.symbol == symbol), 1):
            yield Detail(title.format(mark.text), mark.position, width)


def _fault_detail(position: complex, paths: Sequence[Path], size: float) -> Detail:
    """Close enough to see a gap, which shows as loose ends beside the place."""
    ends = (end for path in paths if path for end in (path[0].start, path[-1].end))
    nearest = min((d for end in ends if (d := abs(end - position)) > 1e-4), default=size)
    return Detail("The fault", position, min(max(40 * nearest, 0.1), max(size / 4, 0.1)))
