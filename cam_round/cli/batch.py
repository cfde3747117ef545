"""Do every task of a request, and tell the user how it went."""

from __future__ import annotations

import contextlib
import sys
from collections import Counter
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cam_round.cli.files.atomic_write import make_folder_for, write_files
from cam_round.cli.gates import deliver
from cam_round.cli.request import Request
from cam_round.cli.status import Status
from cam_round.cli.task import Task
from cam_round.cli.terminal.console import WIDTH, Log
from cam_round.cli.terminal.hints import hints
from cam_round.cli.terminal.operations import operations_table
from cam_round.cli.terminal.summary import summary_rows
from cam_round.cli.terminal.tables import Row, width_of
from cam_round.cli.work import Outcome, work_on
from cam_round.errors import CamroundError
from cam_round.pipeline.run import STAGES
from cam_round.report.batch_table import (
    HEADINGS,
    PAGE_HEADINGS,
    name_of,
    overview_row,
    page_row,
    result_of,
    tone_of,
    totals,
)
from cam_round.report.entries import Json, report_bytes
from cam_round.report.nest import PART_HEADINGS, part_rows
from cam_round.text import counted

if TYPE_CHECKING:
    from cam_round.preview.svg import Picture

_MAX_REPEATED_MESSAGES = 20  # More of one kind would push the others off the screen.


class _Delivered(NamedTuple):
    """This is a drawing, or one of its sheets, whose files have been written."""

    task: Task
    part: Json  # its entry in the report
    picture: Picture | None  # for the page


def run_request(request: Request) -> Status:
    """Do every task, write its files and print its messages. One failure stops no other part."""
    log = _open_log(request.quiet)
    for note in () if request.quiet else request.notes:
        log.message("note", note)
    for warning in request.warnings:
        log.message("warning", f"{warning.message} [{warning.code}]", "warning")
    done = _do_tasks(request, log)
    tasks, parts, pictures = (
        [row.task for row in done],
        [row.part for row in done],
        [row.picture for row in done],
    )
    written = True
    if request.report:
        written &= _write(request.report, report_bytes(parts), log)
    if request.page:
        from cam_round.preview.page import page_bytes

        written &= _write(request.page, page_bytes(parts, pictures), log)
    if request.is_batch and not request.quiet:
        log.table(*_overview(parts), ends_in_files=True)
        notes = [_message_line(part, note) for part in parts for note in part["notes"]]
        if len(notes) > _MAX_REPEATED_MESSAGES:
            more = len(notes) - _MAX_REPEATED_MESSAGES
            notes[_MAX_REPEATED_MESSAGES:] = [f"and {more} more; --report lists them all."]
        for hint in (*notes, *hints(parts, tasks)):
            log.message("note", hint)
    for orphan in request.orphans:  # These are findings of --check, so --quiet does not hide them.
        log.message("note", f"{orphan.message} [{orphan.code}]", "warning")
    is_nest = all("nest" in part and not part["error"] for part in parts)
    if is_nest and not request.quiet:
        for hint in hints(parts, tasks):
            log.message("note", hint)
    if (request.is_batch or is_nest) and not request.quiet:
        log.message("done", totals(parts))
    if not written or any(map(_has_failed, parts)):
        return Status.PART_FAILED
    return Status.GATE_FAILED if any(part["failed_gates"] for part in parts) else Status.DONE


def _has_failed(part: Json) -> bool:
    """Return whether a part could not be done. A wrong program is only a failed gate."""
    if part["error"] in part["failed_gates"]:
        return any(warning["code"] == "cannot-write" for warning in part["warnings"])
    return bool(part["error"])


def _overview(parts: Sequence[Json]) -> tuple[Sequence[str], list[Row]]:
    """Return the headings and rows of a batch's table, with the cutting data if it fits."""
    rows = [Row(page_row(part), tone_of(part)) for part in parts]
    if width_of([PAGE_HEADINGS[:-1], *(row.cells[:-1] for row in rows)]) <= WIDTH:
        return PAGE_HEADINGS, rows
    return HEADINGS, [Row(overview_row(part), tone_of(part)) for part in parts]


def _open_log(quiet: bool) -> Log:
    """Return the log to print to. rich is slow to load, so only a terminal gets it."""
    if quiet or sys.stderr is None or not sys.stderr.isatty():
        return Log()
    from cam_round.cli.terminal.rich_console import Screen

    return Screen()


