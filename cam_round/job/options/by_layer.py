"""The operations that the names of a drawing's layers call for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cam_round.errors import CamroundError
from cam_round.job.labels import default_name
from cam_round.job.layer_names import LayerKind, LayerMeaning, is_not_to_cut, meaning_of
from cam_round.job.options.declaration import Unset, Values
from cam_round.text import length_text

_DEFAULTS = {"tight_spots": "slow", "slugs": "auto", "frame": "skip"}
_ORDER: tuple[LayerKind, ...] = ("engrave", "hole", "pocket", "inside", "cut", "outline")
_VERBS = {
    "engrave": "lines to engrave",
    "hole": "holes",
    "pocket": "pockets",
    "inside": "inside cuts",
    "cut": "outlines and the holes in them",
    "outline": "outlines",
}
_SAME_SIZE = 0.02  # mm of diameter


def with_defaults(job: Values) -> Values:
    """The job's values, with the defaults that differ under --by-layer."""
    if not job["by_layer"]:
        return job
    return job | {key: word for key, word in _DEFAULTS.items() if isinstance(job[key], Unset)}


def is_understood(meaning: LayerMeaning | None) -> bool:
    """Whether a name gives both a kind of cut and a depth."""
    return bool(meaning and (meaning.depth or meaning.through))


def understood(name: str, scale: float = 1.0, units: str = "mm") -> str:
    """What --by-layer makes of a layer, in words. `scale` is as for `meaning_of`."""
    meaning = meaning_of(name, scale)
    if not meaning:
        return "not to be cut" if is_not_to_cut(name) else "not understood"
    what = _VERBS[meaning.kind]
    if meaning.diameter:
        what += f" of {length_text(meaning.diameter, units)}"
    if meaning.depth:
        return f"{what}, {length_text(meaning.depth, units)} deep"
    return f"{what}, through" if meaning.through else f"{what}, but no clear depth"


def possible_operations(job: Values) -> list[Values]:
    """One operation of each kind, so that the options can be checked without a drawing."""
    depth = job["thickness"] or 2 * (job["tab_height"] or 1.0)
    return operations_for({kind: LayerMeaning(kind, depth) for kind in _ORDER}, job, {})


def operations_for(
    meanings: Mapping[str, LayerMeaning], job: Values, joined: Mapping[str, str]
) -> list[Values]:
    """In cutting order: engraving, holes, pockets from shallow to deep, inside cuts, outlines.

    Outlines of one depth are one operation, so that they nest. `joined` adds to it each layer of
    inside cuts that has a part of that outline's layer in its waste.
    """
    depths = {name: _depth(name, meaning, job) for name, meaning in meanings.items()}
    outlines: dict[float, list[str]] = {}
    for name, meaning in meanings.items():
        if meaning.kind in ("outline", "cut") or name in joined:
            outlines.setdefault(depths[joined.get(name, name)], []).append(name)
    thickness = job["thickness"] or max(outlines, default=None)
    operations: list[Values] = []
    for name in sorted(meanings, key=lambda x: (_ORDER.index(meanings[x].kind), depths[x], x)):
        if not any(name in names for names in outlines.values()):
            common = {"layers": (name,), "depth": depths[name], "thickness": thickness}
            operations += [common | own for own in _inner(name, meanings[name], depths[name], job)]
    operations.sort(key=lambda each: (each["cut"] != "engrave", each["cut"] != "drill"))
    for depth, names in sorted(outlines.items()):
        name = default_name("Cut out", names)
        part = {"name": name, "cut": "part", "layers": tuple(names), "depth": depth}
        operations.append(part | {"clear": False})
    return operations


def _inner(name: str, meaning: LayerMeaning, depth: float, job: Values) -> Iterator[Values]:
    if meaning.kind == "engrave":
        yield {"name": default_name("Engrave", [name]), "cut": "engrave"}
        return
    if meaning.kind == "hole":
        yield {"name": default_name("Drill", [name]), "cut": "drill", **_drill_for(meaning, job)}
    # The waste in a hole that goes through is a slug. In any other, it would stay standing.
    is_blind = not meaning.through and depth < (job["thickness"] or float("inf"))
    clear = meaning.kind == "pocket" or (meaning.kind == "hole" and is_blind)
    verb = {"hole": "Mill", "pocket": "Pocket", "inside": "Cut"}[meaning.kind]
    yield {"name": default_name(verb, [name]), "cut": "pocket", "clear": clear}


def _drill_for(meaning: LayerMeaning, job: Values) -> Values:
    """A named drill of the holes' size. Without one, the job's tool plunges."""
    for name, tool in job["tools"].items():
        is_drill = tool.get("kind") == "drill"
        if is_drill and abs(2 * tool["tool_radius"] - (meaning.diameter or 0)) <= _SAME_SIZE:
            return {"tool": name}
    return {}


def _depth(name: str, meaning: LayerMeaning, job: Values) -> float:
    given = None if isinstance(job["depth"], Unset) else job["depth"]
    if depth := meaning.depth or given or job["thickness"]:
        return float(depth)
    raise CamroundError(
        "missing-depth",
        f"the layer {name!r} is to be cut through, and its name gives no depth. Give --thickness.",
    )
