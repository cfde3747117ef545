"""A commented config file to start from, with an operation for each layer."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Collection, Iterator, Sequence

from cam_round.drawing.layers import LayerChoice, is_remark
from cam_round.inspection.describe import layer_rows, size_of
from cam_round.inspection.survey import LayerFacts, Survey
from cam_round.job.operations import Selection
from cam_round.job.options.by_layer import is_understood
from cam_round.text import printable, trimmed

_COMMON_TOOLS = (6.0, 4.0, 3.0, 2.0)  # mm of diameter
_SAME_SIZE = 0.02  # mm of diameter
_OF_A_PART = ("outline", "cut", "inside")
_THROUGH_HOLES = ("hole", None, True)
_ORDER = ("engrave", "hole", "pocket")


def starter_config(survey: Survey, given: Collection[str], tool: float | None) -> str:
    """No depth is guessed: what lacks one is a comment marked FILL IN.

    `given` are the fields of the settings that the user set, and `tool` is a diameter.
    """
    settings = survey.settings
    choice = LayerChoice({}, [Selection(settings.layers, settings.skip_layers)])
    shown = [x for x in survey.layers if not x.hidden and x.name.casefold() != "defpoints"]
    wanted = [
        x for x in shown if choice.takers(x.name) and (settings.layers or not is_remark(x.name))
    ]
    parts = [
        x for x in wanted if x.meaning and x.meaning.kind in _OF_A_PART and is_understood(x.meaning)
    ]
    if not any(x.meaning and x.meaning.kind != "inside" for x in parts):
        parts += [x for x in wanted if x.loops and not x.meaning]
    if parts:  # round holes that go through nest in the parts like any others
        parts += [x for x in wanted if x.loops and x.meaning and x.meaning[:3] == _THROUGH_HOLES]
    named = [x.meaning.depth for x in parts if x.meaning and x.meaning.depth]
    thickness = settings.thickness or max(named, default=None)
    diameter = tool or _common_tool(wanted, parts)
    # Inside cuts that stop short are no holes in the part.
    through = [
        x for x in parts if not (x.meaning and x.meaning.depth) or x.meaning.depth == max(named)
    ]
    lines = [*_heading(survey), *_top(survey, given, diameter, bool(tool), thickness)]
    if skipped := [x.name for x in shown if x not in wanted]:
        lines += ["", "# Not to be cut.", f"skip-layer = {_quoted(skipped)}"]
    for layer in sorted((x for x in wanted if x not in through), key=_rank):
        lines += ["", *_about(layer), *_operations(layer, diameter, thickness)]
    if through:
        lines += ["", *(line for layer in through for line in _about(layer))]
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


def _top(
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
    for key in ("feed", "rpm"):
        yield f"{key} = {_number(getattr(settings, key))}" + "  # CHECK for your material" * (
            key not in given
        )
    yield f'post = "{settings.post}"  # the control that runs the program'
    yield 'tight-spots = "slow"  # also cut where the tool fits but cannot turn'
    codes = {notice.code for notice in filter(None, (survey.refusal, *survey.warnings))}
    if survey.units.source == "option":
        yield f'drawing-units = "{survey.units.name}"'
    elif codes & {"units-assumed", "unlikely-units"}:
        yield '# FILL IN what the numbers of the drawing are: "mm", "cm", "m" or "in".'
        is_inches = "unlikely-units" in codes and survey.units.name == "mm"
        yield f'# drawing-units = "{"in" if is_inches else "mm"}"'
    if "possible-frame" in codes and "frame" not in given:
        yield "# CHECK: if the outermost rectangle is the sheet or the page, take the # off."
        yield '# frame = "skip"'
    for key in ("frame", "overlaps", "gap"):
        if key in given:
            yield f"{key} = {json.dumps(getattr(settings, key))}"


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
    drilled = sum(count for size, count in layer.holes if abs(size - diameter) <= _SAME_SIZE)
    cuts = []
    if kind == "engrave":
        cuts.append(("engrave", depth))
    elif kind == "hole" and (drilled or not layer.loops):
        cuts.append(("drill", depth))
    if kind in ("outline", "cut"):
        cuts.append(("part", depth))
    elif kind != "engrave" and len(layer.loops) > drilled * (kind == "hole"):
        cuts.append(("pocket", [*depth, *["clear = true"] * (kind != "inside")]))
    is_other_size = meaning and meaning.diameter and abs(meaning.diameter - diameter) > _SAME_SIZE
    for cut, keys in cuts:
        if cut == "drill" and is_other_size:
            yield "# FILL IN a drill of this size under [tools], and take the # off these lines."
            yield from (f"# {x}" for x in _operation([layer.name], cut, *keys, 'tool = "drill"'))
        elif depth or (cut == "drill" and meaning and meaning.through):
            yield from _operation([layer.name], cut, *keys)
        else:
            yield "# FILL IN the depth and take the # off these lines. Until then it is not cut."
            yield from (f"# {x}" for x in _operation([layer.name], cut, "depth = 3", *keys))


def _operation(layers: Sequence[str], cut: str, *keys: str) -> list[str]:
    return ["[[operations]]", f"layer = {_quoted(layers)}", f'cut = "{cut}"', *keys]


def _common_tool(layers: Sequence[LayerFacts], parts: Sequence[LayerFacts]) -> float:
    reaches = ((x.outside if x in parts else None) or x.inside for x in layers)
    largest = min((reach.diameter for reach in reaches if reach), default=_COMMON_TOOLS[0])
    return next((size for size in _COMMON_TOOLS if size <= largest), _COMMON_TOOLS[-2])


def _rank(layer: LayerFacts) -> tuple[int, float]:
    kind, depth = layer.meaning[:2] if layer.meaning else ("", None)
    return _ORDER.index(kind) if kind in _ORDER else len(_ORDER), depth or 0.0


def _about(layer: LayerFacts) -> list[str]:
    rows = layer_rows(layer, "mm")
    facts = (f"{a} {b}".strip() for a, b in rows if a not in ("size", "--by-layer"))
    return _comment(f"Layer {layer.name!r} {'; '.join(facts)}.")


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), 96, break_on_hyphens=False)]


def _number(value: float) -> str:
    return trimmed(value, 6)


def _quoted(names: Sequence[str]) -> str:
    """JSON's strings are TOML's, but for one control character."""
    return json.dumps(list(names), ensure_ascii=False).replace("\x7f", "\\u007f")
