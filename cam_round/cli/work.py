"""Do the work on one part. This writes no file, so its process can be killed at any moment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cam_round.cli.task import MAX_SHEETS, Task
from cam_round.errors import CamroundError
from cam_round.pipeline.run import as_refusal, run_part, run_sheets
from cam_round.report.entries import Json, part_report
from cam_round.result import PartResult

if TYPE_CHECKING:
    from cam_round.preview.svg import Picture


class Outcome(NamedTuple):
    """An outcome holds a part's results as plain data, which a worker can send back."""

    report: Json
    files: dict[str, bytes]  # by the suffix of the name
    picture: Picture | None
    # A task that makes several sheets has an outcome for each, by its number, in place of the rest.
    sheets: tuple[tuple[int, Outcome], ...] = ()

    def of_each_sheet(self, task: Task) -> list[tuple[Task, Outcome]]:
        """Return a task and an outcome for each sheet, or else only these."""
        return [(task.for_sheet(number), own) for number, own in self.sheets] or [(task, self)]


def work_on(task: Task, begin: Callable[[str], None] = lambda _: None) -> Outcome:
    """Do one part, calling `begin` with the name of each stage as it starts.

    A failure is not raised. It is returned in the outcome's report.
    """
    path, settings = task.path, task.options.settings
    if task.nested:
        from cam_round.pipeline.nest import run_sheet

        result = run_sheet(path, task.nested, task.file_format, begin, task.programs)
        return outcome_of(task, result, begin)
    if not task.makes_sheets:
        return outcome_of(
            task, run_part(path, settings, task.file_format, begin, task.programs), begin
        )
    results = run_sheets(path, settings, task.file_format, begin)
    highest = max(result.settings.program_number or 0 for result in results.values())
    if task.last_number and highest > task.last_number:
        message = (
            f"a batch keeps {MAX_SHEETS} program numbers for a drawing's sheets, and this one has "
            f"{max(results)} sheets. Run it alone."
        )
        return failed_outcome(task, CamroundError("too-many-sheets", message))
    sheets = tuple((number, outcome_of(task, result, begin)) for number, result in results.items())
    return sheets[0][1] if 0 in results else Outcome({}, {}, None, sheets)


def outcome_of(
    task: Task, result: PartResult, begin: Callable[[str], None] = lambda _: None
) -> Outcome:
    """Return a result as plain data, with its picture if the task wants one."""
    try:
        if task.wants_picture:
            begin("preview")
        return _outcome(task, result)
    except Exception as error:
        refusal = result.error or as_refusal(error)
        without_toolpaths = replace(
            result, toolpaths=(), leftover=None, simulation=None, files={}, error=refusal
        )
        return Outcome(part_report(without_toolpaths, complete=False), {}, None)


def failed_outcome(task: Task, error: CamroundError) -> Outcome:
    """Return the outcome of a part whose worker sent back no result."""
    return _outcome(task, PartResult(task.path, task.options.settings, error=error))


def _outcome(task: Task, result: PartResult) -> Outcome:
    picture = None
    if task.wants_picture:
        from cam_round.preview.sheet import draw_preview

        picture = draw_preview(result, alone=task.preview is not None)
    complete = task.wants_full_report or task.wants_picture
    return Outcome(part_report(result, complete), dict(result.files), picture)
