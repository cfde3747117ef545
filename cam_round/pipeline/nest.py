"""From the drawings of a nest to a job for each sheet, or to the reasons why there is none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, Notice
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec
from cam_round.nesting.packing import pack, parts_that_fit_no_sheet
from cam_round.nesting.parts import DrawnPart
from cam_round.nesting.placement import PartPlacement
from cam_round.nesting.strip import require_engine
from cam_round.pipeline.layer_notices import with_notices
from cam_round.pipeline.nest_reading import (
    NestDrawing,
    NestInput,
    read_sides,
    with_own_tool_numbers,
    with_parts,
)
from cam_round.pipeline.nest_sheets import job_of_sheet, nested_parts
from cam_round.pipeline.nest_stock import (
    SheetStack,
    check_spacing,
    stacks_of,
    thickness_of,
    too_large,
)
from cam_round.pipeline.program_files import load_programs
from cam_round.pipeline.run import as_refusal, run_drawing, settings_of_sheet
from cam_round.result import FileFormat, NestedSheet, PartResult
from cam_round.text import counted

# This is told what is being done, how many things are done, and how many there are.
Progress = Callable[[str, int, int], None]


class SheetJob(NamedTuple):
    """This is one sheet of a nest, ready to be planned. It can be sent to another process."""

    layout: NestedSheet
    settings: Settings  # those of its first drawing
    job: JobSpec
    drawing: Drawing


class Nest(NamedTuple):
    """This holds the sheets that are asked for, or else the drawings that have failed."""

    sheets: list[SheetJob]
    failures: list[PartResult]


def plan_nest(
    path: Path, inputs: Sequence[NestInput], progress: Progress = lambda *_: None
) -> Nest:
    """Read the drawings and lay their parts out. `path` names the nest as a whole.

    If any drawing fails, nothing is laid out, since the rest would move once it is mended.
    """
    failures: list[PartResult] = []
    try:
        require_engine()
        drawings = _read(inputs, failures, progress)
        stacks = stacks_of(drawings)
        failures += (failure for stack in stacks for failure in _misfits(stack))
        if failures:
            return Nest([], failures)
        return Nest(_chosen(list(_laid_out(stacks, progress)), inputs[0].settings), [])
    except Exception as error:
        return Nest([], [*failures, PartResult(path, inputs[0].settings, error=as_refusal(error))])


def run_nest(path: Path, settings: Settings, file_format: FileFormat) -> dict[int, PartResult]:
    """Return the result of each sheet of one drawing's nest, or a failure under the number 0."""
    nest = plan_nest(path, [NestInput(path, path.name, settings)])
    if nest.failures:
        return {0: nest.failures[0]}
    return {sheet.layout.number: run_sheet(path, sheet, file_format) for sheet in nest.sheets}


def run_sheet(
    path: Path,
    sheet: SheetJob,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
    programs: Sequence[Path] = (),
) -> PartResult:
    """Plan and check one sheet as one job, or check `programs` against it."""
    result = PartResult(path, sheet.settings, nest=sheet.layout)
    try:
        result = replace(result, programs=load_programs(programs))
    except CamroundError as error:
        return replace(result, error=error)
    return run_drawing(result, sheet.job, sheet.drawing, file_format, begin)


def _read(
    inputs: Sequence[NestInput], failures: list[PartResult], progress: Progress
) -> list[NestDrawing]:
    """Return the drawings with their parts, and add those that have none to `failures`."""
    drawings, split = [], []
    for done, given in enumerate(inputs):
        progress("drawings read", done, len(inputs))
        try:
            drawings.append(read_sides(given))
        except Exception as error:
            warnings = getattr(error, "warnings", ())
            refusal = as_refusal(error)
            failures.append(
                PartResult(given.path, given.settings, warnings=warnings, error=refusal)
            )
    for read in with_own_tool_numbers(drawings) if drawings else ():
        try:
            split.append(with_parts(read))
        except Exception as error:
            failures.append(_failed(read, as_refusal(error)))
    return split


def _failed(read: NestDrawing, error: CamroundError) -> PartResult:
    job, drawing = next(iter(read.sides.values()))
    result = PartResult(read.given.path, read.given.settings, drawing, job.operations)
    return replace(result, warnings=drawing.warnings, error=error)


def _misfits(stack: SheetStack) -> Iterator[PartResult]:
    """Yield the failure of each drawing whose parts cannot be cut from a stack's sheets."""
    for read in stack.drawings:
        try:
            check_spacing(read, stack)
        except CamroundError as error:
            yield _failed(read, error)
            return  # The one spacing is at fault, and not each drawing.
        if parts := parts_that_fit_no_sheet(read.parts, stack.space):
            yield _failed(read, too_large(parts, read, stack))


def _laid_out(stacks: Sequence[SheetStack], progress: Progress) -> Iterator[SheetJob | None]:
    """Yield the job of every sheet, or None for one that has nothing on the side that is up."""
    copies = [
        {part: read.given.settings.copies for read in stack.drawings for part in read.parts}
        for stack in stacks
    ]
    total = sum(sum(own.values()) for own in copies)
    sheets: list[tuple[SheetStack, list[PartPlacement]]] = []

    def report(placed: int) -> None:
        progress(
            "parts placed; packing them closer",
            placed + sum(len(sheet) for _, sheet in sheets),
            total,
        )

    for stack, own in zip(stacks, copies, strict=True):
        sheets += [(stack, sheet) for sheet in pack(own, stack.space, report)]
    earlier: Counter[DrawnPart] = Counter()
    for number, (stack, sheet) in enumerate(sheets, 1):
        sources = {placement.part.source for placement in sheet}
        drawings = [read for read in stack.drawings if read.given.name in sources]
        parts = tuple(nested_parts(sheet, drawings, earlier))
        first, stock = drawings[0].given.settings, drawings[0].job.setup.stock
        assert stock, "the settings refuse a nest without a stock"
        gaps = stack.space.spacing, stack.margin
        layout = NestedSheet(number, len(sheets), stock, thickness_of(drawings[0]), *gaps, parts)
        if not (found := job_of_sheet(sheet, drawings, first.side)):
            yield None
            continue
        job, drawing = found
        settings = replace(settings_of_sheet(first, number), origin="drawing", sheet=number)
        machine = replace(job.machine, program_number=settings.program_number)
        job = replace(job, machine=machine, setup=replace(job.setup, sheet=number))
        yield SheetJob(layout, settings, job, with_notices(drawing, [], stack.notes))


def _chosen(sheets: Sequence[SheetJob | None], settings: Settings) -> list[SheetJob]:
    """Return the sheet that --sheet names, or else all that have something to cut."""
    numbers = range(1, len(sheets) + 1)
    if isinstance(settings.sheet, int):
        if settings.sheet not in numbers:
            there = counted(len(sheets), "sheet")
            raise CamroundError("no-such-sheet", f"--sheet {settings.sheet}: the nest has {there}.")
        numbers = range(settings.sheet, settings.sheet + 1)
    empty = f"has nothing to cut on its {settings.side} side."
    if not (kept := [sheet for number in numbers if (sheet := sheets[number - 1])]):
        what = "the nest" if len(numbers) == len(sheets) else f"sheet {numbers[0]}"
        raise CamroundError("nothing-to-cut", f"{what} {empty} Give the other --side.")
    notes = [Notice("sheet-empty", f"sheet {n} {empty}") for n in numbers if not sheets[n - 1]]
    return [kept[0]._replace(drawing=with_notices(kept[0].drawing, [], notes)), *kept[1:]]
