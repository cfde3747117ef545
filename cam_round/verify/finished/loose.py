"""The pieces that nothing joins to the clamped stock once a program has cut through it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.arrays import Indices, SegmentArrays, Shapes, as_xy, loop_polygons
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import MillingStep, Step
from cam_round.stock.cuts import Cuts
from cam_round.target.model import MilledTarget, Target
from cam_round.text import area_text, counted
from cam_round.verify.moves import failure

_WEAKEST_NECK = 0.9  # mm, or of a narrower tab's width: a thinner strip holds nothing
_FILM = 0.02  # mm of floor that holds nothing
_CHORD_ERROR = 0.01  # mm
_OVERLAP_ERROR = 0.05  # mm; with _OVERLAP_SHARE of the radius, the error of the polygons
_OVERLAP_SHARE = 0.01
_MOST_OF_A_SLUG = 0.8  # A smaller piece is a lobe that was too small for a tab of its own.
_LONGEST_RUN = 200  # chords; a long line that crosses itself is slow to widen


@dataclass(frozen=True)
class LoosePiece:
    """A piece that the cutter can throw."""

    kind: Literal["part", "slug"]
    area: float
    position: complex  # a point inside it
    shape: BaseGeometry
    wanted_tabs: bool  # it holds a part for which tabs were asked


def loose_pieces(cuts: Cuts, steps: Sequence[Step], target: Target) -> tuple[LoosePiece, ...]:
    """Return the loose pieces, parts first and then the largest. No tool may cut on a loose part.

    Without a thickness, the stock is as thick as the operations that go through are deep.
    """
    depths = [step.depth for step in steps if step.through]
    if not (depths or (target.hollows and target.thickness)):
        return ()
    underside = _Underside(cuts, steps, target, _FILM - (target.thickness or min(depths)))
    pieces = underside.loose_before(len(steps))
    if any(piece.kind == "part" for piece in pieces):
        for index in range(1, len(steps)):
            if steps[index - 1].operation.cuts_out or underside.has_freed:
                underside.refuse_work_on_loose_parts(index)
    return tuple(sorted(pieces, key=lambda piece: (piece.kind, -round(piece.area, 1))))


def check_slugs(pieces: Sequence[LoosePiece], target: Target) -> None:
    """Refuse a slug that comes loose whole, although `--slugs` asked to hold or to clear it."""
    slugs = shapely.STRtree([piece.shape for piece in pieces if piece.kind == "slug"])
    for own in target.milled if len(slugs) else ():
        if not own.operation.through or own.operation.slugs == "leave":
            continue
        # An island makes waste of its own, which is not a slug.
        for hole in (
            area.region for area in own.areas if len(area.region) == 1 and not area.outlines
        ):
            shape = as_valid_polygons(hole, _CHORD_ERROR)
            for slug in slugs.geometries[slugs.query(shape, "contains")]:
                whole = shape.buffer(-2 * own.operation.steps[0].tool.radius).area
                if slug.area > _MOST_OF_A_SLUG * whole:
                    at = complex(*slug.point_on_surface().coords[0])
                    raise failure("a slug that is neither held nor cleared", at)


def slug_warnings(pieces: Sequence[LoosePiece], target: Target) -> Iterator[Notice]:
    """Warn of waste that comes loose beside a part in a hole, where `--slugs` does not apply."""
    slugs = [piece for piece in pieces if piece.kind == "slug"]
    for own in target.milled if slugs else ():
        if not own.operation.through or own.operation.slugs == "leave":
            continue
        for hole in (area.region for area in own.areas if area.outlines and area.nesting):
            shape = as_valid_polygons(hole, _CHORD_ERROR)
            for slug in [slug for slug in slugs if shape.contains(slug.shape)][:1]:
                message = (
                    f"the waste at {place(slug.position)} comes loose, since --slugs does not "
                    "apply to a hole that holds a part. Hold it down, or clear it as a pocket."
                )
                yield Notice("slug-beside-part", message, slug.position)


def check_undivided(cuts: Cuts, steps: Sequence[Step], target: Target, slack: float) -> None:
    """Refuse reliefs that cut a part into more pieces than it was drawn in."""
    relieving = [
        (index, step)
        for index, step in enumerate(steps)
        if isinstance(step, MillingStep) and step.through and step.operation.relief != "none"
    ]
    if not relieving:
        return
    underside = _FILM - (target.thickness or min(step.depth for _, step in relieving))
    parts, program = _parts(target.milled, underside)[0], cuts.program
    tree, bites = shapely.STRtree(parts), defaultdict[int, list[BaseGeometry]](list)
    for index, step in relieving:
        low = (program.step == index) & (np.minimum(program.start_z, program.end_z) <= underside)
        lines = _lines(program.below(np.flatnonzero(low), underside))
        reach = max(step.tool.radius - slack - 2 * _CHORD_ERROR, step.tool.radius / 2)
        for line, part in tree.query(lines, "dwithin", reach).T.tolist():
            bites[part].append(lines[line].buffer(reach))
    chip = min(step.tool.radius for _, step in relieving) ** 2
    for part, shapes in bites.items():
        pieces = shapely.get_parts(parts[part].buffer(0).difference(shapely.union_all(shapes)))
        if len(pieces := pieces[shapely.area(pieces) > chip]) > 1:
            at = complex(*pieces[shapely.area(pieces).argmin()].point_on_surface().coords[0])
            raise failure("a piece that reliefs cut off its part", at)


def loose_warnings(pieces: Sequence[LoosePiece]) -> Iterator[Notice]:
    """Warn of each loose piece that tabs were to hold."""
    for piece in (piece for piece in pieces if piece.wanted_tabs):
        message = (
            f"the part at {place(piece.position)} comes loose although tabs were asked for. Leave "
            "more room round it, change --tabs or --tab-width, or hold it down another way."
        )
        yield Notice("part-comes-loose", message, piece.position)


def loose_notes(pieces: Sequence[LoosePiece]) -> Iterator[Notice]:
    """Give one note for all the loose slugs."""
    if slugs := [piece for piece in pieces if piece.kind == "slug"]:
        message = (
            f"{counted(len(slugs), 'slug')} of waste will come loose beside the cutter; the "
            f"largest is {area_text(slugs[0].area)}, at {place(slugs[0].position)}. In holes, "
            "--slugs auto clears the small ones and tabs the large."
        )
        yield Notice("slug-comes-loose", message, slugs[0].position)


class _Underside:
    """The underside of the stock. Each gap is widened by half a neck, which parts weak necks."""

    def __init__(self, cuts: Cuts, steps: Sequence[Step], target: Target, underside: float) -> None:
        self.cuts, self.steps, self.target, self.underside = cuts, steps, target, underside
        operations = (own.operation for own in target.milled)
        widths = [x.tabs.width for x in operations if x.tabs.count or x.slugs in ("tab", "auto")]
        self.margin = _WEAKEST_NECK * min([1.0, *widths]) / 2
        self.gaps = [
            np.append(self._gaps(index), self._gaps_over_hollows(index))
            for index in range(len(steps))
        ]
        self.has_freed = False
        self.parts, self.tabbed = _parts(target.milled, underside)

    def loose_before(self, step: int) -> list[LoosePiece]:
        """Return the pieces that are loose when a step starts."""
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
        found = [self._piece("slug", slug, False) for slug in cores[slugs]]
        core, part = core[free], part[free]
        # The lobes of one loose part are one piece, named by the first of them.
        first = np.full(len(self.parts), len(cores))
        np.minimum.at(first, part, core)
        owner = np.full(len(cores), len(cores))
        np.minimum.at(owner, core, first[part])
        tabbed = set(owner[core[self.tabbed[part]]].tolist())
        for first_core in np.unique(owner[core]).tolist():
            lobes = shapely.MultiPolygon(list(cores[owner == first_core]))
            found.append(self._piece("part", lobes, first_core in tabbed))
        return found

    def refuse_work_on_loose_parts(self, index: int) -> None:
        """Raise CamroundError if a step's tool overlaps a part that is loose before it."""
        parts = [piece for piece in self.loose_before(index) if piece.kind == "part"]
        if not parts:
            return
        self.has_freed, step = True, self.steps[index]
        lines = _lines(self.cuts.program.below(self._moves(index, 0.0), 0.0))
        reach = step.tool.radius * (1 - _OVERLAP_SHARE) - _OVERLAP_ERROR
        hit = shapely.STRtree(lines).query([part.shape for part in parts], "dwithin", reach)[0]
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
        """Return one move for each track on which a step reaches a height, in cutting order."""
        program, visits = self.cuts.program, self.cuts.visits
        low = np.minimum(program.start_z[visits], program.end_z[visits]) <= height
        own = np.flatnonzero(low & (program.step[visits] == index))
        return np.sort(visits[own[np.diff(self.cuts.track[own], prepend=-1) > 0]])

    def _gaps_over_hollows(self, index: int) -> Shapes:
        """Return where a step cuts down to a place whose stock is missing from below."""
        tool, gaps = self.steps[index].tool, []
        for shape, hollow_height in self.target.hollows:
            if math.isinf(hollow_height) and not self.steps[index].through:
                continue  # A shallow cut that runs off the stock leaves what is under it held.
            height = min(self.underside + hollow_height, -_FILM) - tool.tip
            lines = _lines(self.cuts.program.below(self._moves(index, height), height))
            near = lines[shapely.STRtree(lines).query(shape, "dwithin", tool.radius)]
            cut = shapely.union_all(shapely.buffer(near, tool.radius))
            if len(near) and (opened := cut.intersection(shape)).area:
                gaps.append(opened.buffer(self.margin))
        return np.array(gaps, object)

    def _gaps(self, index: int) -> Shapes:
        step, tool = self.steps[index], self.steps[index].tool
        own = self.target.of[step.operation]
        height = self.underside - tool.tip
        plan = self.cuts.program.below(self._moves(index, height), height)
        floors = []
        if (
            isinstance(own, MilledTarget)
            and isinstance(step, MillingStep)
            and len(plan.length)
            and any(own.floors(step))
        ):
            # The self-check has shown that these are bare, so the cuts in them add nothing.
            loops = tuple(loop for floor in own.floors(step) for loop in floor)
            floors.append(as_valid_polygons(loops, _CHORD_ERROR))
            shapely.prepare(floors[0])
            inside = (shapely.contains_xy(floors[0], at.real, at.imag) for at in plan[:2])
            plan = plan.take(~np.logical_and(*inside))
        shapes = shapely.simplify([*_lines(plan), *floors], _CHORD_ERROR, preserve_topology=False)
        return np.asarray(shapely.buffer(shapes, tool.radius + self.margin), object)


