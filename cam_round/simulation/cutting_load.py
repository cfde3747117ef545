"""How hard each step works its tool, and which limit sets its pace."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cam_round.geometry.arrays import Floats
from cam_round.job.cutting.limits import CuttingLimits, LimitName
from cam_round.stock.program import Program
from cam_round.verify.loads import LIMIT_NAMES, LoadSamples

_RUBBING = 0.25  # of the chip; a thinner one heats the edge more than it cuts
_IN_STOCK = 0.02  # of the highest power in the step; less is a pass over a finished wall


@dataclass(frozen=True, kw_only=True)
class StepLoad:
    """These are the peaks of one step, measured on the written program."""

    limits: CuttingLimits
    chip: float  # mm
    power: float  # W
    force: float  # N
    deflection: float  # mm
    slowest_feed: float  # mm/min in stock; plunges count only in a step that does nothing else
    fastest_feed: float
    pace: LimitName  # For most of the time in stock, this limit is the nearest.
    rubbing_share: float  # of the path in stock, on which the chip is under a quarter of its limit


@dataclass(frozen=True, eq=False)
class CuttingLoad:
    """Holds the load of a whole program."""

    by_step: tuple[StepLoad | None, ...]  # None for a step with no limits, or that meets no stock
    by_move: Floats  # the highest share of the chip, power, force or deflection that each uses


def cutting_load(
    program: Program, limits: Sequence[CuttingLimits | None], samples: LoadSamples
) -> CuttingLoad:
    """Return the figures of the samples. `limits` has an entry for each step."""
    by_step = tuple(
        _step_load(program, index, own, samples) if own else None
        for index, own in enumerate(limits)
    )
    highest = np.full(len(program.rapid) + 1, -1.0)
    np.maximum.at(highest, samples.move, samples.shares[:, :-1].max(axis=1, initial=0))
    # A move that is too short to have a sample takes the load of the last one that has.
    sampled = np.maximum.accumulate(np.where(highest >= 0, np.arange(len(highest)), 0))
    by_move = np.where(samples.stands_for >= 0, highest[sampled[samples.stands_for]], 0)
    return CuttingLoad(by_step, np.maximum(by_move, 0))


def _step_load(
    program: Program, index: int, limits: CuttingLimits, samples: LoadSamples
) -> StepLoad | None:
    own = np.flatnonzero((program.step[samples.move] == index) & (samples.chip > 0))
    if not len(own):
        return None
    chip, power = float(samples.chip[own].max()), float(samples.watts[own].max())
    own = own[samples.watts[own] >= _IN_STOCK * power]
    sideways = own[program.plan.length[samples.move[own]] > 0]
    own = sideways if len(sideways) else own
    feed, length, shares = program.feed[samples.move[own]], samples.length[own], samples.shares[own]
    minutes = np.bincount(shares.argmax(axis=1), length / feed)
    return StepLoad(
        limits=limits,
        chip=chip,
        power=power,
        force=power / limits.edge_speed,
        deflection=power / limits.edge_speed * limits.compliance,
        slowest_feed=float(feed.min()),
        fastest_feed=float(feed.max()),
        pace=LIMIT_NAMES[int(minutes.argmax())],
        rubbing_share=float(length[shares[:, 0] < _RUBBING].sum() / length.sum()),
    )
