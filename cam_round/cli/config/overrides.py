"""Overrides that apply to no drawing, so that a part would be cut with the wrong options."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from cam_round.cli.config.reading import Config
from cam_round.cli.files.inputs import dxf_files_in, is_own_toolpath
from cam_round.errors import Notice


def unmatched_overrides(config: Config, inputs: Iterable[Path]) -> tuple[Notice, ...]:
    """Warn of each glob that matches no input and no drawing under the config's folder."""
    unmatched, seen = dict.fromkeys(config.overrides), []
    for path in itertools.chain(inputs, dxf_files_in(config.path.parent)):
        seen.append(path)
        matched = [glob for glob in config.globs_for(path) if glob in unmatched]
        if matched and not is_own_toolpath(path):
            for glob in matched:
                del unmatched[glob]
        if not unmatched:
            break
    return tuple(_warning(config, glob, seen) for glob in unmatched)


def _warning(config: Config, glob: str, drawings: Sequence[Path]) -> Notice:
    import difflib

    paths = (Path(os.path.realpath(path)) for path in drawings)
    base = Path(os.path.realpath(config.path.parent))
    names = [path.relative_to(base).as_posix() for path in paths if path.is_relative_to(base)]
    close = difflib.get_close_matches(glob, names, 1)
    remedy = f'Did you mean "{close[0]}"?' if close else "Correct it or take it out."
    return Notice(
        "override-unmatched",
        f'[parts."{glob}"] in {config.path} matches no drawing under that file\'s folder, so its '
        f"options were not used. {remedy}",
    )
