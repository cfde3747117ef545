"""To add a feature, write a file here whose `FEATURE` is a `Feature`, and name it in this list."""

from __future__ import annotations

from importlib import import_module

from tools.fuzz.parts.feature import Feature

_NAMES = (
    "windows",
    "adjoining_pockets",
    "reliefs",
    "spot_drills",
    "spring_passes",
    "v_bits",
    "verifying",
    "svg_drawings",
    "setups",
    "fits",
    "nests",
    "feeds",
)
FEATURES: dict[str, Feature] = {
    name: import_module(f"{__name__}.{name}").FEATURE for name in _NAMES
}
