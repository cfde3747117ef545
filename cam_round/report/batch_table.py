"""A batch at a glance, as the terminal and the HTML page both show it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from cam_round.report.entries import Json
from cam_round.text import area_text, counted, duration_text, length_text

HEADINGS = ("Part", "Result", "Leftover", "Time", "Output")
PAGE_HEADINGS = (*HEADINGS[:2], "Tool", "Depth", "Feed", "rpm", *HEADINGS[2:])


def overview_row(part: Json) -> tuple[str, ...]:
    """The cells under HEADINGS for one part's report entry. They are not yet escaped."""
    if part["error"]:
        return part["input"], result_of(part), "", "", ""
    return (
        part["input"],
        result_of(part),
        area_text(part["leftover_area_mm2"]),
        duration_text(part["simulation"]["machine_seconds"]),
        ", ".join(part["outputs"]),
    )


def page_row(part: Json) -> tuple[str, ...]:
    """The cells under PAGE_HEADINGS: with the cutting data, so that a wrong override is seen."""
    name, result, *figures = overview_row(part)
    return name, result, *_cutting_data(part), *figures


def _cutting_data(part: Json) -> tuple[str, ...]:
    """Each different value once, in cutting order."""
    cut = [] if part["error"] else [each for each in part["operations"] if not each["skipped"]]
    if not cut:
        return "", "", "", ""
    units, tools, feeds = (
        part["settings"]["units"],
        [x["tool"] for x in cut],
        [x["feeds"] for x in cut],
    )

    def listed(values: Iterable[str], unit: str = "") -> str:
        return ", ".join(dict.fromkeys(x.removesuffix(f" {units}") for x in values)) + unit

    return (
        listed((length_text(2 * x["radius_mm"], units) for x in tools), f" {units}"),
        listed((length_text(x["depth"], units) for x in cut), f" {units}"),
        listed((feed_text(x["feed"] or x["plunge_feed"], units) for x in feeds), f" {units}/min"),
        listed(f"{x['rpm']:.0f}" for x in feeds),
    )


def feed_text(mm_per_minute: float, units: str) -> str:
    """A feed in these units a minute, without their name."""
    return length_text(mm_per_minute, units, 1).removesuffix(f" {units}")


def result_of(part: Json) -> str:
    """How a part ended, in a few words: its error, its failed gates, or ok."""
    if part["error"]:
        return f"failed: {part['error']['code']}"
    if part["failed_gates"]:
        return "gate: " + ", ".join(dict.fromkeys(gate["code"] for gate in part["failed_gates"]))
    return f"ok, {counted(len(part['warnings']), 'warning')}" if part["warnings"] else "ok"


def tone_of(part: Json) -> Literal["good", "warning", "bad"]:
    """How to colour a part's result."""
    if part["error"] or part["failed_gates"]:
        return "bad"
    return "warning" if part["warnings"] else "good"


def totals(parts: Sequence[Json]) -> str:
    """How many parts there are, and how many ended in each way."""
    counts = Counter(
        "failed" if part["error"] else "failed a gate" if part["failed_gates"] else "ok"
        for part in parts
    )
    kinds = (f"{counts[kind]} {kind}" for kind in ("ok", "failed a gate", "failed") if counts[kind])
    return f"{counted(len(parts), 'part')}, {', '.join(kinds)}"
