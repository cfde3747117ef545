"""Draw the pictures of the README and docs from the real code: `python -m tools.pictures`."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from cam_round import Settings, make_toolpath
from cam_round.geometry.path import Loop, circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.offset.inward import outward_offset
from cam_round.preview.svg import Picture, element, label, segments_data
from cam_round.reach.centre_region import reach
from cam_round.rounding.boundary import Boundary
from cam_round.rounding.perform import perform_cut
from cam_round.rounding.rules import RoundingCut, cut_active_arc, cut_convex_vertex, cut_tight_arc
from cam_round.toolpath.model import milled
from tools.compare import cleared_both_ways
from tools.draw_samples import FOLDER

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
STOCK, LEFT, SWEPT, PATH, WALL = "#e6ddcd", "#e0301e", "#c6e0f7", "#0a4fc2", "#1f2328"
# The highest engagement, in degrees, that each colour stands for.
ENGAGED = {2: "#b8bec4", 30: "#2a5db0", 60: "#00a0a8", 90: "#c9b100", 120: "#f07f00", 180: LEFT}

# For each rule, a corner in which it fires at radius 1. The corner is its first vertex.
FAR = [(6, 0), (6, 6), (0, 6)]
CORNERS: dict[str, tuple[str, list[tuple[float, ...]]]] = {
    "1": ("an arc that is too tight", [(0, 0.6, 0.4142), (0.6, 0), *FAR]),
    "2.1": ("a disk fits the corner", [(0, 0), *FAR]),
    "2.2": ("an edge ends first", [(0, 0), (1.4, 0.5), (6, 1.5), (6, 6), (0.5, 6)]),
    "3": ("two cut arcs meet", [(0, 0), (1.1, 0.2), (1.1, 0.7), (6, 0.5), (6, 6), (0, 6)]),
    "4.1": ("a neighbour goes whole", [(0, 0), (1.3, 0.5), (1.3, 1.4), (6, 1.5), (6, 6), (0, 6)]),
    "4.2.1": ("a disk fits both sides", [(0, 0), (6, 1.5), (6, 6), (1.5, 6), (-0.3, 0.2)]),
    "4.2.2": ("a neighbour ends first", [(0, 0), (1.0, 0.0), (1.4, 1.5), (6, 0), (6, 6), (0, 6)]),
    "5.1": (
        "pivot to touch",
        [(0, 0), (0.8, 0.2), (6, 0), (6, 6), (0.5, 6), (1.6, 1.5), (-0.1, 0.6)],
    ),
    "5.2": (
        "pivot to the end",
        [(0, 0), (0.9, -0.2), (1.6, 1.4), (6, 0.5), (6, 6), (0, 6), (0.4, 0.9)],
    ),
}


def main() -> None:
    cleared = Settings(tool_radius=3, clear=True, rest_tool_radii=(1,))
    preview = make_toolpath(FOLDER / "bracket.dxf", cleared, preview=True).preview
    pictures = {"rounding": _rounding().document(), "rules": _rules().document()}
    pictures["engagement"] = _engagement().document()
    for name, text in (pictures | {"clearing": preview or ""}).items():
        (PICTURES / f"{name}.svg").write_text(text, encoding="utf-8")


def _rounding() -> Picture:
    """One pocket by three methods, with a tool of radius 3 that turns no tighter than 3."""
    wall = loop_from_vertices([(0, 0), (62, 0), (62, 22), (48, 40), (0, 40)])
    pocket = (wall, reversed_path(circle(40 + 20j, 8)), reversed_path(circle(16 + 17j, 9.5)))
    reached = reach(pocket, 3, 3)
    allowed, rounded = reached.allowed(), reached.rounded
    methods = {
        "Plain offset: sharp turns": allowed,
        "Offset in and out: gaps are lost": outward_offset(reach(pocket, 6, 0).rounded, 3),
        "camround: smooth, and the most that can be cut": rounded,
    }
    panels = []
    for index, (title, path) in enumerate(methods.items()):
        layers = [
            _filled(pocket, LEFT),
            _filled(outward_offset(path, 3), SWEPT),
            _stroked(_all(pocket), WALL, 0.2),
            _stroked(_all(path), PATH, 0.45),
        ]
        panels.append(_panel(10 + 330 * index + 10j, 320 + 220j, 4.7, -3 - 3.4j, layers, title))
    return Picture(
        1000, 262, element("rect", width=1000, height=262, fill="white") + "".join(panels)
    )


def _engagement() -> Picture:
    """The bracket cleared in rings and under a limit, each move coloured by its peak."""
    body = element("rect", width=1000, height=450, fill="white")
    for index, (title, result) in enumerate(cleared_both_ways("bracket").items()):
        assert result.simulation
        program, peaks = result.simulation.program, result.simulation.engagement.by_move
        bands = np.searchsorted(list(ENGAGED), peaks.round())
        floor = (program.start_z == program.end_z.min(where=program.cutting, initial=0)) & (
            program.plan.length > 0
        )
        walls = [
            loop
            for toolpath in milled(result.toolpaths)
            for face in toolpath.faces
            for loop in face.loops
        ]
        layers = [_filled(tuple(walls), "white"), _stroked(_all(tuple(walls)), WALL, 0.3)]
        for band, colour in enumerate(ENGAGED.values()):
            moves = map(program.plan.segment, np.flatnonzero(floor & (bands == band)).tolist())
            layers.append(_stroked(moves, colour, 0.22 if band else 0.1))
        title += f": peak {result.simulation.engagement.peak[0]:.0f}°"
        body += _panel(10 + 495 * index + 10j, 485 + 382j, 4.2, -2.7 - 3j, layers, title)
    for index, ((low, high), colour) in enumerate(
        zip(itertools.pairwise((None, *ENGAGED)), ENGAGED.values(), strict=True)
    ):
        body += element("rect", x=10 + 140 * index, y=426, width=22, height=12, fill=colour)
        text = "none, or shallow" if low is None else f"{low} to {high}°"
        body += label(38 + 140 * index + 437j, text)
    return Picture(1000, 450, body)


def _rules() -> Picture:
    panels = []
    for index, (rule, (meaning, corner)) in enumerate(CORNERS.items()):
        before, problem, after, cut = _moment_of(rule, loop_from_vertices(corner))
        layers = [
            _filled(before, LEFT),
            _filled(after, SWEPT),
            _stroked(_all(before), WALL, 0.012),
            _stroked(problem, WALL, 0.04),
            _stroked(cut, PATH, 0.04),
        ]
        at = complex(10 + 198 * (index % 5), 10 + 222 * (index // 5))
        panels.append(_panel(at, 188 + 188j, 72, -0.5 - 0.5j, layers, f"{rule}  {meaning}"))
    return Picture(
        1000, 454, element("rect", width=1000, height=454, fill="white") + "".join(panels)
    )


def _moment_of(rule: str, loop: Loop) -> tuple[Region, list[Segment], Region, list[Segment]]:
    """The region before a rule first fires, the arc that it handles, the region after, the cut."""
    boundary = Boundary((loop,), 1.0)
    edge = boundary.edges[0]
    tight = edge.segment.curvature > 1
    cut: RoundingCut | None = cut_tight_arc(edge, 1.0) if tight else cut_convex_vertex(edge, 1.0)
    problem = [edge.segment] if tight else []
    while cut:
        before = tuple(boundary.loops())
        [arc] = perform_cut(boundary, cut)[0]
        if cut.rule == rule:
            return before, problem, tuple(boundary.loops()), [arc.segment]
        cut, problem = cut_active_arc(arc, 1.0), [arc.segment]
    raise SystemExit(f"rule {rule} does not fire in its corner")


def _panel(
    at: complex, size: complex, scale: float, origin: complex, layers: list[str], title: str
) -> str:
    turn = (
        f"translate(0 {size.imag}) scale({scale} {-scale}) translate({-origin.real} {-origin.imag})"
    )
    body = element("rect", width=size.real, height=size.imag, fill=STOCK)
    body += element("g", "".join(layers), transform=turn)
    frame = element("svg", body, x=at.real, y=at.imag, width=size.real, height=size.imag)
    return frame + label(at + (size.imag + 19) * 1j, title, font_size=14)


def _all(region: Region) -> list[Segment]:
    return [segment for loop in region for segment in loop]


def _filled(region: Region, colour: str) -> str:
    return element("path", d=segments_data(_all(region), 0j), fill=colour)


def _stroked(path: Iterable[Segment], colour: str, width: float) -> str:
    return element(
        "path", d=segments_data(path, 0j), fill="none", stroke=colour, stroke_width=width
    )


if __name__ == "__main__":
    main()
