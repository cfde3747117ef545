"""From the command line to a list of tasks. Wrong usage is refused here, before any work."""

from __future__ import annotations

import os
from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.options import CommandOptions
from cam_round.cli.config.overrides import unmatched_overrides
from cam_round.cli.config.precedence import PartOptions, options_for
from cam_round.cli.config.reading import Config, find_config, read_config
from cam_round.cli.files.atomic_write import NOWHERE, STDOUT, identities, is_folder, is_stream
from cam_round.cli.files.inputs import Source, expand_wildcards, find_sources, is_drawing
from cam_round.cli.files.numbering import numbered
from cam_round.cli.files.orphans import orphans
from cam_round.cli.nest_request import NestedInput, nested_inputs, source_of_nest
from cam_round.cli.task import Task
from cam_round.cli.verify_request import programs_to_verify
from cam_round.errors import CamroundError, Notice, SettingsError, bad_setting
from cam_round.gcode.grid import Grid
from cam_round.job.options.declaration import Values
from cam_round.job.resolve import to_job
from cam_round.result import FileFormat

_FORMATS: dict[str, FileFormat] = {
    ".nc": "nc",
    ".ngc": "nc",
    ".gcode": "nc",
    ".tap": "nc",
    ".dxf": "dxf",
}
_PAGE_SUFFIXES = (".html", ".htm")


class Request(NamedTuple):
    """A request is one call of the command, with its tasks and the options that they share."""

    tasks: list[Task]
    is_batch: bool
    jobs: int
    check: bool
    quiet: bool
    report: Path | None
    page: Path | None
    notes: list[str]
    warnings: tuple[Notice, ...]  # about the call; any part may be the one that they concern
    orphans: tuple[Notice, ...] = ()  # programs whose drawing is gone, under --check
    nested: tuple[NestedInput, ...] = ()  # With --nest, the one task stands for all of these.
    config: Path | None = None


def make_request(inputs: Sequence[str], flags: Values, no_config: bool) -> Request:
    """Find the drawings and settle their options. Raises SettingsError; writes nothing."""
    config = load_config(flags, no_config)
    in_config = config.values if config else {}
    run = CommandOptions.pop_from(in_config | flags)
    inputs, unmatched = expand_wildcards(inputs)
    sources, notes = find_sources(inputs)
    options = [options_for(source.path, flags, config) for source in sources]
    nested = nested_inputs(sources, options)
    is_batch = not nested and (len(sources) > 1 or any(is_folder(Path(x)) for x in inputs))
    if programs := programs_to_verify(flags, config, is_batch):
        run = replace(run, output=None, check=False)
    named = [source_of_nest(inputs, sources)] if nested else sources
    tasks = [
        _task(source, own, len(named), flags, run)
        for source, own in zip(named, options, strict=False)
    ]
    if programs:
        tasks = [task._replace(programs=programs, file_format="nc") for task in tasks]
    shared_number = None if "program_number" in flags else in_config.get("program_number")
    request = Request(
        tasks=tasks if nested else numbered(tasks, is_batch, shared_number),
        is_batch=is_batch,
        jobs=_jobs(run.jobs),
        check=run.check,
        quiet=run.quiet,
        report=report_path(run.report),
        page=page_path(run.preview),
        notes=[*(config.notes if config else ()), *unmatched, *notes],
        warnings=unmatched_overrides(config, (x.path for x in sources)) if config else (),
        nested=nested,
        config=config.path if config else None,
    )
    refuse_unwritable(request)
    if request.check and not nested and (tasks[0].makes_folder or (is_batch and not run.output)):
        folders = [Path(typed) for typed in inputs if is_folder(Path(typed))]
        output = Path(run.output) if run.output else None
        return request._replace(orphans=tuple(orphans(tasks, folders, output)))
    return request


def refuse_unwritable(request: Request) -> None:
    """Raise SettingsError if a file of the request cannot be written, or would replace another."""
    _refuse_collisions(request)
    for task in request.tasks:
        _refuse_impossible(task, request.check)


def load_config(flags: Values, no_config: bool) -> Config | None:
    """Return the config file that the flags name, or else the one that is found."""
    if no_config and flags.get("config"):
        raise bad_setting("give --config or --no-config, not both.")
    if flags.get("config"):
        return read_config(Path(flags["config"]))
    path = None if no_config or "config" in flags else find_config()
    return read_config(path) if path else None


def _task(
    source: Source, options: PartOptions, count: int, flags: Values, run: CommandOptions
) -> Task:
    typed, file_format = run.output, options.file_format or "nc"
    in_folder = bool(typed) and _names_folder(str(typed), _FORMATS, count)
    if not typed:
        output = _renamed(source.path, ".nc" if file_format == "nc" else ".toolpath.dxf")
    elif in_folder:
        output = Path(typed, _renamed(source.relative, f".{file_format}"))
    else:
        output = _one_file("-o", typed, count)
        file_format = _format_of(output, options.file_format, flags)
    preview = run.preview
    return Task(
        path=source.path,
        options=options,
        file_format=file_format,
        output=output,
        makes_folder=in_folder,
        preview=preview_path(preview, source, count)
        if preview and not page_path(preview)
        else None,
        wants_picture=bool(preview),
        wants_full_report=bool(run.report),
    )


