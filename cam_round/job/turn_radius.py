"""The turn radius that follows from the limits of the tool and the machine."""

from __future__ import annotations

import math
from typing import NamedTuple

from cam_round.errors import SettingsError
from cam_round.job.options.job_options import JobOptions

_DEFAULT_SHARE = 1 / 3  # of the tool radius
_SAME_COSINE = 1e-12  # a limit this close to a straight wall's engagement equals it


class TurnRadius(NamedTuple):
    """This is the tightest convex turn of the tool centre, and the option that set it."""

    value: float
    source: str  # "default", "turn-radius", "max-engagement" or "max-accel"


def choose_turn_radius(options: JobOptions, tool_radius: float) -> TurnRadius:
    """Return the largest radius that any option asks for, or the default if none does."""
    bounds = []
    if options.turn_radius is not None:
        bounds.append(TurnRadius(options.turn_radius, "turn-radius"))
    if options.max_engagement is not None and options.radial_depth is not None:
        radius = _for_engagement(tool_radius, options.radial_depth, options.max_engagement)
        bounds.append(TurnRadius(radius, "max-engagement"))
    if options.max_accel is not None:
        bounds.append(TurnRadius((options.feed / 60) ** 2 / options.max_accel, "max-accel"))
    default = TurnRadius(tool_radius * _DEFAULT_SHARE, "default")
    return max(bounds, key=lambda bound: bound.value, default=default)


def _for_engagement(radius: float, depth: float, limit: float) -> float:
    if depth >= 2 * radius:
        raise SettingsError(
            "engagement-unreachable",
            f"--radial-depth {depth:g} mm is the tool's whole width, so it engages 180 degrees "
            "everywhere and no turn radius helps. Use a smaller --radial-depth.",
        )
    margin = 1 - depth / radius - math.cos(math.radians(limit))
    if margin <= _SAME_COSINE:
        straight = math.degrees(math.acos(1 - depth / radius))
        least = math.floor(straight * 10 + 1 + 1e-6) / 10
        raise SettingsError(
            "engagement-unreachable",
            f"--max-engagement {limit:g} cannot be kept: at --radial-depth {depth:g} mm even a "
            f"straight wall engages {straight:.2f} degrees, and every inside turn engages more. "
            f"The least possible value is {least:.1f}; raise the limit or lower --radial-depth.",
        )
    return depth * (2 * radius - depth) / (2 * radius * margin)