def _do_tasks(request: Request, log: Log) -> list[_Delivered]:
    """Return what became of each drawing, or of each of its sheets, in the inputs' order."""
    tasks = request.tasks
    delivered: list[list[_Delivered]] = [[] for _ in tasks]
    warnings_seen: Counter[str] = Counter()
    with contextlib.closing(_outcomes(request, log)) as outcomes:
        for done, (index, sheets) in enumerate(outcomes, 1):
            for task, outcome in sheets:
                part = deliver(task, outcome, request.check, request.warnings)
                picture = outcome.picture if request.page else None
                delivered[index].append(_Delivered(task, part, picture))
                if request.is_batch and not request.quiet:
                    log.part_done(f"{name_of(part)}: {result_of(part)}", done, len(tasks))
                elif not request.quiet and not part["error"]:
                    _summarise(part, task, request.check, log)
                _print_problems(part, len(request.warnings), warnings_seen, log)
    for code, count in warnings_seen.items():
        if count > _MAX_REPEATED_MESSAGES:
            more = counted(count - _MAX_REPEATED_MESSAGES, f"more {code} warning")
            log.message("warning", f"and {more}; --report lists them all.", "warning")
    return [row for rows in delivered for row in rows]


def _outcomes(request: Request, log: Log) -> Generator[tuple[int, list[tuple[Task, Outcome]]]]:
    """Yield each task's index as it finishes, with the task and the outcome of each of its sheets.

    A single part is done in this process, since starting a worker costs more than a small part.
    """
    if request.nested:
        from cam_round.cli.nesting import work_on_nest

        yield 0, work_on_nest(request, log)
    elif request.is_batch:
        from cam_round.cli.process_pool import work_in_parallel

        finished = work_in_parallel(request.tasks, request.jobs, log.tick)
        with log.progress(len(request.tasks), animated=False), contextlib.closing(finished):
            for index, outcome in finished:
                yield index, outcome.of_each_sheet(request.tasks[index])
    else:
        stages = (*STAGES, "preview")
        with log.progress(len(stages), animated=True):
            outcome = work_on(
                request.tasks[0], lambda stage: log.stage(stage, stages.index(stage.split(":")[0]))
            )
        yield 0, outcome.of_each_sheet(request.tasks[0])


def _summarise(part: Json, task: Task, check: bool, log: Log) -> None:
    log.summary(_title(part, check), summary_rows(part, task))
    if task.lists_operations or len(part["operations"]) > 1:
        log.table(*operations_table(part))
    if task.nested:
        rows = part_rows(part["nest"], part["settings"]["units"])
        log.table(PART_HEADINGS, list(map(Row, rows)))
    advice = () if task.nested else hints([part], [task])  # A nest gets its hints only once.
    for note in (*(note["message"] for note in part["notes"]), *advice):
        log.message("note", note)


def _title(part: Json, check: bool) -> str:
    outputs: Sequence[str] = ["standard output"] if part["output"] == "-" else part["outputs"]
    verb = "is made by" if "verification" in part else "checked against" if check else "->"
    return f"{name_of(part)} {verb} {', '.join(outputs)}"


def _print_problems(
    part: Json, already_printed: int, warnings_seen: Counter[str], log: Log
) -> None:
    """Print a part's warnings, failed gates and error.

    The first `already_printed` warnings belong to the whole call, and are printed only once.
    """
    for warning in part["warnings"][already_printed:]:
        warnings_seen[warning["code"]] += 1
        if warnings_seen[warning["code"]] <= _MAX_REPEATED_MESSAGES:
            log.message("warning", _message_line(part, warning), "warning")
    for gate in part["failed_gates"]:
        log.message("gate", _message_line(part, gate), "bad")
    if part["error"] and part["error"] not in part["failed_gates"]:
        log.message("error", _message_line(part, part["error"]), "bad")


def _message_line(part: Json, message: Json) -> str:
    return f"{name_of(part)}: {message['message']} [{message['code']}]"


def _write(path: Path, data: bytes, log: Log) -> bool:
    try:
        make_folder_for(path)
        write_files({path: data})
    except CamroundError as error:
        log.error(error.message, error.code)
        return False
    return True
