"""A batch at a glance, as the terminal and the HTML page both show it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from cam_round.report.entries import Json
from cam_round.text import area_text, counted, duration_text

HEADINGS = ("Part", "Result", "Leftover", "Time", "Output")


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
