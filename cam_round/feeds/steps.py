"""A few round feeds in place of a different one for each stretch, so a program stays readable."""

from __future__ import annotations

import numpy as np

from cam_round.feeds.allowed import Stretches
from cam_round.geometry.arrays import Floats
from cam_round.job.cutting.choice import round_down

MOST_FEEDS = 12  # in one step's cuts
_WORTH_A_FEED = 0.002  # the share of the time that one more feed must save
_PASSES = 4  # Each takes one short stretch off each side of a slow place.


def feed_steps(feed: Floats, length: Floats, unit: float) -> Floats:
    """Return the few feeds, in rising order, that lose least time if each feed is rounded down.

    `length` is how far the tool goes at each feed. They are round numbers in units of `unit` mm.
    """
    coarse, which = np.unique(np.floor(np.log(feed) * 500), return_inverse=True)
    least = np.full(len(coarse), np.inf)
    np.minimum.at(least, which, feed)
    rounded = np.array([round_down(value / unit) * unit for value in least.tolist()])
    offered, merged = np.unique(rounded, return_inverse=True)
    distance = np.bincount(merged[which], length)
    chosen, pace = [offered[0]], np.full(len(offered), 1 / offered[0])
    may_use = offered[None, :] >= offered[:, None]
    while len(chosen) < MOST_FEEDS:
        paces = np.where(may_use, np.minimum(pace, 1 / offered[:, None]), pace)
        best = int((paces @ distance).argmin())
        if paces[best] @ distance > (1 - _WORTH_A_FEED) * (pace @ distance):
            break
        chosen.append(offered[best])
        pace = paces[best]
    return np.sort(chosen)


def on_steps(feed: Floats, steps: Floats) -> Floats:
    """Return each feed rounded down to one of the steps, of which the lowest must suit all."""
    return steps[np.maximum(np.searchsorted(steps, feed * (1 + 1e-9), "right") - 1, 0)]


def without_short_bursts(stretches: Stretches, shortest: float) -> Stretches:
    """Join stretches of one feed, and slow each that is too short to be worth speeding up for."""
    for _ in range(_PASSES):
        run, begin, finish, feed = stretches = _joined(stretches)
        same_run = run[1:] == run[:-1]
        before = np.append(0, np.where(same_run & (feed[:-1] < feed[1:]), feed[:-1], 0))
        after = np.append(np.where(same_run & (feed[1:] < feed[:-1]), feed[1:], 0), 0)
        slower = np.maximum(before, after)
        short = (finish - begin < shortest) & (slower > 0)
        # A stretch waits while the one that it would join is changing too.
        joins = np.arange(len(run)) + np.where(before >= after, -1, 1)
        short &= ~short[np.clip(joins, 0, len(run) - 1)]
        stretches = stretches._replace(feed=np.where(short, slower, feed))
    return _joined(stretches)


def _joined(stretches: Stretches) -> Stretches:
    run, begin, finish, feed = stretches
    first = np.flatnonzero((np.diff(run, prepend=-1) != 0) | (np.diff(feed, prepend=0) != 0))
    last = np.append(first[1:], len(run)) - 1
    return Stretches(run[first], begin[first], finish[last], feed[first])
