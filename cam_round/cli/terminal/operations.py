"""The summary's table of operations."""

from __future__ import annotations

from cam_round.cli.terminal.tables import Row
from cam_round.report.entries import Json
from cam_round.text import counted, duration_text, length_text


def operations_table(part: Json) -> tuple[tuple[str, ...], list[Row]]:
    """The headings, and a row for each operation, numbered in cutting order as in the program."""
    units, entries = part["settings"]["units"], part["operations"]
    digits, rows = len(str(len(entries))), []
    for number, entry in enumerate(entries, 1):
        name = f"{'-' if entry['skipped'] else number:>{digits}} {_name(entry, number)}"
        rows.append(Row((name, *_figures(entry, units))))
    return ("Operation", "Tool", "Depth", f"{units}/min", "rpm", "Time"), rows


def _name(entry: Json, number: int) -> str:
    """Only a job of one cut has no names, and then all after the first are its finer tools."""
    first = "Cut out" if entry["cut"] == "part" else "Pocket"
    name = entry["name"] or (first if number == 1 else "Rest machining")
    layers = ", ".join(entry["layers"]) if entry["name"] else ""
    shown = f"layer {layers}" if layers.isdigit() else layers  # alone, it would read as a count
    details = [shown] if layers and layers.casefold() not in name.casefold() else []
    details += [counted(entry["tabs"], "tab")] if entry["tabs"] else []
    return f"{name} ({'; '.join(details)})" if details else name


def _figures(entry: Json, units: str) -> tuple[str, ...]:
    tool, feeds = entry["tool"], entry["feeds"]
    return (
        f"T{tool['number']} {length_text(2 * tool['radius_mm'], units)}",
        length_text(entry["depth"], units),
        length_text(feeds["feed"] or feeds["plunge_feed"], units, 0).removesuffix(f" {units}"),
        f"{feeds['rpm']:.0f}",
        "no work" if entry["skipped"] else duration_text(entry["time"]),
    )
