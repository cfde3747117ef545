"""Do a request that nests its drawings: lay the parts out, and then work on each sheet."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence

from cam_round.cli.process_pool import work_in_parallel
from cam_round.cli.request import Request, refuse_unwritable
from cam_round.cli.task import Task
from cam_round.cli.terminal.console import Log
from cam_round.cli.work import Outcome, outcome_of, work_on
from cam_round.errors import CamroundError, Notice, bad_setting
from cam_round.pipeline.nest import SheetJob, plan_nest
from cam_round.pipeline.nest_reading import NestInput
from cam_round.report.entries import message_entry


def work_on_nest(request: Request, log: Log) -> list[tuple[Task, Outcome]]:
    """Return each sheet's task and outcome, or else those of the drawings that have failed."""
    (whole,) = request.tasks
    inputs = [NestInput(path, name, options.settings) for path, name, options in request.nested]

    def progress(text: str, done: int, total: int) -> None:
        if not request.quiet:
            log.long_step(f"{done} of {total} {text}", done, total)

    with log.progress(len(inputs), animated=False):
        nest = plan_nest(whole.path, inputs, progress)
        if nest.failures:
            # There is one name for a preview, which goes to the first failure.
            failed = [whole, *(whole._replace(preview=None) for _ in nest.failures[1:])]
            return [(x, outcome_of(x, own)) for x, own in zip(failed, nest.failures, strict=True)]
        if whole.programs and len(nest.sheets) > 1:
            raise bad_setting(
                f"--verify checks one sheet at a time, and the nest has {len(nest.sheets)}. Give "
                "--sheet its number."
            )
        tasks = [_sheet_task(whole, sheet, request) for sheet in nest.sheets]
        refuse_unwritable(request._replace(tasks=tasks))
        outcomes: dict[int, Outcome] = {}

        def tick() -> None:
            progress("sheets planned", len(outcomes), len(tasks))

        if len(tasks) == 1:
            outcomes[0] = work_on(tasks[0], lambda _: tick())
        else:
            with contextlib.closing(work_in_parallel(tasks, request.jobs, tick)) as finished:
                for index, outcome in finished:
                    outcomes[index] = outcome
    in_order = _all_or_none(tasks, [outcomes[index] for index in range(len(tasks))])
    stale = map(message_entry, _older_sheets(whole, nest.sheets[0].layout.sheet_count))
    last = in_order[-1].report
    last["warnings"] = [*last["warnings"], *stale]
    return list(zip(tasks, in_order, strict=True))


def _sheet_task(whole: Task, sheet: SheetJob, request: Request) -> Task:
    paths = {part.path for part in sheet.layout.parts}
    own = [options for path, _, options in request.nested if path in paths]
    options = own[0]._replace(
        settings=sheet.settings,
        sources=tuple(dict.fromkeys(source for options in own for source in options.sources)),
        strict=any(options.strict for options in own),
    )
    return whole.for_sheet(sheet.layout.number)._replace(options=options, nested=sheet)


def _all_or_none(tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Fail every sheet if one has failed, since mending it may move parts to other sheets."""
    failed = [x.sheet for x, own in zip(tasks, outcomes, strict=True) if own.report["error"]]
    if not failed:
        return list(outcomes)
    message = f"this sheet is not written, because sheet {failed[0]} of the same nest has failed."
    error = message_entry(CamroundError("nest-incomplete", message))
    return [
        outcome._replace(
            report=outcome.report | {"status": "failed", "error": outcome.report["error"] or error},
            files={},
        )
        for outcome in outcomes
    ]


def _older_sheets(whole: Task, count: int) -> Iterator[Notice]:
    """Yield a warning for each file of an earlier nest that had more sheets."""
    stem, suffix = map(re.escape, (whole.output.stem, whole.output.suffix))
    form = re.compile(rf"{stem}-sheet([0-9]+)(-[0-9]+)?(-T[0-9]+)?{suffix}")
    with contextlib.suppress(OSError):  # The folder may not be there yet.
        for path in () if whole.programs else sorted(whole.output.parent.iterdir()):
            if (found := form.fullmatch(path.name)) and int(found[1]) > count:
                message = f"{path} is from an earlier run and is not part of this nest. Delete it."
                yield Notice("stale-output", message)
