"""Slots and holes that are the tool's size within --tolerance, a little over or under.

A drawing saved with four decimals makes an exact fit a matter of chance, and can change it along
one slot. Such places are found with a slightly smaller tool, and then cut as near to their middle
as can be. The wall pass and every roomier tight spot stay exact.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from cam_round.geometry.arrays import path_line
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.path import Path, is_closed, path_box, path_length
from cam_round.geometry.region import Region, complement, components, region_area
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import NEAR_FIT_SHARE, TIGHT_MARGIN
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.reach.areas import Area
from cam_round.reach.centre_region import EasedRegions, Reach
from cam_round.reach.contacts import WallContacts
from cam_round.reach.tight_spots import tight_pieces

_MOST_SLACK = 0.0513  # of the clearance, however coarse the tolerance
_OVERCUTS = (0.031, 0.21, 0.53)  # of the slack; the least that gets through a place is taken
_THIN = 1.4  # slacks: the middle of a wider loop would leave a film that counts as leftover
_SHORTFALL = 1 / 30  # tool radii by which an exact path may end sooner, as in any pointed end


# The target and the planner ask the same question, so an answer is kept while its reach is in use.
_IN_USE: WeakKeyDictionary[Reach, dict[tuple[bool, float], Reach]] = WeakKeyDictionary()


def with_near_fits(area: Area, reached: Reach, clearance: float, tolerance: float) -> Reach:
    """Return the reach with tight paths through all that the tool fits within the tolerance."""
    known = _IN_USE.setdefault(reached, {})
    key = (bool(area.outlines), tolerance)
    if key not in known:
        known[key] = _with_ties_decided(area, reached, clearance, tolerance)
    return known[key]


def _with_ties_decided(area: Area, reached: Reach, clearance: float, tolerance: float) -> Reach:
    slack = min(tolerance * NEAR_FIT_SHARE, clearance * _MOST_SLACK)
    try:
        return _with_near_fits(area, reached, clearance, slack)
    except GeometryError:  # a gap that misses by just the slack is a tie
        return _with_near_fits(area, reached, clearance, slack * 0.987)


def _with_near_fits(area: Area, reached: Reach, clearance: float, slack: float) -> Reach:
    with local_frame(area.region) as origin:
        region, exact = moved_region(area.region, -origin), moved_region(reached.tight, -origin)
        rounded = moved_region(reached.rounded, -origin)
        loose = inward_offset(region, clearance - slack)
        grown = outward_offset(reached.eased.turning, slack + TIGHT_MARGIN, region_area(region) < 0)
        shapes = components(wound_region([*loose, *complement(grown)]))
        tight = set(tight_pieces(tuple(shape.wall for shape in shapes), grown, clearance, True))
        pieces = [shape.loops for shape in shapes if shape.islands or shape.wall in tight]
        if pieces and area.outlines and len(region) > 1:
            # A cut between two parts would free one that the shared outline's tabs do not hold.
            walls = WallContacts(region)
            pieces = [piece for piece in pieces if not _separates(piece, walls, clearance)]
        paths = _best_paths(pieces, exact, rounded, clearance, slack) if pieces else exact
    return replace(
        reached,
        tight=moved_region(tuple(_centred(path, slack) for path in paths), origin),
        eased=EasedRegions(loose, reached.eased.turning, clearance - slack, origin),
    )


def _separates(piece: Region, walls: WallContacts, clearance: float) -> bool:
    touched = (walls.nearest(segment.midpoint, clearance) for loop in piece for segment in loop)
    return len({contact.loop for contact in touched if contact}) > 1


def _best_paths(
    pieces: Sequence[Region], exact: Region, rounded: Region, clearance: float, slack: float
) -> Region:
    """Return the exact paths where they get through a piece, and new paths in place of the rest."""
    exact_lines = shapely.STRtree(_lines(exact, slack))
    wall_lines = shapely.STRtree(_lines(rounded, slack))
    shortfall = max(clearance * _SHORTFALL, 3 * slack)
    replaced: set[int] = set()
    paths: list[Path] = []
    for piece in pieces:
        outline = shapely.segmentize(shapely.MultiLineString(_lines(piece, slack)), shortfall)
        probes = np.asarray(shapely.points(shapely.get_coordinates(outline)))
        probes = np.delete(probes, wall_lines.query(probes, "dwithin", shortfall)[0])
        covered, own = exact_lines.query(probes, "dwithin", shortfall)
        if len(set(covered.tolist())) == len(probes):
            continue
        for loops in _narrowed(piece, slack):
            lines = shapely.MultiLineString(_lines(loops, slack))
            shapely.prepare(lines)
            if len(loops) == len(piece) and shapely.dwithin(lines, probes, 3 * slack).all():
                break
        paths += _without_twin(loops, slack)
        done = shapely.buffer(lines, shortfall)
        replaced.update(i for i in set(own.tolist()) if done.covers(exact_lines.geometries[i]))
    return (*(path for index, path in enumerate(exact) if index not in replaced), *paths)


def _narrowed(piece: Region, slack: float) -> Iterator[Region]:
    for share in _OVERCUTS:
        yield inward_offset(piece, slack * (1 - share), False)
    yield piece


def _without_twin(loops: Region, slack: float) -> Region:
    """Return one lap in place of the two sides of a ring groove."""
    if len(loops) == 2:
        one, other = _lines(loops, slack)
        if one.buffer(2 * slack).covers(other) and other.buffer(2 * slack).covers(one):
            return (max(loops, key=path_length),)
    return loops


def _lines(paths: Region, slack: float) -> list[shapely.LineString]:
    return [path_line(path, slack / 4) for path in paths]


def _centred(path: Path, slack: float) -> Path:
    """Return the middle of a loop with next to no width, which is a point or a centre line."""
    if not is_closed(path):
        return path
    width = _THIN * slack
    left, bottom, right, top = path_box(path)
    if max(right - left, top - bottom) < width:
        centre = complex(left + right, bottom + top) / 2
        return (Segment.line(centre, centre),)
    sides = [segment for segment in path if segment.length > 2 * width]
    half = len(sides) // 2
    for tip in range(half if len(sides) % 2 == 0 else 0):
        ring = sides[tip:] + sides[:tip]
        if all(_lie_together(ring[i], ring[-1 - i], width) for i in range(half)):
            line = [_between(ring[i], ring[-1 - i]) for i in range(half)]
            joined = all(abs(a.end - b.start) < width for a, b in itertools.pairwise(line))
            if joined and 2 * path_length(line) > path_length(path) - 4 * width:
                ends = [segment.start for segment in line[1:]] + [line[-1].end]
                pairs = zip(line, ends, strict=True)
                return tuple(
                    Segment.from_bulge(segment.start, end, segment.bulge) for segment, end in pairs
                )
    return path


def _lie_together(out: Segment, back: Segment, width: float) -> bool:
    gaps = out.start - back.end, out.midpoint - back.midpoint, out.end - back.start
    return max(map(abs, gaps)) < width


def _between(out: Segment, back: Segment) -> Segment:
    start, end = (out.start + back.end) / 2, (out.end + back.start) / 2
    return Segment.from_bulge(start, end, (out.bulge - back.bulge) / 2)
