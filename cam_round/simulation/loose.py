"""The pieces that nothing joins to the clamped stock once a program has cut through it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.arrays import Indices, SegmentArrays, Shapes, as_xy, loop_polygons
from cam_round.geometry.region import as_valid_polygons
from cam_round.stock.cuts import Cuts
from cam_round.text import area_text, counted
from cam_round.toolpath.model import MillingToolpath, Toolpath, milled

_WEAKEST_NECK = 0.9  # mm, or of a narrower tab's width: a thinner strip holds nothing
_FILM = 0.02  # mm of floor that holds nothing
_CHORD_ERROR = 0.01  # mm
_OVERLAP_ERROR = 0.05  # mm; with _OVERLAP_SHARE of the radius, the error of the polygons
_OVERLAP_SHARE = 0.01
_LONGEST_RUN = 200  # chords; a long line that crosses itself is slow to widen


@dataclass(frozen=True)
class LoosePiece:
    """A piece that the cutter can throw."""

    kind: Literal["part", "slug"]
    area: float
    position: complex  # a point inside it
    shape: BaseGeometry
    wanted_tabs: bool  # it holds a part for which tabs were asked


def loose_pieces(
    cuts: Cuts, toolpaths: Sequence[Toolpath], thickness: float | None
) -> tuple[LoosePiece, ...]:
    """Parts first, then the largest first. Raises CamroundError if a tool cuts on a loose part.

    Without a thickness, the stock is as thick as the operations that go through are deep.
    """
    depths = [each.step.depth for each in toolpaths if each.step.through]
    if not depths:
        return ()
    underside = _Underside(cuts, toolpaths, _FILM - (thickness or min(depths)))
    pieces = underside.loose_before(len(toolpaths))
    if any(piece.kind == "part" for piece in pieces):
        for index in range(1, len(toolpaths)):
            if toolpaths[index - 1].step.operation.cuts_out or underside.has_freed:
                underside.refuse_work_on_loose_parts(index)
    return tuple(sorted(pieces, key=lambda piece: (piece.kind, -round(piece.area, 1))))


def loose_warnings(pieces: Sequence[LoosePiece]) -> Iterator[Notice]:
    """One for each piece that tabs were to hold."""
    for piece in (piece for piece in pieces if piece.wanted_tabs):
        message = (
            f"the part at {place(piece.position)} comes loose although tabs were asked for. Leave "
            "more room round it, change --tabs or --tab-width, or hold it down another way."
        )
        yield Notice("part-comes-loose", message, piece.position)


def loose_notes(pieces: Sequence[LoosePiece]) -> Iterator[Notice]:
    """One for all the slugs."""
    if slugs := [piece for piece in pieces if piece.kind == "slug"]:
        message = (
            f"{counted(len(slugs), 'slug')} of waste will come loose beside the cutter; the "
            f"largest is {area_text(slugs[0].area)}, at {place(slugs[0].position)}. In holes, "
            "--slugs auto clears the small ones and tabs the large."
        )
        yield Notice("slug-comes-loose", message, slugs[0].position)


class _Underside:
    """The underside of the stock. Each gap is widened by half a neck, which parts weak necks."""

    def __init__(self, cuts: Cuts, toolpaths: Sequence[Toolpath], underside: float) -> None:
        self.cuts, self.toolpaths, self.underside = cuts, toolpaths, underside
        widths = [tab.width for tab in toolpaths[0].tabs]
        self.margin = _WEAKEST_NECK * min([1.0, *widths]) / 2
        self.gaps = [self._gaps(index) for index in range(len(toolpaths))]
        self.has_freed = False
        self.parts, self.tabbed = _parts(milled(toolpaths), underside)

    def loose_before(self, step: int) -> list[LoosePiece]:
        """What is loose when an operation starts."""
        gaps = shapely.union_all(np.concatenate(self.gaps[:step]))
        if gaps.is_empty or not shapely.get_num_interior_rings(shapely.get_parts(gaps)).any():
            return []
        frame = shapely.box(*gaps.bounds).buffer(1.0, join_style="mitre")
        cores = shapely.get_parts(frame.difference(gaps))
        clamped = shapely.bounds(cores)[:, 0].argmin()
        held, cores = cores[clamped], np.delete(cores, clamped)
        shapely.prepare(held)
        core, part = shapely.STRtree(self.parts).query(cores, "intersects")
        # A lobe on a thin neck of a held part is the drawing's own, and neither part nor slug.
        free = ~shapely.intersects(held, self.parts[part])
        slugs = np.setdiff1d(np.arange(len(cores)), core)
        found = [self._piece("slug", each, False) for each in cores[slugs]]
        core, part = core[free], part[free]
        # The lobes of one loose part are one piece, named by the first of them.
        first = np.full(len(self.parts), len(cores))
        np.minimum.at(first, part, core)
        owner = np.full(len(cores), len(cores))
        np.minimum.at(owner, core, first[part])
        tabbed = set(owner[core[self.tabbed[part]]].tolist())
        for each in np.unique(owner[core]).tolist():
            lobes = shapely.MultiPolygon(list(cores[owner == each]))
            found.append(self._piece("part", lobes, each in tabbed))
        return found

    def refuse_work_on_loose_parts(self, index: int) -> None:
        """Raises CamroundError if an operation's tool overlaps a part that is loose before it."""
        parts = [piece for piece in self.loose_before(index) if piece.kind == "part"]
        if not parts:
            return
        self.has_freed, step = True, self.toolpaths[index].step
        lines = _lines(self.cuts.program.below(self._moves(index, 0.0), 0.0))
        reach = step.tool.radius * (1 - _OVERLAP_SHARE) - _OVERLAP_ERROR
        hit = shapely.STRtree(lines).query([each.shape for each in parts], "dwithin", reach)[0]
        if len(hit):
            at = parts[hit[0]].position
            raise CamroundError(
                "cuts-loose-part",
                f"{step.label} with tool {step.tool.number} would cut on the part at "
                f"{place(at)}, which is loose by then. Hold the part with --tabs that fit, or "
                "let this operation come before the one that cuts the part out.",
                at,
            )

    def _piece(self, kind: Literal["part", "slug"], core: BaseGeometry, tabs: bool) -> LoosePiece:
        shape, inside = core.buffer(self.margin, quad_segs=4), core.point_on_surface()
        return LoosePiece(kind, shape.area, complex(inside.x, inside.y), shape, tabs)

    def _moves(self, index: int, height: float) -> Indices:
        """One move for each track on which an operation reaches a height, in cutting order."""
        program, visits = self.cuts.program, self.cuts.visits
        low = np.minimum(program.start_z[visits], program.end_z[visits]) <= height
        own = np.flatnonzero(low & (program.step[visits] == index))
        return np.sort(visits[own[np.diff(self.cuts.track[own], prepend=-1) > 0]])

    def _gaps(self, index: int) -> Shapes:
        toolpath, tool = self.toolpaths[index], self.toolpaths[index].step.tool
        height = self.underside - tool.tip
        plan = self.cuts.program.below(self._moves(index, height), height)
        floors = []
        if isinstance(toolpath, MillingToolpath) and toolpath.floors and len(plan.length):
            # The self-check has shown that these are bare, so the cuts in them add nothing.
            loops = tuple(loop for floor in toolpath.floors for loop in floor)
            floors.append(as_valid_polygons(loops, _CHORD_ERROR))
            shapely.prepare(floors[0])
            inside = (shapely.contains_xy(floors[0], at.real, at.imag) for at in plan[:2])
            plan = plan.take(~np.logical_and(*inside))
        shapes = shapely.simplify([*_lines(plan), *floors], _CHORD_ERROR, preserve_topology=False)
        return np.asarray(shapely.buffer(shapes, tool.radius + self.margin), object)


