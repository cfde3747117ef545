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


def has_default_feed(part: Json, task: Task) -> bool:
    """Return whether an operation mills at the default feed, though nothing asks for that feed."""
    return _has_default(part, task, "feed", "finish_feed")


def _has_default(part: Json, task: Task, name: str, *also_set_by: str) -> bool:
    settings, default = task.options.settings, JOB_OPTIONS[name].default
    tables = [*settings.tools.values(), *settings.operations]
    asked = [table.get(key) for table in tables for key in (name, *also_set_by)]
    asked += [getattr(settings, key) for key in also_set_by]
    used = [entry["feeds"][name] for entry in part["operations"] if not entry["skipped"]]
    return name not in task.options.given and default in used and default not in asked


def _default_cutting_data(part: Json, task: Task) -> Iterator[str]:
    units, settings = part["settings"]["units"], task.options.settings
    tables = [*settings.tools.values(), *settings.operations]
    stated = {*task.options.given, *(name for table in tables for name in table)}
    entries = [entry for entry in part["operations"] if not entry["skipped"]]
    plunging = [entry for entry in entries if entry["tool"]["kind"] not in _FED_AT_THEIR_FEED]
    mills = {entry["tool"]["number"] for entry in entries if entry["cut"] != "drill"}
    if mills and "step_down" not in stated:
        step_down = length_text(part["settings"]["step_down"], units)
        yield f"step-down {step_down}" if len(mills) == 1 else "each tool's step-down"
    if has_default_feed(part, task):
        yield f"feed {length_text(JOB_OPTIONS['feed'].default, units, 1)}/min"
    plunges = {length_text(entry["feeds"]["plunge_feed"], units, 1) for entry in plunging}
    if plunges and "plunge_feed" not in stated:
        yield f"plunge {plunges.pop()}/min" if len(plunges) == 1 else "each tool's plunge feed"
    if _has_default(part, task, "rpm"):
        yield f"{JOB_OPTIONS['rpm'].default:.0f} rpm"
