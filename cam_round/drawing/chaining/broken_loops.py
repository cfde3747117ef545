"""This module judges the lines that did not close.

A loop that seems to be broken is refused, and all other open lines share one warning.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.drawing.chaining.common_lines import reject_common_lines
from cam_round.drawing.chaining.enclosures import (
    LARGER_THAN_LETTERS,
    reject_ambiguous_branches,
    reject_untrimmed,
)
from cam_round.drawing.chaining.graph import (
    Chain,
    blocks_and_bridges,
    end_point,
    faces,
    joined,
    leaving,
    merged,
    node_of,
)
from cam_round.drawing.chaining.repair import loose_ends, may_pair
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.model import DrawingError, DrawnPath
from cam_round.drawing.proximity import lie_along, pair_nearest
from cam_round.errors import place
from cam_round.geometry.path import Path, path_length, signed_area
from cam_round.geometry.segment import Segment, angle_between, dot
from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.read_options import ReadOptions
from cam_round.text import counted

# How much may be missing from a broken loop, as a share of what is drawn of it.
_MISSING_LONG_SIDE = 0.9  # where the gap is square or tangent to both ends, so plainly a side
_MISSING_SIDE = 0.5  # a side of an equilateral triangle
_MISSING_PIECES = 0.2  # several gaps, or a lone arc: the three-quarter circle of a thread is 0.3
_MISSING_ELSEWHERE = 0.1  # on a layer of markings, where the C and U of an engraving belong
_MISSING_BEFORE_TAIL = 0.02  # where the line runs on past the place at which it nearly closes

# Which gaps --gap is advised for.
_ALWAYS_A_GAP, _WIDEST_GAP = 1.0, 5.0  # mm
_GAP_SHARE = 0.03  # of the loop's length

_FEW = 4  # open chains: more on a layer with no loops are markings
_MARKINGS = re.compile(
    "grav|etch|score|text|letter|note|anno|dim|lead|cent|mark|bend|fold|hatch", re.IGNORECASE
)
_SHARP = -0.7  # cosine of the turn at a tip of 45 degrees
_SQUARE = 0.01  # radians
_WIDER_THAN_GAPS = 0.6  # area over gap times length; two parallel lines come to 0.5


class _Break(NamedTuple):
    gap: float  # the widest in its loop
    position: complex
    sources: tuple[int, ...]
    length: float  # of the loop


def check_open_chains(
    chains: Sequence[Chain],
    loops: Sequence[DrawnPath],
    options: ReadOptions,
    log: EntityLog,
    engraved: Collection[str] = (),
) -> None:
    """Raise DrawingError if open chains may be part of an outline, and otherwise warn of them.

    Chains on `engraved` layers are refused only if they very nearly close, and get no warning.
    """
    chains = _significant(chains, loops, options.tolerance, log)
    if not chains:
        return
    sources = {source for chain in chains for source in chain.sources}
    log.skip(sources, Reason.OPEN)
    drawn = {log.layers[source] for loop in loops for source in loop.sources}
    remarks = {
        layer
        for layer in {log.layers[source] for source in sources} - drawn
        if loops and is_not_to_cut(layer)
    }
    suspects = [
        chain
        for chain in chains
        if any(log.layers[source] not in remarks for source in chain.sources)
    ]
    _refuse_outlines(suspects, loops, engraved, options, log)
    chains = [chain for chain in chains if log.layers[chain.sources[0]] not in engraved]
    if not chains:
        return
    sources = {source for chain in chains for source in chain.sources}
    position = max(chains, key=lambda chain: path_length(chain.path)).path[0].start
    log.warn(
        "open-geometry",
        f"ignored {counted(len(chains), 'open chain')} (entities: {len(sources):,}) on "
        f"{log.layers_of(sources)}; the longest ends at {place(position)}. Only closed loops "
        "are cut.",
        position,
    )


def _refuse_outlines(
    chains: Sequence[Chain],
    loops: Sequence[DrawnPath],
    engraved: Collection[str],
    options: ReadOptions,
    log: EntityLog,
) -> None:
    if not chains:
        return
    layers = _outline_layers(chains, loops, log)
    sources = (
        source for chain in chains for source in chain.sources if log.layers[source] not in engraved
    )
    cut = {source for source in sources if not loops or log.layers[source] in layers}
    tailed = [found for found in _loops_with_tails(chains, options) if found.gap > options.gap]
    known = {source for found in tailed for source in found.sources}
    others = (found for found in _broken_loops(chains, cut, options) if found.gap > options.gap)
    if breaks := [*tailed, *(found for found in others if not known.issuperset(found.sources))]:
        raise _refusal(breaks, loops, options, log)
    chains = [chain for chain in chains if log.layers[chain.sources[0]] not in engraved]
    if options.overlaps != "union":
        reject_ambiguous_branches(chains, loops, max(options.gap, options.tolerance), log)
        reject_common_lines(chains, loops, log)
    on_cut = [chain for chain in chains if not cut.isdisjoint(chain.sources)]
    reject_untrimmed(on_cut, loops, options.tolerance, log)


def _significant(
    chains: Sequence[Chain], loops: Sequence[DrawnPath], tolerance: float, log: EntityLog
) -> list[Chain]:
    """Return the chains without those that are shorter than the tolerance or lie on a loop."""
    walls = [segment for loop in loops for segment in loop.path] if chains else []
    doubles = lie_along([chain.path for chain in chains], walls, tolerance)
    kept = []
    for chain, is_double in zip(chains, doubles, strict=True):
        if is_double:
            log.skip(chain.sources, Reason.DUPLICATE)
        else:
            kept.append(chain)
    return [chain for chain in merged(kept) if path_length(chain.path) > tolerance]


def _outline_layers(
    chains: Sequence[Chain], loops: Sequence[DrawnPath], log: EntityLog
) -> set[str]:
    """Return the layers that have loops, or so few chains that these may be one outline."""
    counts = Counter(log.layers[chain.sources[0]] for chain in chains)
    sparse = {
        name for name, count in counts.items() if count <= _FEW and not _MARKINGS.search(name)
    }
    return sparse | {log.layers[source] for loop in loops for source in loop.sources}


def _broken_loops(chains: Sequence[Chain], cut: set[int], options: ReadOptions) -> Iterator[_Break]:
    """Join the loose ends as an ever larger --gap would, and yield the loops that seem broken."""
    loose = loose_ends(chains)
    points = np.array([end_point(chains, end) for end in loose], complex)
    limit = _MISSING_LONG_SIDE * sum(path_length(chain.path) for chain in chains)
    if len(points):
        limit = min(limit, 2 * float(np.abs(points - points[0]).max()))
    gaps = []
    for i, j in pair_nearest(points, limit, may_pair(chains, loose)):
        line = Segment.line(complex(points[i]), complex(points[j]))
        gaps.append(Chain((line,), node_of(chains, loose[i]), node_of(chains, loose[j]), ()))
    for block in blocks_and_bridges([*chains, *gaps])[0]:
        walk = [leaving(block, end) for end in faces(block)[0]]
        missing = [chain.path[0] for chain in walk if not chain.sources]
        loop = joined(walk)
        if missing and _looks_closed(loop, missing, not cut.isdisjoint(loop.sources), options):
            widest = max(missing, key=lambda line: line.length)
            yield _Break(widest.length, widest.midpoint, loop.sources, path_length(loop.path))


def _looks_closed(loop: Chain, missing: list[Segment], on_cut: bool, options: ReadOptions) -> bool:
    gaps = [line.length for line in missing]
    drawn, area = path_length(loop.path) - sum(gaps), abs(signed_area(loop.path))
    if area <= options.tolerance * drawn:
        return False
    if len(gaps) > 1 and area <= _WIDER_THAN_GAPS * max(gaps) * drawn:
        return False
    if not on_cut:
        return sum(gaps) <= _MISSING_ELSEWHERE * drawn
    if len(gaps) > 1:
        return sum(gaps) <= _MISSING_PIECES * drawn
    at = loop.path.index(missing[0])
    rest = loop.path[at + 1 :] + loop.path[:at]
    return gaps[0] <= _missing_share_allowed(rest, loop.path[at], area) * drawn


def _missing_share_allowed(drawn: Path, gap: Segment, area: float) -> float:
    """Return the share of its length that a single chain may lack and still be a broken loop.

    The share is smaller where the shape could well be something else, such as an arc or an arrow.
    """
    bends = {round(segment.curvature, 6) for segment in drawn}
    if len(bends) == 1 and any(bends):
        return _MISSING_PIECES
    if len(drawn) == 2 and not any(bends):  # an arrowhead or a V, unless large and blunt
        is_blunt = dot(drawn[0].tangent, drawn[1].tangent) > _SHARP
        return _MISSING_SIDE if is_blunt and area >= LARGER_THAN_LETTERS else 0.0
    turns = (
        angle_between(drawn[-1].end_tangent, gap.tangent),
        angle_between(gap.tangent, drawn[0].tangent),
    )
    fits = any(
        max(abs(turn - right) for turn in turns) < _SQUARE
        for right in (0, math.pi / 2, -math.pi / 2)
    )
    return _MISSING_LONG_SIDE if fits and area >= LARGER_THAN_LETTERS else _MISSING_SIDE


def _loops_with_tails(chains: Sequence[Chain], options: ReadOptions) -> Iterator[_Break]:
    """Yield the broken loops in which a line runs on from the break, and so hides a loose end."""
    for end in loose_ends(chains):
        if len(chains[end // 2].path) < 3:
            continue
        chain = leaving(chains, end)
        tip = chain.path[0].start
        apart = np.abs(np.array([segment.end for segment in chain.path]) - tip)
        share = apart / np.cumsum([segment.length for segment in chain.path])
        last = int(share.argmin())
        if share[last] <= _MISSING_BEFORE_TAIL:
            line = Segment.line(chain.path[last].end, tip)
            loop = (*chain.path[: last + 1], line)
            if abs(signed_area(loop)) > max(options.tolerance, line.length) * path_length(loop):
                yield _Break(line.length, line.midpoint, chain.sources, path_length(loop))


def _refusal(
    breaks: list[_Break], loops: Sequence[DrawnPath], options: ReadOptions, log: EntityLog
) -> DrawingError:
    widest = max(breaks, key=lambda found: found.gap)
    layers = log.layers_of(source for found in breaks for source in found.sources)
    count = len({min(found.sources) for found in breaks})
    needed = _rounded_up(widest.gap)
    option = f"--gap {needed:g}{'' if options.units == 'mm' else 'mm'}"
    if count == 1:
        what, them = f"a loop on {layers} is not closed: it has a gap of", "it"
    else:
        what, them = f"{count:,} loops on {layers} are not closed: the widest gap is", "them"
    # A --gap joins every loose end within it, so one of the size of a part would join parts.
    is_small = widest.gap <= max(_ALWAYS_A_GAP, min(_WIDEST_GAP, _GAP_SHARE * widest.length))
    broken = {log.layers[source] for found in breaks for source in found.sources}
    has_others = any(log.layers[source] not in broken for loop in loops for source in loop.sources)
    remedy = "leave the layer out" if has_others else f"move {them} to a layer and leave that out"
    return DrawingError(
        "open-loop",
        f"{what} {widest.gap:.3g} mm at {place(widest.position)}. Close {them} in the drawing"
        f"{f' or with {option}' if is_small else ''}; if not meant to be cut, {remedy} with "
        "--skip-layer.",
        widest.position,
    )


def _rounded_up(gap: float) -> float:
    """Round a gap up to two significant figures."""
    step: float = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return math.ceil(gap / step * (1 - 1e-10)) * step
