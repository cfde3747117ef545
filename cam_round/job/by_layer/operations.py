"""The operations that the names of a drawing's layers call for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from cam_round.errors import CamroundError
from cam_round.job.by_layer.names import LayerKind, LayerMeaning
from cam_round.job.by_layer.pointed import pointed_operations, v_bit_for_layers
from cam_round.job.labels import default_name
from cam_round.job.options.declaration import Unset
from cam_round.job.options.groups.operation import CutKind
from cam_round.job.options.job_options import JobOptions
from cam_round.job.options.toolbox import Toolbox

_ORDER: tuple[LayerKind, ...] = ("engrave", "hole", "pocket", "inside", "cut", "outline")
_DIAMETER_TOLERANCE = 0.02  # mm


class LayerOperation(TypedDict):
    """This is an operation as a user would have written it in the config file."""

    name: str
    cut: CutKind
    layers: tuple[str, ...]
    depth: float
    thickness: NotRequired[float | None]
    clear: NotRequired[bool]
    tool: NotRequired[str]


def with_by_layer_defaults(job: JobOptions) -> JobOptions:
    """Return the job's options with the defaults that differ under --by-layer, if that is on."""
    if not job.by_layer:
        return job
    return replace(
        job,
        tight_spots="slow" if _is_default(job.tight_spots) else job.tight_spots,
        slugs="auto" if _is_default(job.slugs) else job.slugs,
        frame="skip" if _is_default(job.frame) else job.frame,
    )


def is_same_diameter(named: float, tool_diameter: float) -> bool:
    """Return whether a tool makes holes of the diameter that a layer's name gives."""
    return abs(named - tool_diameter) <= _DIAMETER_TOLERANCE


def possible_operations(job: JobOptions) -> list[Mapping[str, Any]]:
    """Return one operation of each kind, so that the options can be checked without a drawing."""
    depth = job.thickness or 2 * (job.tab_height or 1.0)
    kinds = _ORDER[:1] if v_bit_for_layers(job) == {} else _ORDER  # A V-bit cuts no upright wall.
    usual = operations_for({kind: LayerMeaning(kind, depth) for kind in kinds}, job, {})
    return [*usual, *pointed_operations(["VCARVE"], 1.0, job)]


def operations_for(
    meanings: Mapping[str, LayerMeaning], job: JobOptions, joined: Mapping[str, str]
) -> list[LayerOperation]:
    """Return the operations for some layers, in cutting order.

    The order is engraving, holes, pockets from shallow to deep, inside cuts and then outlines.
    Outlines of one depth are one operation, so that they nest. `joined` maps a layer of inside cuts
    to the layer of a part that lies in its waste, and the two are then cut as one operation.
    """
    depths = {layer: _depth(layer, meaning, job) for layer, meaning in meanings.items()}
    outlines: dict[float, list[str]] = {}
    for layer, meaning in meanings.items():
        if meaning.kind in ("outline", "cut") or layer in joined:
            outlines.setdefault(depths[joined.get(layer, layer)], []).append(layer)
    thickness = job.thickness or max(outlines, default=None)
    operations: list[LayerOperation] = []
    for layer in sorted(
        meanings, key=lambda name: (_ORDER.index(meanings[name].kind), depths[name], name)
    ):
        if not any(layer in layers for layers in outlines.values()):
            for operation in _inner_operations(
                layer, meanings[layer], depths[layer], job, thickness
            ):
                operation["thickness"] = thickness
                operations.append(operation)
    operations.sort(key=lambda table: (table["cut"] != "engrave", table["cut"] != "drill"))
    for depth, layers in sorted(outlines.items()):
        cut_out = _operation("Cut out", "part", tuple(layers), depth)
        cut_out["clear"] = False
        operations.append(cut_out)
    return operations


def _inner_operations(
    layer: str, meaning: LayerMeaning, depth: float, job: JobOptions, thickness: float | None
) -> Iterator[LayerOperation]:
    """Yield the operations of a layer that is no outline. Holes may be drilled or milled."""
    if meaning.kind == "engrave":
        yield _operation("Engrave", "engrave", (layer,), depth)
        return
    if meaning.kind == "hole":
        drill = _operation("Drill", "drill", (layer,), depth)
        # Without a named drill of the holes' size, the job's tool plunges.
        if names := list(_drills_of_size(meaning.diameter or 0, job)):
            drill["tool"] = names[0]
        yield drill
    verb = {"hole": "Mill", "pocket": "Pocket", "inside": "Cut"}[meaning.kind]
    pocket = _operation(verb, "pocket", (layer,), depth)
    # The waste in a hole that goes through is a slug. In any other, it would stay standing.
    stays = meaning.kind == "hole" and not _leaves_a_slug(meaning, depth, job, thickness)
    pocket["clear"] = meaning.kind == "pocket" or stays
    yield pocket


def _leaves_a_slug(
    meaning: LayerMeaning, depth: float, job: JobOptions, thickness: float | None
) -> bool:
    """Return whether a milled hole is known to go through.

    `thickness` may be only the outlines' depth, so a hole that names a depth is not held to it.
    """
    stock = thickness if meaning.through else job.thickness
    return replace(job, depth=depth, thickness=stock).goes_through if stock else meaning.through


def _operation(verb: str, cut: CutKind, layers: tuple[str, ...], depth: float) -> LayerOperation:
    return LayerOperation(name=default_name(verb, layers), cut=cut, layers=layers, depth=depth)


def _drills_of_size(diameter: float, job: JobOptions) -> Iterator[str]:
    for drill in Toolbox(job.tools).drills:
        if is_same_diameter(diameter, 2 * drill.radius):
            yield drill.name


def _depth(layer: str, meaning: LayerMeaning, job: JobOptions) -> float:
    given = None if _is_default(job.depth) else job.depth
    if depth := meaning.depth or given or job.thickness:
        return float(depth)
    raise CamroundError(
        "missing-depth",
        f"the layer {layer!r} is to be cut through, and its name gives no depth. Give --thickness.",
    )


def _is_default(value: object) -> bool:
    return isinstance(value, Unset)
