"""How much of the tool is in the stock along its path."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cam_round.errors import Notice
from cam_round.geometry.flatten import Floats, Points
from cam_round.geometry.region import Pocket
from cam_round.settings import Settings
from cam_round.toolpath.model import Plan, Program


@dataclass(frozen=True, eq=False)
class Load:
    """Engagement in degrees."""

    peak: float
    position: complex
    unrounded_peak: float
    unrounded_position: complex
    traces: tuple[tuple[Points, Floats], ...]  # tool centres and their engagement, pass by pass


def measure_load(
    pockets: Sequence[Pocket], plan: Plan, programs: Sequence[Program], settings: Settings
) -> tuple[Load | None, tuple[Notice, ...]]:
    """Simulate the removal of the --radial-depth layer."""
    if settings.radial_depth is None:
        return None, ()
    raise NotImplementedError
