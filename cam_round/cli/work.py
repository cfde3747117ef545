"""The work on one part. It touches no output, so it can be killed at any moment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cam_round.cli.task import Task
from cam_round.errors import CamroundError
from cam_round.pipeline.run import as_refusal, run_part
from cam_round.report.entries import Json, part_report
from cam_round.result import PartResult

if TYPE_CHECKING:
    from cam_round.preview.svg import Picture


class Outcome(NamedTuple):
    """Plain data, which a worker can send back."""

    report: Json
    files: dict[str, bytes]  # by the suffix of the name
    picture: Picture | None


def work_on(task: Task, begin: Callable[[str], None] = lambda _: None) -> Outcome:
    """Do one part, telling `begin` each stage. A failure comes back in the report, not raised."""
    result = run_part(task.path, task.options.settings, task.file_format, begin)
    try:
        if task.wants_picture:
            begin("preview")
        return _outcome(task, result)
    except Exception as error:
        refusal = result.error or as_refusal(error)
        bare = replace(
            result, toolpaths=(), leftover=None, simulation=None, files={}, error=refusal
        )
        return Outcome(part_report(bare, complete=False), {}, None)


def failure(task: Task, error: CamroundError) -> Outcome:
    """For a part of which nothing came back."""
    return _outcome(task, PartResult(task.path, task.options.settings, error=error))


def _outcome(task: Task, result: PartResult) -> Outcome:
    picture = None
    if task.wants_picture:
        from cam_round.preview.sheet import draw_preview

        picture = draw_preview(result, alone=task.preview is not None)
    complete = task.wants_full_report or task.wants_picture
    return Outcome(part_report(result, complete), dict(result.files), picture)
