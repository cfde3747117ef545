"""Build the rows that open the summary. They say what to look at before running the program."""

from __future__ import annotations

from collections.abc import Iterator

from cam_round.cli.task import Task
from cam_round.cli.terminal.operations import operation_name
from cam_round.cli.terminal.tables import Row, list_rows
from cam_round.job.options.job_options import JOB_OPTIONS
from cam_round.report.entries import Json
from cam_round.text import counted, length_text

_FED_AT_THEIR_FEED = ("spot", "tap", "reamer")  # These kinds of tool have no plunge feed.


def attention_rows(part: Json, task: Task) -> list[Row]:
    """Return a row for each thing that needs attention, and a blank row after them if any does."""
    warnings, tight = len(part["warnings"]), len(part["toolpath"]["tight_spots"])
    lists = {
        "Warnings": [f"{warnings} to read before you cut"] * bool(warnings),
        "Comes loose": _loose_pieces(part),
        "No work": [
            f"{operation_name(entry, number)} with T{entry['tool']['number']}"
            for number, entry in enumerate(part["operations"], 1)
            if entry["skipped"]
        ],
        "Defaults": _defaults_in_use(part, task),
        "Tight spots": [f"{tight} cut slowly, where the tool has no room to turn"] * bool(tight),
    }
    rows = [row for label, items in lists.items() for row in list_rows(label, items, "warning")]
    return [*rows, Row(("", ""))] if rows else []


def _loose_pieces(part: Json) -> Iterator[str]:
    kinds = [piece["kind"] for piece in part["simulation"]["loose_pieces"]]
    has_tabs = any(entry["tabs"] for entry in part["operations"])
    for kind in dict.fromkeys(kinds):
        remedy = " (no --tabs)" * (kind == "part" and not has_tabs)
        yield counted(kinds.count(kind), kind) + remedy


def _defaults_in_use(part: Json, task: Task) -> Iterator[str]:
    """Yield the values that nobody gave, and that must suit the part, the tool or the control."""
    settings, given = part["settings"], task.options.given
    units = settings["units"]
    has_depth = settings["cut"] not in ("vcarve", "face") and not task.lists_operations
    if has_depth and "depth" not in given and settings["depth"] != settings["thickness"]:
        yield f"depth {length_text(settings['depth'], units)}"
    if task.programs:
        return
    if not settings["material"]:
        yield from _default_cutting_data(part, task)
    if "post" not in given and task.file_format == "nc":
        yield f"post {settings['post']}"


def _default_cutting_data(part: Json, task: Task) -> Iterator[str]:
    units, given, settings = part["settings"]["units"], task.options.given, task.options.settings
    tables = [*settings.tools.values(), *settings.operations]
    entries = [entry for entry in part["operations"] if not entry["skipped"]]
    stated = {*given, *(name for table in tables for name in table)}

    def is_default(name: str, users: list[Json]) -> bool:
        """Return whether an operation has the default, though nothing asks for that value."""
        default = JOB_OPTIONS[name].default
        is_asked = name in given or any(table.get(name) == default for table in tables)
        return not is_asked and any(entry["feeds"][name] == default for entry in users)

    milling = [entry for entry in entries if entry["cut"] != "drill"]
    plunging = [entry for entry in entries if entry["tool"]["kind"] not in _FED_AT_THEIR_FEED]
    mills = {entry["tool"]["number"] for entry in milling}
    if mills and "step_down" not in stated:
        step_down = length_text(part["settings"]["step_down"], units)
        yield f"step-down {step_down}" if len(mills) == 1 else "each tool's step-down"
    if is_default("feed", milling):
        yield f"feed {length_text(JOB_OPTIONS['feed'].default, units, 1)}/min"
    plunges = {length_text(entry["feeds"]["plunge_feed"], units, 1) for entry in plunging}
    if plunges and "plunge_feed" not in stated:
        yield f"plunge {plunges.pop()}/min" if len(plunges) == 1 else "each tool's plunge feed"
    if is_default("rpm", entries):
        yield f"{JOB_OPTIONS['rpm'].default:.0f} rpm"