def _renamed(path: Path, suffix: str) -> Path:
    stem = path.stem if path.suffix.lower() in (".dxf", ".svg") else path.name
    return path.parent / (stem + suffix)


def _names_folder(typed: str, file_suffixes: Container[str], count: int) -> bool:
    path = Path(typed)
    if typed.endswith(("/", os.sep)):
        return True
    if is_stream(path) or path.suffix.lower() in file_suffixes:
        return False
    return is_folder(path) or not path.suffix or count > 1


def _one_file(flag: str, typed: str, count: int) -> Path:
    if count > 1 and Path(typed) != NOWHERE:
        raise bad_setting(
            f"{flag} {typed} is one file, but there are {count} parts. Give a folder."
        )
    return Path(typed)


def _format_of(output: Path, asked: FileFormat | None, flags: Values) -> FileFormat:
    named = _FORMATS.get(output.suffix.lower())
    if not (named or asked or is_stream(output)):
        raise bad_setting(
            f"-o {output}: the ending does not say what to write. Use {', '.join(_FORMATS)}, "
            "give --format, or end a folder's name with a slash."
        )
    flag_wins = "output" in flags and "format" not in flags
    if named and asked and named != asked and not flag_wins:
        raise bad_setting(f"--format {asked} contradicts -o {output}. Leave one of them out.")
    return named or asked or "nc"


def preview_path(typed: str, source: Source, count: int) -> Path:
    """Return where one drawing's SVG preview goes."""
    if _names_folder(typed, [".svg"], count):
        return Path(typed, _renamed(source.relative, ".svg"))
    path = _one_file("--preview", typed, count)
    if path.suffix.lower() != ".svg" and not is_stream(path):
        raise bad_setting(f"--preview {typed}: give an .svg file, an .html file or a folder.")
    return path


def page_path(typed: str | None) -> Path | None:
    """Return the path of the HTML preview, if --preview names one."""
    return Path(typed) if typed and typed.lower().endswith(_PAGE_SUFFIXES) else None


def report_path(typed: str | None) -> Path | None:
    """Return the path of the report, or raise SettingsError if it cannot be one."""
    if not typed:
        return None
    # `--report parts/*.dxf`, with the report's name forgotten, would replace the first drawing.
    if typed.lower().endswith((".dxf", ".svg", "/", os.sep)) or is_folder(Path(typed)):
        raise bad_setting(f"--report {typed}: give the name of a JSON file, such as report.json.")
    return Path(typed)


def _jobs(asked: int | None) -> int:
    if asked is not None and asked < 1:
        raise bad_setting(f"--jobs must be at least 1, not {asked}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return asked or cores or 1


def _refuse_impossible(task: Task, check: bool) -> None:
    if check and is_stream(task.output):
        raise bad_setting(f"--check compares with a file, and -o {task.output} is not one.")
    if task.makes_sheets and task.programs and not task.options.settings.nest:
        raise bad_setting("--verify checks one sheet at a time. Give --sheet its number.")
    for path in (task.output, task.preview) if task.makes_sheets else ():
        if path and is_stream(path) and path != NOWHERE:
            raise bad_setting(f"each sheet gets its own file, and {path} takes only one.")
    if task.has_file_for_each_tool and is_stream(task.output) and task.output != NOWHERE:
        raise bad_setting(
            f"--post {task.options.settings.post} has no tool changer, so each tool gets its "
            f"own file, and -o {task.output} takes only one. Give -o a file name or a folder."
        )
    if task.file_format == "nc":
        try:
            job = to_job(task.options.settings)
            Grid.of(job.machine, job.tolerance)
        except CamroundError as error:  # no drawing could be printed to this tolerance
            raise SettingsError(error.code, error.message) from None
    elif task.makes_folder and not check and is_drawing(task.output):
        raise SettingsError(
            "output-collision",
            f"the output of {task.path} would replace {task.output}, a drawing that camround did "
            "not write. Move it or choose another folder.",
        )
    if task.preview and task.preview.suffix.lower() == ".svg" and is_drawing(task.preview):
        raise SettingsError(
            "output-collision",
            f"the preview of {task.path} would replace {task.preview}, a drawing that camround did "
            "not write. Move it or choose another name.",
        )


def _refuse_collisions(request: Request) -> None:
    read = [("the input", given.path) for given in request.nested or request.tasks]
    read += [("the program", path) for task in request.tasks for path in task.programs]
    read += [("the config file", request.config)] if request.config else []
    kept = {key: f"{role} {path}" for role, path in read for key in identities(path)}
    written: dict[Hashable, str] = {}
    for role, path in _files_to_write(request):
        keys = list(identities(path))
        for key in keys:
            if key in kept:
                message = f"{role}, {path}, would replace {kept[key]}. Choose another name."
                raise SettingsError("output-collision", message)
            if key in written:
                where = "standard output" if path == STDOUT else path
                message = (
                    f"{written[key]} and {role} would both be written to {where}. "
                    "Rename one of them, or run them separately."
                )
                raise SettingsError("output-collision", message)
        written.update(dict.fromkeys(keys, role))


def _files_to_write(request: Request) -> Iterator[tuple[str, Path]]:
    for task in request.tasks:
        yield from ((f"the output of {task.path}", path) for path in task.possible_outputs)
        if task.preview:
            yield f"the preview of {task.path}", task.preview
    if request.page:
        yield "the preview", request.page
    if request.report:
        yield "the report", request.report
