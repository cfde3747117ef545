"""The work on one part. It touches no output, so it can be killed at any moment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cam_round.attempt import Attempt, as_refusal, attempt_part
from cam_round.cli.tasks import Task
from cam_round.errors import CamroundError
from cam_round.output.report import Json, part_report

if TYPE_CHECKING:
    from cam_round.output.svg import Picture


class Outcome(NamedTuple):
    """Plain data, which a worker can send back."""

    report: Json
    files: dict[str, bytes]  # by the suffix of the name
    picture: Picture | None


def work_on(task: Task, begin: Callable[[str], None] = lambda _: None) -> Outcome:
    attempt = attempt_part(task.path, task.options.settings, task.file_format, begin)
    try:
        if task.wants_picture:
            begin("preview")
        return _outcome(task, attempt)
    except Exception as error:
        refusal = attempt.error or as_refusal(error)
        bare = replace(attempt, job=None, files={}, error=refusal)
        return Outcome(part_report(bare, complete=False), {}, None)


def failure(task: Task, error: CamroundError) -> Outcome:
    """For a part of which nothing came back."""
    return _outcome(task, Attempt(task.path, task.options.settings, error=error))


def _outcome(task: Task, attempt: Attempt) -> Outcome:
    picture = None
    if task.wants_picture:
        from cam_round.output.preview import draw_preview

        picture = draw_preview(attempt, alone=task.preview is not None)
    return Outcome(part_report(attempt, task.wants_full_report), attempt.files, picture)
