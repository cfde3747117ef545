"""This module writes a commented config file to start from, with an operation for each layer."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from cam_round.drawing.layers import LayerChoice, is_remark
from cam_round.inspection.describe import layer_rows, size_of
from cam_round.inspection.survey import LayerFacts, Survey
from cam_round.job.by_layer.names import is_understood
from cam_round.job.by_layer.operations import is_same_diameter
from cam_round.job.materials import built_in_name
from cam_round.job.operations import Selection
from cam_round.job.read_options import SINGLE_LINE
from cam_round.job.settings import Settings
from cam_round.text import printable, trimmed

_COMMON_TOOLS = (6.0, 4.0, 3.0, 2.0)  # mm of diameter
_OF_A_PART = ("outline", "cut", "inside")
_THROUGH_HOLES = ("hole", None, True)
_ORDER = ("engrave", "hole", "pocket")


def starter_config(survey: Survey, given: Collection[str], tool: float | None) -> str:
    """Return the text of the config file.

    No depth is guessed: an operation that lacks one is commented out and marked FILL IN. `given`
    names the settings that the user set, and `tool` is the diameter of the user's tool, if any.
    """
    settings = survey.settings
    choice = LayerChoice({}, [Selection(settings.layers, settings.skip_layers)])
    shown = [
        layer
        for layer in survey.layers
        if not layer.hidden and layer.name.casefold() != "defpoints"
    ]
    wanted = [
        layer
        for layer in shown
        if choice.takers(layer.name) and (settings.layers or not is_remark(layer.name))
    ]
    parts = [
        layer
        for layer in wanted
        if layer.meaning and layer.meaning.kind in _OF_A_PART and is_understood(layer.meaning)
    ]
    if not any(layer.meaning and layer.meaning.kind != "inside" for layer in parts):
        parts += [layer for layer in wanted if layer.loops and not layer.meaning]
    if parts:  # round holes that go through nest in the parts like any others
        parts += [
            layer
            for layer in wanted
            if layer.loops and layer.meaning and layer.meaning[:3] == _THROUGH_HOLES
        ]
    named = [layer.meaning.depth for layer in parts if layer.meaning and layer.meaning.depth]
    thickness = settings.thickness or max(named, default=None)
    diameter = tool or _common_tool(wanted, parts)
    # Inside cuts that stop short are no holes in the part.
    through = [
        layer
        for layer in parts
        if not (layer.meaning and layer.meaning.depth) or layer.meaning.depth == max(named)
    ]
    lines = [*_heading(survey), *_job_settings(survey, given, diameter, bool(tool), thickness)]
    if skipped := [layer.name for layer in shown if layer not in wanted]:
        lines += ["", "# Not to be cut.", f"skip-layer = {_quoted(skipped)}"]
    for layer in sorted((layer for layer in wanted if layer not in through), key=_cutting_order):
        lines += ["", *_layer_comment(layer), *_operations(layer, diameter, thickness)]
    if through:
        lines += ["", *(line for layer in through for line in _layer_comment(layer))]
        if not all(layer.meaning for layer in through):
            lines += _comment(
                'CHECK: this cuts parts out. For pockets, write cut = "pocket", clear = true '
                "and a depth, and no tabs. A layer of another depth needs an operation of its own."
            )
        lines += _operation([layer.name for layer in through], "part", "tabs = 4")
    return "\n".join(lines) + "\n"


def _heading(survey: Survey) -> Iterator[str]:
    yield from _comment(f"A start for {survey.path.name}: {size_of(survey)}. Lengths are mm.")
    yield from _comment("Go through each FILL IN and CHECK, and look at --preview before cutting.")
    for notice in filter(None, (survey.refusal, *survey.warnings)):
        yield "#"
        yield from _comment(f"Read without this file: {notice.message}")
    yield "version = 1"


def _job_settings(
    survey: Survey, given: Collection[str], diameter: float, is_given: bool, thickness: float | None
) -> Iterator[str]:
    settings = survey.settings
    yield ""
    yield f"tool-diameter = {_number(diameter)}" + "  # CHECK: your cutter" * (not is_given)
    if thickness:
        yield f"thickness = {_number(thickness)}  # of the stock"
    else:
        yield "# FILL IN the stock's thickness and take the # off, or give --thickness."
        yield "# thickness = 18"
    if material := built_in_name(settings.material or ""):
        yield f'material = "{material}"  # which chooses the feeds and speeds that are not given'
    for key in ("feed", "rpm"):
        if material and key not in given:
            continue
        yield f"{key} = {_number(getattr(settings, key))}" + "  # CHECK for your material" * (
            key not in given
        )
    yield f'post = "{settings.post}"  # the control that runs the program'
    yield 'tight-spots = "slow"  # also cut where the tool fits but cannot turn'
    codes = {notice.code for notice in filter(None, (survey.refusal, *survey.warnings))}
    yield from _size_and_font(survey.settings)
    if settings.drawing_units:
        yield f'drawing-units = "{settings.drawing_units}"'
    elif "units-assumed" in codes and not survey.units.may_be_inches:
        yield "# FILL IN how many of the drawing's pixels make an inch."
        yield "# dpi = 96"
    elif codes & {"units-assumed", "unlikely-units"}:
        yield '# FILL IN what the numbers of the drawing are: "mm", "cm", "m" or "in".'
        is_inches = "unlikely-units" in codes and survey.units.name == "mm"
        is_inches &= survey.overruled_units in (None, "mm")
        yield f'# drawing-units = "{"in" if is_inches else "mm"}"'
    if "possible-frame" in codes and "frame" not in given:
        yield "# CHECK: if the outermost rectangle is the sheet or the page, take the # off."
        yield '# frame = "skip"'
    for key in ("frame", "overlaps", "gap"):
        if key in given:
            yield f"{key} = {json.dumps(getattr(settings, key))}"


def _size_and_font(settings: Settings) -> Iterator[str]:
    if settings.dpi:
        yield f"dpi = {settings.dpi!r}"
    if settings.scale:
        yield f"scale = {settings.scale!r}"
    if settings.width:
        yield f"width = {_number(settings.width)}"
    if font := settings.font:  # A whole path holds wherever the config file is written.
        path = font if font == SINGLE_LINE else Path(font).absolute().as_posix()
        yield f"font = {json.dumps(path, ensure_ascii=False)}"


def _operations(layer: LayerFacts, diameter: float, thickness: float | None) -> Iterator[str]:
    meaning = layer.meaning
    kind = (
        meaning.kind
        if meaning
        else "pocket"
        if layer.loops
        else "engrave"
        if layer.lines
        else "hole"
    )
    depth = [f"depth = {_number(meaning.depth)}"] if meaning and meaning.depth else []
    if meaning and meaning.through:  # drilling goes through by itself, but a pocket must be told
        depth = [f"depth = {_number(thickness)}"] if thickness else []
    drilled = sum(count for size, count in layer.holes if is_same_diameter(size, diameter))
    cuts = []
    if kind == "engrave":
        cuts.append(("engrave", depth))
    elif kind == "hole" and (drilled or not layer.loops):
        cuts.append(("drill", depth))
    if kind in ("outline", "cut"):
        cuts.append(("part", depth))
    elif kind != "engrave" and len(layer.loops) > drilled * (kind == "hole"):
        cuts.append(("pocket", [*depth, *["clear = true"] * (kind != "inside")]))
    is_other_size = (
        meaning and meaning.diameter and not is_same_diameter(meaning.diameter, diameter)
    )
    for cut, keys in cuts:
        if cut == "drill" and is_other_size:
            yield "# FILL IN a drill of this size under [tools], and take the # off these lines."
            yield from (
                f"# {line}" for line in _operation([layer.name], cut, *keys, 'tool = "drill"')
            )
        elif depth or (cut == "drill" and meaning and meaning.through):
            yield from _operation([layer.name], cut, *keys)
        else:
            yield "# FILL IN the depth and take the # off these lines. Until then it is not cut."
            yield from (f"# {line}" for line in _operation([layer.name], cut, "depth = 3", *keys))


def _operation(layers: Sequence[str], cut: str, *keys: str) -> list[str]:
    return ["[[operations]]", f"layer = {_quoted(layers)}", f'cut = "{cut}"', *keys]


def _common_tool(layers: Sequence[LayerFacts], parts: Sequence[LayerFacts]) -> float:
    reaches = ((layer.outside if layer in parts else None) or layer.inside for layer in layers)
    largest = min((reach.diameter for reach in reaches if reach), default=_COMMON_TOOLS[0])
    return next((size for size in _COMMON_TOOLS if size <= largest), _COMMON_TOOLS[-2])


def _cutting_order(layer: LayerFacts) -> tuple[int, float]:
    kind, depth = layer.meaning[:2] if layer.meaning else ("", None)
    return _ORDER.index(kind) if kind in _ORDER else len(_ORDER), depth or 0.0


def _layer_comment(layer: LayerFacts) -> list[str]:
    rows = layer_rows(layer, "mm")
    facts = (
        f"{label} {value}".strip() for label, value in rows if label not in ("size", "--by-layer")
    )
    return _comment(f"Layer {layer.name!r} {'; '.join(facts)}.")


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), 96, break_on_hyphens=False)]


def _number(value: float) -> str:
    return trimmed(value, 6)


def _quoted(names: Sequence[str]) -> str:
    """Return the names as a TOML array. JSON's syntax serves, once DEL is escaped too."""
    return json.dumps(list(names), ensure_ascii=False).replace("\x7f", "\\u007f")
