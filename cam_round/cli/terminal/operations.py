"""Build the summary's table of operations."""

from __future__ import annotations

from cam_round.cli.terminal.tables import Row
from cam_round.report.batch_table import time_text
from cam_round.report.entries import Json
from cam_round.report.loads import feeds_text
from cam_round.text import counted, length_text


def operations_table(part: Json) -> tuple[tuple[str, ...], list[Row]]:
    """Return the headings and a row for each operation, numbered as in the program."""
    units, entries = part["settings"]["units"], part["operations"]
    digits, rows = len(str(len(entries))), []
    for number, entry in enumerate(entries, 1):
        name = f"{'-' if entry['skipped'] else number:>{digits}} {operation_name(entry, number)}"
        rows.append(Row((name, *_figures(entry, units))))
    return ("Operation", "Tool", "Depth", f"{units}/min", "rpm", "Time"), rows


def operation_name(entry: Json, number: int) -> str:
    """Return an operation's name, with its layers and tabs.

    Only a job that lists no operations has no names. All of its entries after the first are rest
    machining.
    """
    first = "Cut out" if entry["cut"] == "part" else "Pocket"
    name = entry["name"] or (first if number == 1 else "Rest machining")
    layers = ", ".join(entry["layers"]) if entry["name"] else ""
    # A name made only of digits would read as a count.
    shown = f"layer {layers}" if layers.isdigit() else layers
    details = [shown] if layers and layers.casefold() not in name.casefold() else []
    details += [counted(entry["tabs"], "tab")] if entry["tabs"] else []
    return f"{name} ({'; '.join(details)})" if details else name


def _figures(entry: Json, units: str) -> tuple[str, ...]:
    tool, feeds = entry["tool"], entry["feeds"]
    return (
        f"T{tool['number']} {length_text(2 * tool['radius_mm'], units)}",
        length_text(entry["depth"], units),
        feeds_text(entry, units, "-"),
        f"{feeds['rpm']:.0f}",
        time_text(entry),
    )