def _lines(plan: SegmentArrays) -> Shapes:
    """Return each unbroken run of segments as a line of chords."""
    if not len(plan.length):
        return np.empty(0, object)
    starts, which = plan.divided(plan.chord_counts(_CHORD_ERROR))
    ends = np.where(np.diff(which, append=-1) == 0, np.roll(starts, -1), plan.end[which])
    heads = np.abs(starts - np.roll(ends, 1)) > 1e-9
    heads[::_LONGEST_RUN] = True
    run, firsts = np.cumsum(heads) - 1, np.flatnonzero(heads)
    points, owner = np.insert(ends, firsts, starts[firsts]), np.insert(run, firsts, run[firsts])
    return np.asarray(shapely.linestrings(as_xy(points), indices=owner))


def _parts(milled: Sequence[MilledTarget], underside: float) -> tuple[Shapes, np.ndarray]:
    """Return the polygon of each part, and whether tabs were asked for it.

    What a pocket cuts through is no longer of the part, and may divide it into several.
    """
    profiles = [own for own in milled if own.operation.cuts_out]
    faces = [(face, own.operation.tabs.count > 0) for own in profiles for face in own.fitted]
    loops = loop_polygons([loop for face, _ in faces for loop in face.loops], _CHORD_ERROR)
    owner = [index for index, (face, _) in enumerate(faces) for _ in face.loops]
    shapes = shapely.polygons(shapely.get_exterior_ring(loops), indices=owner) if faces else loops
    parts, tabbed = np.array(shapes, object), np.array([tabs for _, tabs in faces], bool)
    pockets = [own for own in milled if own not in profiles and own.operation.depth >= -underside]
    walls = [face.wall for own in pockets for face in own.fitted]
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
