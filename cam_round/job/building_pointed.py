"""How carvings, inlays and chamfers are built from the merged options of one cut."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cam_round.job.building import build_milling, cutting_data, selection_of
from cam_round.job.operations import (
    Carve,
    Carving,
    Chamfer,
    Chamfering,
    Drill,
    Inlay,
    Milling,
    Operation,
    Pocket,
    WallFoot,
    is_companion,
)
from cam_round.job.options.declaration import Unset
from cam_round.job.options.merge import MergedCut
from cam_round.job.options.pointed import check_chamfer, inlay_depth
from cam_round.job.tools import CuttingData

_FLOOR_ROUND_PLUG = 0.5  # mm, at the least, so that the tool has room to pass all round
_EASIER_TURN = 1.01  # times the tool's tightest corner, so that an inlay's corners are no ties


def build_carve(cut: MergedCut, name: str) -> list[Pocket | Carve]:
    """Return a carving, after the pocket in which an end mill clears its floor, if there is one."""
    options, tool = cut.options, cut.tool
    has_depth = not isinstance(options.depth, Unset)
    depth = inlay_depth(options) if has_depth else tool.tip
    outline_depth = options.depth if options.inlay == "plug" else 0.0
    foot = WallFoot(tool.rise, outline_depth)
    inlay = None
    if options.inlay != "none":
        wall = (depth - outline_depth) / tool.rise + tool.tip_radius
        inlay = Inlay(options.inlay, 2 * wall + _FLOOR_ROUND_PLUG)
    floor = None
    if cut.floor:
        name = name or "V-carve"
        pocket = build_milling(Pocket, cut.floor, f"{name}, floor")
        assert isinstance(pocket, Pocket)
        floor = replace(pocket, depth=depth, through=False, inlay=inlay, wall_foot=foot)
    carve = Carve(
        name=name,
        selection=selection_of(options, "loops"),
        depth=depth,
        steps=(Carving(name=name, tool=tool, cutting=_plunging(cut)),),
        outline_depth=outline_depth,
        inlay=inlay,
        floor=floor,
    )
    return [floor, carve] if floor else [carve]


def as_inlay(pocket: Milling, cut: MergedCut) -> Milling:
    """Return a pocket as one half of an inlay with upright walls, if its cut asks for that."""
    options = cut.options
    if options.inlay == "none":
        return pocket
    assert isinstance(pocket, Pocket)
    first, last = pocket.steps[0], pocket.steps[-1]
    margin = 2 * (first.clearance + first.turn_radius) + _FLOOR_ROUND_PLUG
    # Stock that --leave keeps on both halves' walls does not change their common outline.
    corner = _EASIER_TURN * (last.tool.radius + last.turn_radius + max(last.wall.leave, 0.0))
    return replace(pocket, depth=inlay_depth(options), inlay=Inlay(options.inlay, margin, corner))


def build_chamfer(cut: MergedCut, operation: Milling | Drill) -> Chamfer:
    """Return the chamfer of all edges of an operation. `cut` holds the V-bit's options."""
    name = f"{operation.name}, chamfer" if operation.name else "Chamfer"
    assert cut.options.chamfer
    return Chamfer(
        name=name,
        selection=operation.selection,
        depth=operation.depth,
        steps=(Chamfering(name=name, tool=cut.tool, cutting=_plunging(cut)),),
        width=cut.options.chamfer,
        edges_of=(operation,),
    )


def build_marked_chamfer(cut: MergedCut, name: str, others: Sequence[Operation]) -> Chamfer:
    """Return the chamfer of the edges along which a layer's lines run. The depth is its width."""
    check_chamfer(cut.options.depth, cut.tool)
    edges_of = [x for x in others if isinstance(x, Milling | Drill) and not is_companion(x)]
    return Chamfer(
        name=name,
        selection=selection_of(cut.options, "lines"),
        depth=max((operation.depth for operation in edges_of), default=cut.options.depth),
        steps=(Chamfering(name=name, tool=cut.tool, cutting=_plunging(cut)),),
        width=cut.options.depth,
        edges_of=tuple(edges_of),
    )


def _plunging(cut: MergedCut) -> CuttingData:
    """Return a V-bit's cutting data. It cuts down to its point, so it needs no ramp."""
    return replace(cutting_data(cut.first_run()), ramp_angle=None)
