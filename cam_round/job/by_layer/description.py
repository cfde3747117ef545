"""How messages describe what a layer's name calls for."""

from __future__ import annotations

from cam_round.job.by_layer.names import LayerKind, is_not_to_cut, is_on_other_face, meaning_of
from cam_round.job.by_layer.pointed import pointed_layer
from cam_round.text import length_text

_NOUNS: dict[LayerKind, str] = {
    "engrave": "lines to engrave",
    "hole": "holes",
    "pocket": "pockets",
    "inside": "inside cuts",
    "cut": "outlines and the holes in them",
    "outline": "outlines",
}


def describe_layer(name: str, scale: float = 1.0, units: str = "mm") -> str:
    """Return in words what --by-layer makes of a layer. `scale` is as for `meaning_of`."""
    meaning = meaning_of(name, scale)
    if is_on_other_face(name):
        return "for the other face of the stock"
    if not meaning and (pointed := pointed_layer(name, scale)):
        what = "shapes to V-carve" if pointed.kind == "vcarve" else "edges to chamfer"
        return f"{what}, if the job has a V-bit"
    if not meaning:
        return "not to be cut" if is_not_to_cut(name) else "not understood"
    what = _NOUNS[meaning.kind]
    if meaning.diameter:
        what += f" of {length_text(meaning.diameter, units)}"
    if meaning.depth:
        return f"{what}, {length_text(meaning.depth, units)} deep"
    return f"{what}, through" if meaning.through else f"{what}, but no clear depth"
