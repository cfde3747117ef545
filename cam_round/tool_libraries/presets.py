"""Which material a preset is for, and whether its values can be right."""

from __future__ import annotations

import math
import re

from cam_round.job.cutting.materials import MATERIALS
from cam_round.job.cutting.plausible import impossible_chip
from cam_round.tool_libraries.model import LibraryTool, Preset

# Each material has the words that name it, best first. Later words name a wider class.
_WORDS = {
    "stainless": ("stainless",),
    "steel": (r"(?<!stainless )steel",),
    "aluminium": ("alumin",),
    "brass": ("brass",),
    "carbon-fibre": ("carbon.?fib",),
    "fr4": ("fr.?4|pcb|g10",),
    "acrylic": ("acrylic|pmma", "plastic"),
    "hdpe": ("hdpe", "plastic"),
    "pom": (r"\bpom\b|acetal|delrin", "plastic"),
    "foam": ("foam",),
    "mdf": ("mdf", r"\bwood"),
    "plywood": ("plywood", "hard.?wood", r"\bwood"),
    "hardwood": ("hard.?wood", r"\bwood"),
    "softwood": ("soft.?wood", r"\bwood"),
}
_OVERSPEED = 3.0  # times the usual surface speed, which is beyond the boldest chart
_FASTEST_SPINDLE = 100_000  # rpm
_DEEPEST_STEP = 5.0  # diameters


def preset_for(tool: LibraryTool, material: str | None) -> Preset | None:
    """Return the preset whose name gives the material, or with no material the only preset."""
    if material is None:
        return tool.presets[0] if len(tool.presets) == 1 else None
    matches = (
        preset
        for words in _WORDS[material]
        for preset in tool.presets
        if re.search(words, preset.name, re.IGNORECASE)
    )
    return next(matches, None)


def why_implausible(tool: LibraryTool, preset: Preset) -> str | None:
    """Return what cannot be right in a preset, or None if it is plausible."""
    rpm, feed = preset.rpm, max(preset.feed or 0, preset.plunge_feed or 0)
    if rpm and not 1 <= rpm <= _FASTEST_SPINDLE:
        return f"no spindle turns at {rpm:g} rpm"
    if rpm and not tool.pitch:
        if chip := impossible_chip(tool.diameter, tool.flutes or 2, feed, rpm):
            return f"each tooth would take {chip:.2f} mm"
        named = (name for name, words in _WORDS.items() if re.search(words[0], preset.name.lower()))
        material = MATERIALS[next(named, "softwood")]
        speed = math.pi * tool.diameter * rpm / 1000
        if not material.family.is_soft and speed > _OVERSPEED * material.surface_speed:
            usual = f"{material.surface_speed:g} is usual in {material.name}"
            return f"the edge would run at {speed:.0f} m/min, where {usual}"
    if tool.kind == "endmill":
        if (preset.step_down or 0) > (tool.flute_length or _DEEPEST_STEP * tool.diameter):
            return f"its step-down of {preset.step_down:g} mm is more than the flutes can cut"
        if (preset.stepover or 0) > tool.diameter:
            return f"its stepover of {preset.stepover:g} mm is wider than the tool"
    return None
