"""All that is known about one planned part."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cam_round.drawing.model import Drawing
from cam_round.errors import Notice
from cam_round.geometry.region import Region
from cam_round.settings import Settings
from cam_round.toolpath.engagement import Load
from cam_round.toolpath.leftover import Leftover
from cam_round.toolpath.model import Operation, Program


@dataclass(frozen=True)
class Job:
    name: str  # the drawing's file name, without its folder
    settings: Settings
    drawing: Drawing
    allowed: Callable[[], Region]  # the first tool's offset, before rounding
    operations: tuple[Operation, ...]
    programs: tuple[Program, ...]
    leftover: Leftover
    load: Load | None  # measured only with a radial depth
    tight_spots: tuple[complex, ...]  # places cut slowly, beyond the curvature bound
    warnings: tuple[Notice, ...]
