"""The highest feed that the limits allow, on each short stretch of a step's cuts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Floats, Indices, expand
from cam_round.job.cutting.limits import CuttingLimits
from cam_round.stock.bites import BiteGauge
from cam_round.stock.repeats import Runs

# The first probes lie this many tool radii apart. That is closer than the check's samples, so a
# load that lasts from one of those to the next is seen here too.
_SPACING = 1 / 3
_FEWEST_STRETCHES = 4  # in a run, however short
_HALVINGS = 2  # times that a stretch is halved where the load changes along it
_CHANGE = 1.06  # the ratio between two feeds that counts as a change
_INSIDE = 0.01  # tool radii from the ends of a run, where its first and last probes are


class Stretches(NamedTuple):
    """Holds stretches that cover some runs from end to end, in order, each with a feed."""

    run: Indices
    begin: Floats
    finish: Floats
    feed: Floats


def allowed_feeds(gauge: BiteGauge, runs: Runs, limits: CuttingLimits) -> Stretches:
    """Probe the runs, and give each stretch between two probes the lower of their feeds.

    So the tool has slowed down by the last probe before the load arrives.
    """
    radius, length = limits.diameter / 2, runs.finish - runs.begin
    counts = np.maximum(np.ceil(length / (_SPACING * radius)), _FEWEST_STRETCHES).astype(np.intp)
    run, number = expand(counts + 1)
    at = runs.begin[run] + length[run] * number / counts[run]
    at = np.where(number == counts[run], runs.finish[run], at)
    inside = np.minimum(_INSIDE * radius, length / 8)[run]
    probed = np.clip(at, runs.begin[run] + inside, runs.finish[run] - inside)
    feed = _feed_at(gauge, runs, probed, limits)
    for _ in range(_HALVINGS):
        changes = np.maximum(feed[1:], feed[:-1]) > _CHANGE * np.minimum(feed[1:], feed[:-1])
        before = np.flatnonzero(changes & (run[1:] == run[:-1]))
        middle = (at[before] + at[before + 1]) / 2
        feed = np.insert(feed, before + 1, _feed_at(gauge, runs, middle, limits))
        at, run = np.insert(at, before + 1, middle), np.insert(run, before + 1, run[before])
    first = np.flatnonzero(run[1:] == run[:-1])
    return Stretches(run[first], at[first], at[first + 1], np.minimum(feed[first], feed[first + 1]))


def _feed_at(gauge: BiteGauge, runs: Runs, at: Floats, limits: CuttingLimits) -> Floats:
    section, chip_share = gauge.at(*runs.locate(at))
    by_chip = limits.chip_feed / np.maximum(chip_share, 1e-9)
    by_removal = limits.removal_rate / np.maximum(section, 1e-9)
    feed: Floats = np.minimum(np.minimum(by_chip, by_removal), limits.top_feed)
    return feed
