"""The terminal and the HTML page both show this table, which has a row for each part of a batch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from cam_round.report.entries import Json
from cam_round.text import area_text, counted, duration_text, length_text

HEADINGS = ("Part", "Result", "Leftover", "Time", "Output")
PAGE_HEADINGS = (*HEADINGS[:2], "Tool", "Depth", "Feed", "rpm", *HEADINGS[2:])


def overview_row(part: Json) -> tuple[str, ...]:
    """Return the cells under HEADINGS for one part's report entry. They are not yet escaped."""
    if part["error"]:
        return name_of(part), result_of(part), "", "", ""
    return (
        name_of(part),
        result_of(part),
        area_text(part["leftover_area_mm2"]),
        duration_text(part["simulation"]["machine_seconds"]),
        ", ".join(part["outputs"]),
    )


def page_row(part: Json) -> tuple[str, ...]:
    """Return the cells under PAGE_HEADINGS. Their cutting data lets a wrong override be seen."""
    name, result, *figures = overview_row(part)
    return name, result, *_cutting_data(part), *figures


def _cutting_data(part: Json) -> tuple[str, ...]:
    """Return the diameters, depths, feeds and speeds, each value once and in cutting order."""
    cut = [] if part["error"] else [entry for entry in part["operations"] if not entry["skipped"]]
    if not cut:
        return "", "", "", ""
    units = part["settings"]["units"]
    tools, feeds = [entry["tool"] for entry in cut], [entry["feeds"] for entry in cut]

    def listed(values: Iterable[str], unit: str = "") -> str:
        return ", ".join(dict.fromkeys(value.removesuffix(f" {units}") for value in values)) + unit

    return (
        listed((length_text(2 * tool["radius_mm"], units) for tool in tools), f" {units}"),
        listed((length_text(entry["depth"], units) for entry in cut), f" {units}"),
        listed(
            (feed_text(rates["feed"] or rates["plunge_feed"], units) for rates in feeds),
            f" {units}/min",
        ),
        listed(f"{rates['rpm']:.0f}" for rates in feeds),
    )


def feed_text(mm_per_minute: float, units: str) -> str:
    """Format a feed in these units a minute, without the name of the units."""
    return length_text(mm_per_minute, units, 1).removesuffix(f" {units}")


def result_of(part: Json) -> str:
    """Say in a few words how a part ended: with an error, with failed gates, or ok."""
    if part["error"]:
        return f"failed: {part['error']['code']}"
    if part["failed_gates"]:
        return "gate: " + ", ".join(dict.fromkeys(gate["code"] for gate in part["failed_gates"]))
    return f"ok, {counted(len(part['warnings']), 'warning')}" if part["warnings"] else "ok"


def tone_of(part: Json) -> Literal["good", "warning", "bad"]:
    """Return the tone in which to colour a part's result."""
    if part["error"] or part["failed_gates"]:
        return "bad"
    return "warning" if part["warnings"] else "good"


def totals(parts: Sequence[Json]) -> str:
    """Say how many parts there are, and how many ended in each way."""
    counts = Counter(
        "failed" if part["error"] else "failed a gate" if part["failed_gates"] else "ok"
        for part in parts
    )
    kinds = (f"{counts[kind]} {kind}" for kind in ("ok", "failed a gate", "failed") if counts[kind])
    what = counted(len(parts), "part")
    if nested := sum(len(part["nest"]["parts"]) for part in parts if "nest" in part):
        what = f"{counted(nested, 'part')} on {counted(len(parts), 'sheet')}"
    return f"{what}, {', '.join(kinds)}"


def name_of(part: Json) -> str:
    """Return a part's drawing, with its sheet if it is one of several."""
    sheet = part["settings"]["sheet"]
    return f"{part['input']}, sheet {sheet}" if isinstance(sheet, int) else str(part["input"])


def time_text(operation: Json) -> str:
    """Return an operation's time, or why it takes none."""
    if operation["written"]:
        return duration_text(operation["time"])
    return "no work" if operation["skipped"] else "left out"


def share_text(part: Json) -> str | None:
    """Describe what --start-at and --stop-after have chosen, unless that is the whole plan."""
    plan = [operation for operation in part["operations"] if not operation["skipped"]]
    numbers = [number for number, operation in enumerate(plan, 1) if operation["written"]]
    if len(numbers) in (0, len(plan)):
        return None
    chosen = f"s {numbers[0]} to {numbers[-1]}" if numbers[1:] else f" {numbers[0]}"
    time = duration_text(sum(plan[number - 1]["time"] for number in numbers))
    return f"only operation{chosen} of {len(plan)}, about {time}"
