"""Engraving: the tool's centre runs along each line."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.geometry.path import Path, is_closed
from cam_round.job.operations import Engraving
from cam_round.toolpath.model import Pass, Site, Toolpath


def plan_engraving(step: Engraving, paths: Sequence[Path]) -> Toolpath:
    """Return a toolpath without moves that has a site for each line."""
    passes = (Pass(path, "engrave", is_closed(path)) for path in paths)
    return Toolpath(step, tuple(Site((pass_,), ()) for pass_ in passes))
