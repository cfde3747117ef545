"""Run --inspect, which describes drawings and can write pictures, a report and a config file."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

from cam_round.cli.config.options import OPTIONS
from cam_round.cli.config.precedence import PartOptions, options_for
from cam_round.cli.config.reading import Config
from cam_round.cli.files.atomic_write import (
    STDOUT,
    identities,
    is_folder,
    is_stream,
    make_folder_for,
    write_files,
)
from cam_round.cli.files.inputs import Source, expand_wildcards, find_sources
from cam_round.cli.request import load_config, page_path, preview_path, report_path
from cam_round.cli.status import Status
from cam_round.cli.terminal.console import Log
from cam_round.errors import CamroundError, Notice, SettingsError, bad_setting
from cam_round.inspection.describe import description, entry, notice_entry
from cam_round.inspection.picture import layers_picture, page_of
from cam_round.inspection.starter import starter_config
from cam_round.inspection.survey import survey
from cam_round.job.options.declaration import Values
from cam_round.job.resolve import to_job
from cam_round.pipeline.run import as_refusal

_STAND_IN_DIAMETER = "6mm"  # If no tool is given, a drawing's unstated units are judged by this.
_WAYS_TO_CUT = {"cut", "by_layer", "operations"}


def run_inspection(inputs: Sequence[str], flags: Values, no_config: bool) -> Status:
    """Describe each drawing, write the files that the flags ask for, and return the exit status.

    Output paths in a config file are ignored, so that no file of its real job is replaced.
    """
    config, log = load_config(flags, no_config), Log()
    inputs, unmatched = expand_wildcards(inputs)
    sources, notes = find_sources(inputs)
    options = [_options(source.path, flags, config) for source in sources]
    starter, report = _starter_path(flags, len(sources)), report_path(flags.get("report"))
    preview_flag = flags.get("preview")
    page = page_path(preview_flag)
    previews = [
        preview_path(preview_flag, source, len(sources))
        for source in sources
        if preview_flag and not page
    ]
    targets = [path for path in (starter, report, page, *previews) if path]
    _refuse_collisions(targets, sources, config)
    for note in () if flags.get("quiet") else (*unmatched, *notes):
        log.message("note", note)
    files: dict[Path, str] = {}
    entries: list[dict[str, Any]] = []
    pictures = []
    for index, (source, (part, has_tool)) in enumerate(zip(sources, options, strict=True)):
        try:
            found = survey(source.path, part.settings, part.given.isdisjoint(_WAYS_TO_CUT))
        except Exception as fault:
            error = as_refusal(fault)
            log.error(f"{source.path}: {error.message}", error.code)
            failure = notice_entry(Notice(error.code, error.message, error.position))
            entries.append({"input": str(source.path), "error": failure})
            continue
        entries.append(entry(found))
        if not flags.get("quiet") and STDOUT not in targets:
            text = "\n" * bool(index) + "".join(f"{line}\n" for line in description(found))
            _write({STDOUT: text}, log)
        if page:
            pictures.append(layers_picture(found))
        elif previews:
            files[previews[index]] = layers_picture(found).document()
        if starter:
            tool = to_job(part.settings).read.tool_diameter if has_tool else None
            files[starter] = starter_config(found, part.given, tool)
    if page:
        files[page] = page_of(pictures)
    if report:
        files[report] = json.dumps({"schema": 1, "drawings": entries}, indent=2) + "\n"
    if not _write(files, log) or any(drawing["error"] for drawing in entries):
        return Status.PART_FAILED
    if starter in files and starter and not is_stream(starter) and not flags.get("quiet"):
        log.message("note", f"wrote {starter}. Go through it, then cut with --config {starter}.")
    has_faults = any(drawing["refusal"] or drawing["warnings"] for drawing in entries)
    return Status.GATE_FAILED if has_faults and flags.get("strict") else Status.DONE


def _options(path: Path, flags: Values, config: Config | None) -> tuple[PartOptions, bool]:
    """Return a drawing's options, and whether the user gave a tool.

    A stand-in tool is used if there is none.
    """
    try:
        return options_for(path, flags, config), True
    except SettingsError as error:
        if flags.keys() & {"tool", "tool_radius", "tool_diameter"}:
            raise
        tool = {
            "tool_diameter": OPTIONS["tool-diameter"].parse([_STAND_IN_DIAMETER], "--tool-diameter")
        }
        try:
            return options_for(path, flags | tool, config), False
        except SettingsError as other:
            raise (error if other.code == "unused-option" and config else other) from None


def _starter_path(flags: Values, count: int) -> Path | None:
    """Return the path that -o gives for a starting config file, or None if there is no -o."""
    if flags.get("check"):
        raise bad_setting("--check compares toolpaths, and --inspect makes none. Give one of them.")
    if not flags.get("output"):
        return None
    path = Path(flags["output"])
    if not is_stream(path) and (path.suffix.lower() != ".toml" or is_folder(path)):
        raise bad_setting(
            f"-o {path}: --inspect writes no toolpath. Name a .toml file to get a config to start "
            "from, or leave -o out."
        )
    if count > 1:
        raise bad_setting(f"-o {path} starts from one drawing, but there are {count}. Name one.")
    if os.path.lexists(path) and not is_stream(path):
        message = f"{path} exists, and --inspect never replaces a config. Choose another name."
        raise SettingsError("output-collision", message)
    return path


def _refuse_collisions(
    targets: Sequence[Path], sources: Sequence[Source], config: Config | None
) -> None:
    read = [source.path for source in sources] + ([config.path] if config else [])
    taken: set[Hashable] = {key for path in read for key in identities(path)}
    for path in targets:
        keys = set(identities(path))
        if keys & taken or (path.suffix.lower() == ".toml" and path.exists()):
            message = f"{path} is a drawing, a config or another output. Choose another name."
            raise SettingsError("output-collision", message)
        taken |= keys


def _write(files: dict[Path, str], log: Log) -> bool:
    """Write the files, and return whether that worked. A failure is printed."""
    try:
        for path in files:
            make_folder_for(path)
        write_files({path: text.encode("utf-8", "replace") for path, text in files.items()})
    except CamroundError as error:
        log.error(error.message, error.code)
        return False
    return True
