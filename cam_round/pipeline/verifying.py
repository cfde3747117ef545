"""Checking programs that already exist against the drawing and the job, with no plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.arrays import Indices
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Carving, Chamfering, Drilling, Engraving, Facing, Rest, Step
from cam_round.job.posts import RESTATED_MODES, post_warnings
from cam_round.job.spec import JobSpec
from cam_round.pipeline.planning import planned, target_warnings
from cam_round.pipeline.program_files import tool_of
from cam_round.pipeline.simulating import with_findings
from cam_round.pipeline.workholding import over_the_clamps, target_on_stock
from cam_round.pipeline.writing import precision_of, programs_for, split_plan, stock_top_of
from cam_round.result import WRONG_PROGRAM, PartResult, ProgramLine, StoredProgram
from cam_round.simulation.machine_time import move_seconds
from cam_round.simulation.run import Simulation
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.stock.tab import Tab
from cam_round.target.model import Target
from cam_round.toolpath.model import Move, Role, Toolpath
from cam_round.verify.attribution import attributed
from cam_round.verify.check import check_program
from cam_round.verify.coolant import check_coolant
from cam_round.verify.modal_state import Setup
from cam_round.verify.moves import CheckError, ParsedMoves, concatenated, failure
from cam_round.verify.parse_gcode import program_lines, read_gcode, read_program
from cam_round.verify.setup import check_crossings
from cam_round.verify.stock_rules import as_program

_LONGEST_QUOTE = 80  # characters of a line
_POINTS_ON_A_MOVE = 17  # at which its distance from a fault is measured
_SAME_DISTANCE = 0.001  # mm


def verified(result: PartResult, drawing: Drawing, job: JobSpec) -> PartResult:
    """Return the result with what its programs do. If they are wrong, its error says where."""
    tools = [tool_of(program.path, job) for program in result.programs]
    target = target_on_stock(drawing, job)
    coolants = dict.fromkeys(step.cutting.coolant for step in job.steps)
    unusual = [notice for name in coolants for notice in post_warnings(job.machine.post_name, name)]
    result = replace(
        result, target=target, warnings=(*result.warnings, *target_warnings(target), *unusual)
    )
    result, earlier, later = _rest_of_the_plan(result, drawing, job)
    moves: ParsedMoves | None = None
    steps = list(job.steps)
    try:
        files, warnings = _read(result.programs, tools, job)
        moves = concatenated([*earlier, *files, *later])
        moves = moves._replace(file=(moves.file - len(earlier)) % len([*earlier, *files, *later]))
        check_crossings(moves, job.setup.clamps)
        result = replace(result, warnings=(*result.warnings, *warnings))
        moves, steps = attributed(moves, target, precision_of(job).resolution, job.machine.safe_z)
        return _checked(result, moves, steps, target, job)
    except CheckError as error:
        return _refused(result, error, moves, steps, job)
    except CamroundError as error:
        if error.code != "cuts-loose-part":
            raise
        fault = failure("a cut on a part that is loose by then,", error.position)
        return _refused(result, fault, moves, steps, job)


def _rest_of_the_plan(
    result: PartResult, drawing: Drawing, job: JobSpec
) -> tuple[PartResult, list[ParsedMoves], list[ParsedMoves]]:
    """Plan the moves that come before --start-at and after --stop-after, if either is given."""
    if not (result.settings.start_at or result.settings.stop_after):
        return result, [], []
    job = over_the_clamps(job)
    plan, machine = planned(result, drawing, job, lambda _: None), job.machine
    before, _, after = split_plan(plan.toolpaths, result.settings)
    earlier, later = programs_for(before, plan, job), programs_for(after, plan, job)
    moves = [
        read_gcode(
            data,
            machine.post,
            first.step.tool.number,
            machine.work_offset,
            stock_top_of(job),
            job.tools,
        )
        for data, (first, *_) in (*earlier, *later)
    ]
    result = replace(
        result,
        unwritten=tuple(toolpath.step for toolpath in (*before, *after)),
        unwritten_programs=tuple(data for data, _ in (*earlier, *later)),
    )
    return result, moves[: len(earlier)], moves[len(earlier) :]


def _read(
    programs: Sequence[StoredProgram], tools: Sequence[int], job: JobSpec
) -> tuple[list[ParsedMoves], list[Notice]]:
    """Return the moves of each file, and the warnings about how they are written."""
    machine, files, warnings = job.machine, [], []
    for index, (program, tool) in enumerate(zip(programs, tools, strict=True)):
        setup = Setup(
            machine.post,
            tool,
            machine.work_offset,
            job.tolerance,
            is_own=False,
            stock_top=stock_top_of(job),
        ).with_tools(job.tools)
        try:
            moves, lines_without_modes = read_program(program.data, setup)
        except CheckError as error:
            error.source = error.source and (index, error.source[1])
            raise
        files.append(moves)
        for line in lines_without_modes[:1]:
            modes = " ".join(RESTATED_MODES)
            message = (
                f"{program.path}, line {line}, moves after a tool change before {modes} is stated "
                "again. If the changer's macro leaves G91 on, the machine will go to the wrong "
                f"place. Add a line {modes} after each M6, or write the program again."
            )
            warnings.append(Notice("modes-not-restated", message))
    return files, warnings


def _checked(
    result: PartResult, moves: ParsedMoves, steps: Sequence[Step], target: Target, job: JobSpec
) -> PartResult:
    if not (len(_cuts(moves)) or isinstance(steps[0], Facing)):
        raise failure("no cut at all")
    findings = check_program(
        moves, steps, target, job.machine.safe_z, precision_of(job), stored=True
    )
    check_coolant(moves, steps)
    stock = findings.stock
    for piece in (piece for piece in stock.loose_pieces if piece.wanted_tabs):
        raise failure("a part that comes loose although tabs were asked for,", piece.position)
    toolpaths = _toolpaths(findings.cuts.program, steps, stock.tabs)
    cautions = (
        _close_rapid(caution, result.programs)
        for caution in findings.cautions
        if _is_stored(caution.source, result)
    )
    warnings = (*result.warnings, *stock.tab_warnings, *cautions)
    result = replace(result, toolpaths=toolpaths, warnings=warnings)
    return with_findings(result, findings, job)


def _is_stored(source: tuple[int, int] | None, result: PartResult) -> bool:
    """Return whether a line is in a program that was given, and not in the rest of the plan."""
    return source is not None and source[0] < len(result.programs)


def _close_rapid(caution: CheckError, programs: Sequence[StoredProgram]) -> Notice:
    assert caution.source, "a caution is about one move"
    assert caution.position is not None
    file, line = caution.source
    message = (
        f"{programs[file].path}, line {line}, has {caution.fault}, at {place(caution.position)}. "
        "It meets no stock if the machine is exact. Make it a G1, or write the program again."
    )
    return Notice("rapid-close-to-stock", message, caution.position)


def _refused(
    result: PartResult,
    error: CheckError,
    moves: ParsedMoves | None,
    steps: Sequence[Step],
    job: JobSpec,
) -> PartResult:
    """Return the result of a wrong program, with whatever a preview can show of its moves."""
    source = error.source
    if not (is_exact := _is_stored(source, result)):
        source = _nearest_source(moves, error.position, len(result.programs)) if moves else None
    line = None
    if source:
        text = program_lines(result.programs[source[0]].data)[source[1] - 1].strip()
        line = ProgramLine(*source, text[:_LONGEST_QUOTE], is_nearest=not is_exact)
    message = _message(error, line, result.programs)
    refusal = CamroundError(WRONG_PROGRAM, message, error.position)
    result = replace(result, error=refusal, faulty_line=line)
    if moves is None or not len(_cuts(moves)):
        return result
    is_known = ~np.isnan(moves.end + moves.end_z)
    program = as_program(ParsedMoves._make(column[is_known] for column in moves), steps)
    if not program.cutting.any():
        return result
    seconds = move_seconds(program, job.machine.acceleration, job.machine.rapid_feed)
    simulation = Simulation(Cuts(program), tuple(steps), seconds, (), precision_of(job).resolution)
    return replace(result, toolpaths=_toolpaths(program, steps, ()), simulation=simulation)


def _message(error: CheckError, line: ProgramLine | None, programs: Sequence[StoredProgram]) -> str:
    fault = error.fault if error.position is None else f"{error.fault} at {place(error.position)}"
    fault = fault.removesuffix(",")
    names = ", ".join(str(program.path) for program in programs)
    remedy = "Correct the program, or give the drawing and the options that it was made for."
    if line is None:
        return f"the check of {names} found {fault}. {remedy}"
    where = f"{programs[line.file].path}, line {line.number}"
    quote = f' ("{line.text}")' if line.text else ""
    if line.is_nearest:
        return f"the check found {fault}. The nearest cut is in {where}{quote}. {remedy}"
    return f"in {where}{quote}, the check found {fault}. {remedy}"


def _cuts(moves: ParsedMoves) -> Indices:
    return np.flatnonzero(~moves.rapid & (np.minimum(moves.start_z, moves.end_z) < 0))


def _nearest_source(
    moves: ParsedMoves, position: complex | None, files: int
) -> tuple[int, int] | None:
    """Return the file and line of the nearest cut in the first `files`, the last of equals."""
    cuts = _cuts(moves)
    cuts = cuts[~np.isnan(moves.start[cuts] + moves.end[cuts]) & (moves.file[cuts] < files)]
    if position is None or not len(cuts):
        return None
    segments, every = moves.segments(cuts), np.arange(len(cuts))
    gaps, start = np.abs(segments.start - position), segments.start
    for share in np.linspace(0, 1, _POINTS_ON_A_MOVE)[1:]:
        end = segments.points_at(every, segments.length * share)
        chord = end - start
        along = ((position - start) * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-18)
        gaps = np.minimum(gaps, np.abs(start + chord * along.clip(0, 1) - position))
        start = end
    return moves.source_of(cuts[gaps <= gaps.min() + _SAME_DISTANCE][-1])


def _toolpaths(
    program: Program, steps: Sequence[Step], tabs: tuple[Tab, ...]
) -> tuple[Toolpath, ...]:
    """Return a program's moves in the form that the report and the preview take."""
    return tuple(
        Toolpath(step, (), moves=tuple(_moves_of(program, own, _role_of(step))), tabs=tabs)
        for index, step in enumerate(steps)
        if len(own := np.flatnonzero(program.step == index))
    )


def _moves_of(program: Program, own: Indices, role: Role) -> Iterator[Move]:
    segments = map(Segment._make, zip(*(c.tolist() for c in program.plan.take(own)), strict=True))
    columns = (column[own].tolist() for column in (program.start_z, program.end_z, program.feed))
    for segment, start_z, end_z, feed in zip(segments, *columns, strict=True):
        yield Move("cut" if feed else "rapid", segment, start_z, end_z, feed, role)


def _role_of(step: Step) -> Role:
    if isinstance(step, Drilling):
        return "drill"
    if isinstance(step, Facing):
        return "face"
    if isinstance(step, Engraving):
        return "engrave"
    if isinstance(step, Carving | Chamfering):
        return "carve" if isinstance(step, Carving) else "chamfer"
    if isinstance(step, Rest):
        return "rest"
    return "clearing" if step.clears else "wall"
