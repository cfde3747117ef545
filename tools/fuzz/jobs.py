"""The hard cases as whole jobs: `python -m tools.fuzz.jobs`. Exit 1 on any violation."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

import shapely

from cam_round.geometry.region import Face, components
from cam_round.job.settings import Settings
from tools.fuzz.families import FAMILIES, generate
from tools.fuzz.properties import ViolationError, displaced, region_of
from tools.fuzz.runner import main_for
from tools.fuzz.stock import checked_if_cut, drawn, plunges_into_stock, removed

_MARGIN = 0.012  # the default tolerance, and the polygons' own error


def check_job(family: str, seed: int) -> bool:
    """A hard case under random options. False when the tool fits nowhere."""
    case, rng = generate(family, seed), Random(seed)
    settings = job_settings(case.tool_radius, case.turn_radius, rng)
    far_away = settings.post != "fanuc" and rng.random() < 0.3  # a Fanuc word has too few digits
    faces = components(region_of(displaced(case.outlines, rng) if far_away else case.outlines))
    return check_cut(faces, settings)


def check_cut(faces: Sequence[Face], settings: Settings) -> bool:
    """A job passes the self-check, and cuts all that it says it does."""
    if not (job := checked_if_cut(faces, settings)):
        return False
    warned = any(warning.code == "plunged-entry" for warning in job.warnings)
    if not warned and (places := plunges_into_stock(job)):
        raise ViolationError(f"a plunge into stock at {places[0]}")
    if settings.clear and settings.cut == "pocket" and not settings.leave and job.leftover:
        owned_up = shapely.union_all([spot.shape for spot in job.leftover.spots]).buffer(_MARGIN)
        left = drawn(faces).difference(removed(job, _MARGIN)).difference(owned_up)
        if not (left := left.buffer(-_MARGIN)).is_empty:
            raise ViolationError(f"stock is left at {left.representative_point()}")
    return True


def job_settings(tool_radius: float, turn_radius: float, rng: Random) -> Settings:
    options: dict[str, Any] = {
        "miter": rng.random() < 0.3,
        "conventional": rng.random() < 0.3,
        "leave": rng.choice([0, 0, 0, 0.25]),
        "tight_spots": rng.choice(["skip", "slow"]),
        "depth": rng.choice([0.2, tool_radius * 1.5]),
        "units": rng.choice(["mm", "mm", "in"]),
        "post": rng.choice(["generic", "linuxcnc", "fanuc"]),
    }
    if rng.random() < 0.25:
        options |= {"cut": "part", "tabs": rng.choice([0, 3])}
    if tool_radius >= 0.5 and rng.random() < 0.6:
        options |= {"clear": True, "stepover": tool_radius * rng.choice([0.8, 1.3, 2])}
    if tool_radius >= 0.75 and rng.random() < 0.5:
        options["rest_tool_radii"] = tuple(tool_radius * s for s in rng.choice([[0.5], [0.7, 0.3]]))
    turn = rng.choice([turn_radius] * 5 + [0])
    return Settings(tool_radius=tool_radius, turn_radius=turn, **options)


if __name__ == "__main__":
    main_for(check_job, list(FAMILIES), __doc__)()
