"""Choosing tabs for all the parts and waste in one area at once, so that each is held.

Bodies are taken outward from the clamped stock. Each gets the tabs that were asked for, counting
those that its neighbours already reach it with, and one more if none leads towards that stock.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence

import numpy as np

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import Floats, Indices, Points
from cam_round.geometry.path import path_length, signed_area
from cam_round.geometry.region import Region
from cam_round.job.operations import Tabs
from cam_round.stock.tab import Tab
from cam_round.toolpath.tabs.candidates import Candidates, Kerf, bodies_of, find_candidates
from cam_round.toolpath.tabs.deeper_cuts import DeeperCuts

# Costs are in radians of bend under a tab.
_SHIFT_COST = 16  # for a squared share of the even spacing: a quarter costs 1
_SPREAD_COST = 6  # for standing right beside another tab of the same body
_INDIRECT_COST = 0.5  # for holding on to a body that is no nearer to the clamped stock
_LOWER_COST = 20  # for losing all of its height
_IN_RELIEF_COST = 200
_SCRAP_ON_CORNER_COST = 100
_NO_HOLD = 1000.0
_PHASES = 24  # ways of turning the even pattern round an outline that are compared
_LEAST_HEIGHT = 0.5  # mm of a tab under a floor
WASTE_TABS = 2  # so that a slug cannot swing on its tab


def place_tabs(
    centre_region: Region, asked: Sequence[Tabs], kerf: Kerf, deeper: DeeperCuts
) -> tuple[list[Tab], list[Notice]]:
    """Return the tabs of one area, and the warnings about them.

    `centre_region` is where the finest tool's centre goes when no stock is left on the walls, and
    `asked` has an entry for each of its loops. A part that asks for no tabs holds nothing else.
    Tabs keep off the `deeper` cuts, but if that leaves too few, they may stand under the floors of
    those cuts. They keep out of reliefs too, unless a part would then have fewer than two.
    """
    layout = _TabLayout(centre_region, asked, kerf, deeper)
    short = layout.short_of(max(size.count for size in asked))
    lowered: Container[int] = ()
    if layout.meets_deeper_cuts and (short or not layout.tabs):
        lowered = short or range(len(centre_region))
        layout = _TabLayout(centre_region, asked, kerf, deeper, lowered)
    if layout.meets_reliefs and ((short := layout.short_of(WASTE_TABS)) or len(layout.tabs) < 2):
        crowded = short or range(len(centre_region))
        layout = _TabLayout(centre_region, asked, kerf, deeper, lowered, crowded)
    for body, loop in layout.outline_of.items():
        got, wanted = len(layout.attached[body]), asked[loop].count
        if got < wanted:
            start = centre_region[loop][0].start
            message = (
                f"the outline at {place(start)} has room for {got} of {wanted} tabs"
                f"{'' if got else ', so the part comes loose'}. "
                "Lower --tabs, --tab-width or --tab-height."
            )
            layout.warnings.append(Notice("tabs-do-not-fit", message, start))
    return layout.tabs, layout.warnings


class _TabLayout:
    """Places the tabs of every body that can be held."""

    def __init__(
        self,
        centre_region: Region,
        asked: Sequence[Tabs],
        kerf: Kerf,
        deeper: DeeperCuts,
        lowered: Container[int] = (),  # the loops whose tabs may stand under a floor
        crowded: Container[int] = (),  # and those whose tabs may stand in a relief
    ) -> None:
        self.asked, self.tabs, self.warnings = asked, list[Tab](), list[Notice]()
        self.attached: dict[int, list[tuple[complex, int]]] = defaultdict(list)  # place, other body
        bodies = bodies_of(centre_region)
        self.outline_of = {
            bodies[n]: n for n, loop in enumerate(centre_region) if signed_area(loop) < 0
        }
        width, height = max(size.width for size in asked), max(size.height for size in asked)
        # Between two tabs the tool reaches the floor.
        self.pitch = width + 2 * height + 3 * kerf.widest
        self.fitting = [
            min(size.count, int(path_length(loop) / self.pitch))
            for size, loop in zip(asked, centre_region, strict=True)
        ]
        counts = [max(count, 1) for count in self.fitting]
        self.places = find_candidates(centre_region, bodies, counts, kerf, width, height)
        loose = [body for body, loop in self.outline_of.items() if not self.fitting[loop]]
        self.loops_at: dict[int, list[int]] = defaultdict(list)  # those with a place on each body
        neighbours: dict[int, set[int]] = defaultdict(set)
        self.tops: list[Floats] = []
        self.meets_deeper_cuts = self.meets_reliefs = False
        for loop, (places, size) in enumerate(zip(self.places, asked, strict=True)):
            places.target[np.isin(places.target, loose) | (places.body in loose)] = -1
            self.tops.append(np.minimum(deeper.lowest_at(places, width, height), size.top))
            lost = size.top - self.tops[loop]
            self.meets_deeper_cuts |= bool(lost.any())
            places.target[lost > max(size.height - _LEAST_HEIGHT, 0) * (loop in lowered)] = -1
            places.bend_cost[lost > 0] += _LOWER_COST * lost[lost > 0] / size.height
            places.target[deeper.over_hollows(places, width)] = -1
            in_relief = deeper.in_reliefs(places, width, height)
            self.meets_reliefs |= bool(in_relief.any())
            places.target[in_relief & (loop not in crowded)] = -1
            places.bend_cost[in_relief] += _IN_RELIEF_COST
            self.loops_at[places.body].append(loop)
            for target in np.unique(places.target[places.target >= 0]).tolist():
                self.loops_at[target].append(loop)
                neighbours[target].add(places.body)
                neighbours[places.body].add(target)
        self.steps = _steps_from_stock(neighbours)
        for body in sorted(self.steps, key=lambda body: (self.steps[body], body))[1:]:
            self._hold(body)

    def short_of(self, count: int) -> set[int]:
        """Return the outlines that have fewer tabs than a count, and are long enough for more."""
        return {
            loop
            for body, loop in self.outline_of.items()
            if len(self.attached[body]) < min(count, self.fitting[loop])
        }

    def _hold(self, body: int) -> None:
        """Give a body its tabs. Every body nearer to the clamped stock has its own."""
        loop = self.outline_of.get(body)
        wanted = WASTE_TABS if loop is None else self.fitting[loop]
        if loop is not None and not self.attached[body]:
            self._add_even_pattern(loop, wanted)
        while len(self.attached[body]) < wanted and self._add_one(body, direct=False):
            pass
        direct = sum(self.steps[other] < self.steps[body] for _, other in self.attached[body])
        for _ in range((WASTE_TABS if loop is None else 1) - direct):
            self._add_one(body, direct=True, crowded=not direct)
            direct += 1

    def _add_even_pattern(self, loop: int, count: int) -> None:
        """Spread tabs evenly round a loop, moving each to the straightest firm place near by."""
        places = self.places[loop]
        costs = self._costs(places, places.body)
        period = len(costs) // count
        slack = min(int((period - self.pitch / places.step) / 2), period // 4)
        for spot in _cheapest_pattern(costs, count, max(slack, 0)):
            if costs[spot] < _NO_HOLD:
                self._add(loop, spot, places.body)

    def _add_one(self, body: int, direct: bool, crowded: bool = False) -> bool:
        """Add a tab at the cheapest place far from the body's others, or else return False."""
        loops = [
            loop
            for loop in self.loops_at[body]
            if direct or body not in self.outline_of or self.places[loop].body == body
        ]
        rows = [self.places[loop] for loop in loops]
        costs = np.concatenate([self._costs(places, body, direct) for places in rows])
        ends = np.concatenate(
            [places.start if places.body == body else places.end for places in rows]
        )
        if self.attached[body] and (costs < _NO_HOLD).any():
            apart = self._apart(ends, body)
            costs += _SPREAD_COST * (1 - apart / max(apart[costs < _NO_HOLD].max(), 1e-9)) ** 2
            too_near = apart < (0 if crowded else self.pitch / 2)
            if body not in self.outline_of and (too_near | (costs >= _NO_HOLD)).all():
                # Tabs from opposite walls all but meet in a narrow slug, yet lie well apart.
                walls = np.concatenate([places.start for places in rows])
                taken = np.array([tab.start for tab in self.tabs])
                too_near = np.abs(walls[:, None] - taken).min(axis=1) < self.pitch / 2
            costs[too_near] = _NO_HOLD
        spot = int(costs.round(6).argmin())
        if costs[spot] >= _NO_HOLD:
            return False
        for loop, places in zip(loops, rows, strict=True):
            if 0 <= spot < len(places.start):
                self._add(loop, spot, body)
            spot -= len(places.start)
        return True

    def _costs(self, places: Candidates, body: int, direct: bool = False) -> Floats:
        """Return the cost of each place as a tab for a body, which may be at either end of it."""
        own = places.body == body
        others = places.target if own else np.where(places.target == body, places.body, -1)
        costs = np.full(len(others), _NO_HOLD)
        for other in np.unique(others[others >= 0]).tolist():
            nearer, at = self.steps[other] < self.steps[body], others == other
            if nearer or not direct:
                costs[at] = places.bend_cost[at] + _INDIRECT_COST * (not nearer)
                if other in self.outline_of and self.attached[other]:
                    apart = self._apart((places.end if own else places.start)[at], other)
                    costs[at] += _SPREAD_COST * np.maximum(1 - apart / self.pitch, 0)
        if body not in self.outline_of and places.body:  # scrap is not worth a part's corner
            costs += _SCRAP_ON_CORNER_COST * places.on_corner
        return costs

    def _apart(self, points: Points, body: int) -> Floats:
        taken = np.array([point for point, _ in self.attached[body]])
        apart: Floats = np.abs(points[:, None] - taken).min(axis=1)
        return apart

    def _add(self, loop: int, spot: int, body: int) -> None:
        places, size = self.places[loop], self.asked[loop]
        start, end = complex(places.start[spot]), complex(places.end[spot])
        target, top = int(places.target[spot]), float(self.tops[loop][spot])
        self.tabs.append(Tab(start, end, size.width, top))
        self.attached[places.body].append((start, target))
        self.attached[target].append((end, places.body))
        if top < size.top:
            message = (
                f"the tab at {place(start)} is only {size.height - size.top + top:.3g} mm high, as "
                "it stands under the floor of a deeper cut. Check that it will hold, or lower "
                "--tab-height."
            )
            self.warnings.append(Notice("tabs-do-not-fit", message, start))
        if places.on_corner[spot] and self.outline_of.get(body) == loop:
            message = (
                f"the tab at {place(start)} stands on a corner, as no straight place is near. "
                "Change --tabs or lower --tab-width."
            )
            self.warnings.append(Notice("tab-on-corner", message, start))


def _steps_from_stock(neighbours: Mapping[int, set[int]]) -> dict[int, int]:
    """Return the fewest tabs that join each body to body 0, leaving out any that none can join."""
    steps, queue = {0: 0}, [0]
    for body in queue:
        for other in sorted(neighbours[body] - steps.keys()):
            steps[other] = steps[body] + 1
            queue.append(other)
    return steps


def _cheapest_pattern(costs: Floats, count: int, slack: int) -> list[int]:
    """Return evenly spaced places in a ring of costs, each shifted by no more than the slack."""
    period, shifts = len(costs) // count, np.arange(-slack, slack + 1)
    phases = np.unique(np.arange(_PHASES) * period // _PHASES)
    spots: Indices = (phases[:, None, None] + period * np.arange(count)[:, None] + shifts) % len(
        costs
    )
    # Rounded, so that noise in the last digits does not choose among equal places.
    priced = (costs[spots] + _SHIFT_COST * (shifts / period) ** 2).round(6)
    phase = priced.min(axis=2).sum(axis=1).round(5).argmin()
    return [int(spot) for spot in spots[phase, np.arange(count), priced[phase].argmin(axis=1)]]
