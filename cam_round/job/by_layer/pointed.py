"""The layers that call for a V-bit: VCARVE and CHAMFER. They count only if the job has one."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.by_layer.numbers import lengths_by_role
from cam_round.job.labels import default_name
from cam_round.job.options.job_options import JobOptions
from cam_round.job.options.toolbox import Toolbox

_WORD = re.compile(r"(?<![A-Z])(?:(V[ _-]?CARV(?:E|ING))|CHAMFERS?)(?![A-Z])")
_ANGLE = re.compile(r"\d+(?:\.\d+)?[ _-]?(?:DEG(?:REES?)?|°)")
_DENIAL = re.compile(r"(?<![A-Z])NOT?(?![A-Z])")
_LEADING_NUMBER = re.compile(r"^\d+[ _.-]+(?=V|CH)")


class PointedLayer(NamedTuple):
    """This is what the name of a layer for a V-bit says."""

    kind: Literal["vcarve", "chamfer"]
    length: float | None  # the depth of a carving's floor, or the width of a chamfer


def pointed_layer(name: str, scale: float = 1.0) -> PointedLayer | None:
    """Return what a name says, or None if it asks for no V-bit or its number is in doubt."""
    text = _LEADING_NUMBER.sub("", name.strip().upper())
    found = _WORD.search(text)
    if not found or is_not_to_cut(name) or _DENIAL.search(text):
        return None
    text = _ANGLE.sub("", text)
    lengths = lengths_by_role(text, scale, _WORD)
    given = lengths["depth"] or lengths["plain"]
    if len(given) > 1 or (not given and re.search(r"\d", text)):
        return None
    return PointedLayer("vcarve" if found[1] else "chamfer", given[0] or None if given else None)


def v_bit_for_layers(job: JobOptions) -> dict[str, str] | None:
    """Return the keys that give an operation the job's V-bit, or None if it has none."""
    names = [tool.name for tool in Toolbox(job.tools).v_bits]
    if job.tool in names or (job.tool_angle and not job.tool):
        return {}
    return {"tool": names[0]} if names else None


def pointed_operations(
    layers: Iterable[str], scale: float, job: JobOptions
) -> list[dict[str, Any]]:
    """Return the operations for those of some layers that call for the job's V-bit.

    A chamfer is written as engraving along its lines, with its width as the depth.
    """
    if (v_bit := v_bit_for_layers(job)) is None:
        return []
    tables: list[dict[str, Any]] = []
    for layer in layers:
        match pointed_layer(layer, scale):
            case PointedLayer("vcarve", depth):
                own: dict[str, Any] = {"name": default_name("Vcarve", (layer,)), "cut": "vcarve"}
                tables.append(own | {"layers": (layer,), "depth": depth} | v_bit)
            case PointedLayer("chamfer", width) if width or job.chamfer:
                own = {"name": default_name("Chamfer", (layer,)), "cut": "engrave"}
                own |= {"layers": (layer,), "depth": width or job.chamfer}
                own |= {"marks_edges": "own width" if width else "job's width"}
                tables.append(own | ({"tool": job.chamfer_tool} if job.chamfer_tool else v_bit))
    return tables