def _lines(plan: SegmentArrays) -> Shapes:
    """Unbroken runs of segments, as chords."""
    if not len(plan.length):
        return np.empty(0, object)
    starts, which = plan.divided(plan.chord_counts(_CHORD_ERROR))
    ends = np.where(np.diff(which, append=-1) == 0, np.roll(starts, -1), plan.end[which])
    heads = np.abs(starts - np.roll(ends, 1)) > 1e-9
    heads[::_LONGEST_RUN] = True
    run, firsts = np.cumsum(heads) - 1, np.flatnonzero(heads)
    points, owner = np.insert(ends, firsts, starts[firsts]), np.insert(run, firsts, run[firsts])
    return np.asarray(shapely.linestrings(as_xy(points), indices=owner))


def _parts(toolpaths: Sequence[MillingToolpath], underside: float) -> tuple[Shapes, np.ndarray]:
    """The polygon of each part, and whether tabs were asked for it.

    What a pocket cuts through is no longer of the part, and may divide it into several.
    """
    profiles = {x.step.operation: x for x in toolpaths if x.step.operation.cuts_out}
    faces = [(face, x.step.operation.tabs.count > 0) for x in profiles.values() for face in x.faces]
    loops = loop_polygons([loop for face, _ in faces for loop in face.loops], _CHORD_ERROR)
    owner = [index for index, (face, _) in enumerate(faces) for _ in face.loops]
    shapes = shapely.polygons(shapely.get_exterior_ring(loops), indices=owner) if faces else loops
    parts, tabbed = np.array(shapes, object), np.array([tabs for _, tabs in faces], bool)
    pockets = {
        x.step.operation: x
        for x in toolpaths
        if not x.step.operation.cuts_out and x.step.depth >= -underside
    }
    walls = [face.wall for x in pockets.values() for face in x.faces]
    if not (faces and walls):
        return parts, tabbed
    holes = shapely.buffer(loop_polygons(walls, _CHORD_ERROR), 2 * _CHORD_ERROR, quad_segs=1)
    tree = shapely.STRtree(holes)
    for index, part in enumerate(parts):
        near = holes[tree.query(part)]
        near = near[~shapely.covers(near, part)]  # a part may lie in the waste of another
        if len(near):
            parts[index] = part.buffer(0).difference(shapely.union_all(near))
    pieces, of_part = shapely.get_parts(parts, return_index=True)
    return pieces, tabbed[of_part]
