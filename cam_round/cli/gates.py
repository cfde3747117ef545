"""Write or compare the files of a finished part, and judge its gates.

A gate is a test that the user asks for: --check, --verify, --strict or --max-leftover.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from cam_round.cli.files.atomic_write import (
    first_bytes,
    is_file,
    is_stream,
    make_folder_for,
    write_files,
)
from cam_round.cli.task import Task
from cam_round.cli.work import Outcome
from cam_round.errors import CamroundError, Notice
from cam_round.job.options.kinds import Percentage
from cam_round.report.entries import Json, message_entry
from cam_round.result import WRONG_PROGRAM
from cam_round.text import area_text, counted, trimmed


def deliver(task: Task, outcome: Outcome, check: bool, warnings: Sequence[Notice] = ()) -> Json:
    """Write the part's files, or compare them if `check` is set, and return its report entry.

    `warnings` are those of the whole call. They come before the part's own.
    """
    part = dict(outcome.report)
    part["warnings"] = [*map(message_entry, warnings), *part["warnings"]]
    outputs = {task.output_with(suffix): data for suffix, data in outcome.files.items()}
    try:
        _write(task, outcome, {} if check else outputs)
    except CamroundError as error:
        part["status"] = "failed"
        if part["error"]:
            part["warnings"] = [*part["warnings"], message_entry(error)]
        else:
            part["error"] = message_entry(error)
    if part["error"] and part["error"]["code"] == WRONG_PROGRAM:
        return {**part, "failed_gates": [part["error"]]}
    if part["error"]:
        message = part["error"]["message"] + _older_outputs_text(task)
        return {**part, "error": {**part["error"], "message": message}}
    names = [str(path) for path in task.programs or outputs]
    part.update(output=names[0], outputs=names)
    part["warnings"] = [*part["warnings"], *map(message_entry, _stale_files(task, outputs))]
    gates = [*(_differences(outputs) if check else ()), *_exceeded_limits(task, part)]
    return {**part, "failed_gates": [message_entry(gate) for gate in gates]}


def _write(task: Task, outcome: Outcome, outputs: Mapping[Path, bytes]) -> None:
    files = dict(outputs)
    if outputs and task.makes_folder:
        make_folder_for(task.output)
    if task.preview and outcome.picture:
        make_folder_for(task.preview)
        files = {task.preview: outcome.picture.document().encode(), **files}
    write_files(files)


def _older_outputs_text(task: Task) -> str:
    """Return a sentence that names a failed part's older outputs, or "" if there are none."""
    older = [str(path) for path in task.existing_outputs() if not is_stream(path)]
    return f" An older output is still there, unchanged: {', '.join(older)}." if older else ""


def _stale_files(task: Task, outputs: Mapping[Path, bytes]) -> Iterator[Notice]:
    """Yield a warning for each output of an earlier run that this run does not replace."""
    if task.options.settings.start_at or task.options.settings.stop_after:
        return  # The other files of the plan still belong to it.
    for path in task.existing_outputs():
        if path not in outputs:
            message = f"{path} is from an earlier run and is not part of this job. Delete it."
            yield Notice("stale-output", message)


def _differences(outputs: Mapping[Path, bytes]) -> Iterator[Notice]:
    """Yield a failure of --check for each output that is missing or differs."""
    remedy = "Run without --check to write it."
    for path, data in outputs.items():
        if not is_file(path):
            yield Notice("output-missing", f"--check: {path} is missing. {remedy}")
        elif first_bytes(path, len(data) + 1) != data:
            message = f"--check: {path} differs from what the drawing and options give. {remedy}"
            yield Notice("output-differs", message)


def _exceeded_limits(task: Task, part: Json) -> Iterator[Notice]:
    """Yield the failures of --strict and --max-leftover."""
    if task.options.strict and part["warnings"]:
        yield Notice("has-warnings", f"--strict: {counted(len(part['warnings']), 'warning')}.")
    limit, leftover = task.options.max_leftover, part["leftover_area_mm2"]
    share = ""
    if isinstance(limit, Percentage):
        share = f" ({trimmed(limit.amount, 6)}% of {area_text(part['pocket_area_mm2'])})"
        limit = limit.of(part["pocket_area_mm2"])
    if limit is not None and leftover > limit:
        x, y = part["leftover_spots"][0]["position_mm"]
        yield Notice(
            "too-much-leftover",
            f"--max-leftover: {area_text(leftover)} is left uncut, over the limit of "
            f"{area_text(limit)}{share}. Use a smaller tool or --rest-tool-diameter.",
            complex(x, y),
        )
