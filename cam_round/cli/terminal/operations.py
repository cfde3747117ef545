"""The summary's table of operations, and its rows about the simulated program."""

from __future__ import annotations

from collections.abc import Iterator

from cam_round.cli.terminal.console import Row
from cam_round.errors import place
from cam_round.report.entries import Json
from cam_round.text import counted, duration_text, length_text

_HEADINGS = ("Tool", "Depth", "Feed", "rpm", "Time", "Name")


def operation_rows(part: Json) -> Iterator[Row]:
    """A line for each operation, in columns, in cutting order."""
    units, entries = part["settings"]["units"], part["operations"]
    table = [_HEADINGS, *(_cells(each, units) for each in entries)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    labels = ["Operations", *("" if x["skipped"] else str(n) for n, x in enumerate(entries, 1))]
    for label, cells in zip(labels, table, strict=True):
        yield Row((label, "  ".join(map(str.ljust, cells, widths)).rstrip()))


def simulation_rows(part: Json) -> Iterator[Row]:
    """Time, load and loose pieces."""
    simulation, units = part["simulation"], part["settings"]["units"]
    time = (
        f"about {duration_text(simulation['machine_seconds'])}; "
        f"{simulation['air_share']:.0%} of the time at feed is in air"
    )
    yield Row(("Time", time + " (planned moves)" * (simulation["source"] == "plan")))
    if peak := simulation["peak_engagement_deg"]:
        where = place(complex(*simulation["peak_position_mm"]))
        yield Row(("Engagement", f"peak {peak:.1f} degrees in solid stock, at {where}"))
    if (shallow := simulation["shallow_length_mm"]) is not None:
        text = f"{length_text(shallow, units, 0)} is cut beyond the limit, in shallow layers"
        yield Row(("Shallow", text))
    kinds = [piece["kind"] for piece in simulation["loose_pieces"]]
    if kinds:
        counts = (counted(kinds.count(kind), kind) for kind in dict.fromkeys(kinds))
        yield Row(("Comes loose", ", ".join(counts)))


def _cells(entry: Json, units: str) -> tuple[str, ...]:
    tool, feeds, name = entry["tool"], entry["feeds"], entry["name"] or entry["cut"]
    layers = ", ".join(entry["layers"])
    details = [layers] if layers and layers.casefold() not in name.casefold() else []
    details += [counted(entry["tabs"], "tab")] if entry["tabs"] else []
    return (
        f"T{tool['number']} {length_text(2 * tool['radius_mm'], units)}",
        length_text(entry["depth"], units),
        length_text(feeds["feed"] or feeds["plunge_feed"], units, 0).removesuffix(f" {units}"),
        f"{feeds['rpm']:.0f}",
        "no work" if entry["skipped"] else duration_text(entry["time"]),
        f"{name} ({'; '.join(details)})" if details else name,
    )
