"""Build the summary's rows about the material, the router's dial and the load."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.report.entries import Json
from cam_round.report.loads import pace_text
from cam_round.text import length_text


def load_lists(part: Json) -> Iterator[tuple[str, list[str]]]:
    """Yield each label with its items. There are none in a job without a material."""
    settings = part["settings"]
    if not settings["material"]:
        return
    on = f"{settings['material']} on {settings['machine']}"
    is_planned = "verification" not in part  # A stored program has its own speeds.
    yield (
        "Material",
        [on, "chosen values are starting values: listen to the first cut" * is_planned],
    )
    entries = [entry for entry in part["operations"] if entry["load"]]
    if not entries:
        return
    yield "Dial", _dials(entries) * is_planned
    loads = [entry["load"] for entry in entries]
    chip = max(loads, key=lambda load: load["chip_mm"] / load["chip_limit_mm"])
    thickest, allowed = (
        length_text(chip[key], settings["units"]) for key in ("chip_mm", "chip_limit_mm")
    )
    power, force = (max(load[key] for load in loads) for key in ("power_w", "force_n"))
    peaks = [
        f"peak chip {thickest} of {allowed}",
        f"power {power:.0f} of {chip['power_limit_w']:g} W",
        f"force {force:.0f} of {chip['force_limit_n']:g} N",
    ]
    yield "Load", peaks
    yield "Pace", _paces(part["operations"]) * is_planned


def _dials(entries: Sequence[Json]) -> list[str]:
    tools: dict[str, dict[str, None]] = {}
    for entry in entries:
        if dial := entry["load"]["dial"]:
            setting = f"{dial:g} for {entry['feeds']['rpm']:.0f} rpm"
            tools.setdefault(setting, {})[f"T{entry['tool']['number']}"] = None
    return [
        f"{dial} ({' '.join(used)})" if len(tools) > 1 else dial for dial, used in tools.items()
    ]


def _paces(entries: Sequence[Json]) -> list[str]:
    numbers: dict[str, list[str]] = {}
    for number, entry in enumerate(entries, 1):
        if entry["load"]:
            numbers.setdefault(pace_text(entry["load"]), []).append(str(number))
    if len(numbers) == 1:
        return [f"set by {pace}" for pace in numbers]
    return [
        item
        for pace, (first, *others) in numbers.items()
        for item in (f"set by {pace} in operation{'s' * bool(others)} {first}", *others)
    ]
