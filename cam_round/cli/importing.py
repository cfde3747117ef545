"""Run --import-tools, which writes another program's tool library as a config file's tools."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from cam_round.cli.config.options import OPTIONS
from cam_round.cli.files.atomic_write import (
    STDOUT,
    is_folder,
    is_stream,
    make_folder_for,
    write_files,
)
from cam_round.cli.status import Status
from cam_round.cli.terminal.console import Log
from cam_round.errors import CamroundError, SettingsError, bad_setting
from cam_round.job.materials import material_named
from cam_round.job.options.declaration import Values
from cam_round.text import counted
from cam_round.tool_libraries.convert import convert_library

_TAKEN = {"import_tools", "output", "material", "strict", "quiet"}


def run_import(inputs: Sequence[str], flags: Values) -> Status:
    """Convert the library, and return the exit status. No config file is read."""
    if inputs:
        raise bad_setting(
            f"--import-tools takes one library and no drawing. Leave out {inputs[0]}."
        )
    for option in OPTIONS.values():
        if option.key in flags and option.key not in _TAKEN:
            message = f"--{option.name} does nothing with --import-tools. Leave it out."
            raise SettingsError("unused-option", message)
    material = material_named(flags["material"], {}).name if flags.get("material") else None
    output, log = _output_path(flags), Log()
    try:
        conversion = convert_library(Path(flags["import_tools"]), material)
        make_folder_for(output)
        write_files({output: conversion.text.encode()})
    except CamroundError as error:
        log.error(error.message, error.code)
        return Status.PART_FAILED
    for warning in conversion.warnings:
        log.message("warning", f"{warning.message} [{warning.code}]", "warning")
    if not flags.get("quiet"):
        for note in conversion.notes:
            log.message("note", f"{note.message} [{note.code}]")
        if not is_stream(output):
            log.message(
                "note",
                f"wrote {counted(len(conversion.names), 'tool')} to {output}. Go through it, then "
                f"cut with --config {output} --tool {conversion.names[0]}.",
            )
    return Status.GATE_FAILED if conversion.warnings and flags.get("strict") else Status.DONE


def _output_path(flags: Values) -> Path:
    path = Path(flags.get("output") or STDOUT)
    if is_stream(path):
        return path
    if path.suffix.lower() != ".toml" or is_folder(path):
        raise bad_setting(f"-o {path}: --import-tools writes a config file. Name a .toml file.")
    if os.path.lexists(path):
        message = f"{path} exists, and --import-tools never replaces a config. Choose another name."
        raise SettingsError("output-collision", message)
    return path
