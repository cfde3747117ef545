"""Settling what a nest is called, and refusing overrides that its drawings cannot differ in."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.precedence import PartOptions
from cam_round.cli.files.atomic_write import is_folder
from cam_round.cli.files.inputs import Source
from cam_round.errors import bad_setting

_UNNAMED = Path("nest")


class NestedInput(NamedTuple):
    """This is one drawing of a nest, with the name that its parts go by."""

    path: Path
    name: str
    options: PartOptions


def nested_inputs(
    sources: Sequence[Source], options: Sequence[PartOptions]
) -> tuple[NestedInput, ...]:
    """Return the drawings if they are to be nested, and otherwise none. Raises SettingsError."""
    if not any(own.settings.nest for own in options):
        return ()
    first = _shared(options[0])
    for source, own in zip(sources, options, strict=True):
        for name, value in _shared(own).items():
            if value != first[name]:
                raise bad_setting(
                    f"{name} holds for a whole nest, but {sources[0].path} and {source.path} "
                    "differ in it. Take it out of the override, or give it as a flag."
                )
    uses = Counter(source.relative for source in sources)
    return tuple(
        NestedInput(path, (relative if uses[relative] == 1 else path).as_posix(), own)
        for (path, relative), own in zip(sources, options, strict=True)
    )


def _shared(options: PartOptions) -> dict[str, object]:
    settings = options.settings
    return {
        "nest": settings.nest,
        "side": settings.side,
        "sheet": settings.sheet,
        "start-at": settings.start_at,
        "stop-after": settings.stop_after,
        "program-number": settings.program_number,
        "format": options.file_format,
        "max-leftover": options.max_leftover,
    }


def source_of_nest(inputs: Sequence[str], sources: Sequence[Source]) -> Source:
    """Return what a nest's files are named after: its one folder or drawing, or else "nest"."""
    path = sources[0].path if len(sources) == 1 else _UNNAMED
    if len(inputs) == 1 and is_folder(folder := Path(inputs[0])):
        # The files go beside a folder, unless it is typed as "." or "..".
        is_named = folder.name not in ("", "..")
        path = folder if is_named else Path(Path(os.path.realpath(folder)).name or _UNNAMED)
    return Source(path, Path(path.name))
