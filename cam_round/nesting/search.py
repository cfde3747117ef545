"""Sharing parts among sheets: each sheet is filled in turn, with a bounded amount of search."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cam_round.geometry.segment import Box
from cam_round.nesting.layout import SheetLayout
from cam_round.nesting.outlines import LaidOutline, PartOutlines
from cam_round.nesting.space import SheetSpace
from cam_round.nesting.strip import pack_strip

# The engine's evaluations for each part. Those for a whole strip are capped.
_EFFORT, _LAST_SHEET_EFFORT, _EFFORT_TO_SAVE_A_SHEET = 20_000, 70_000, 200_000
_MOST_PARTS_COUNTED = 60
_LAST_SHEET_COUNTS_AS = 30  # parts at least, since every millimetre there goes to the offcut
_ROUNDS = 2  # of the engine, for a sheet that does not take all that is left
_FIRST_DENSITY = 0.85  # that is tried for. Later tries follow what the engine has reached.
_DENSEST = 0.97  # Parts that cover more of a sheet are not offered to the engine together.
_NEAR_MISS = 1.06  # A strip that is too long by less than this factor gets a longer search.
# After so many parts have found no place on a sheet, only ever smaller ones are tried.
_FREE_MISSES, _SMALLER = 8, 0.85


class SheetSearch:
    """This lays parts on sheets that are all alike, and packs the last towards its least X."""

    def __init__(
        self,
        parts: Sequence[PartOutlines],
        counts: Sequence[int],
        space: SheetSpace,
        report: Callable[[int], None],
    ) -> None:
        """Every part must fit an empty sheet. `report` is told how many have a place so far."""
        self._parts, self._space, self._report = parts, space, report
        order = sorted(range(len(parts)), key=lambda part: -parts[part].area)
        self._left = Counter({part: counts[part] for part in order})  # It keeps this order.
        self._placed, self._density = 0, _FIRST_DENSITY
        self._shown = 0  # the most parts that have had a place at once
        left, bottom, right, top = space.box
        self._capacity = (right - left + space.spacing) * (top - bottom + space.spacing)
        # The engine is given the whole sheet, and also the most of it that is clear of clamps.
        self._strips = list(dict.fromkeys(filter(None, [space.box, space.largest_clear_box()])))

    def sheets(self) -> Iterator[list[LaidOutline]]:
        """Yield the parts of each sheet."""
        layout = None
        while self._left:
            can_repeat = layout and layout.counts <= self._left
            if not (layout and can_repeat and self._area(self._left) > self._capacity):
                layout = self._next_sheet()
            self._left -= layout.counts
            self._placed += len(layout.laid)
            self._tick()
            yield layout.laid

    def _next_sheet(self) -> SheetLayout:
        best = self._filled(SheetLayout(self._space))
        assert best.laid, "every part fits an empty sheet"
        if self._left.total() == 1:
            return best
        if best.counts != self._left:
            best = max(best, self._filled(SheetLayout(self._space), in_rows=True), key=self._merit)
        if best.counts == self._left or self._area(self._left) <= _DENSEST * self._capacity:
            best = max(best, *self._with_all_that_is_left(best), key=self._merit)
        tried = [self._left]
        for _ in range(_ROUNDS):
            batch = self._batch(best.counts)
            if best.counts == self._left or batch in tried:
                break
            tried.append(batch)
            layouts = [self._packed(batch, strip, _EFFORT)[0] for strip in self._strips]
            best = max(best, *layouts, key=self._merit)
        if best.counts == self._left and len(tried) > 1:
            return max(best, *self._with_all_that_is_left(best), key=self._merit)
        return best

    def _with_all_that_is_left(self, best: SheetLayout) -> Iterator[SheetLayout]:
        """Yield the tries at making this sheet the last."""
        is_last = best.counts == self._left
        effort = _LAST_SHEET_EFFORT * max(_LAST_SHEET_COUNTS_AS / self._left.total(), 1)
        for strip in self._strips:
            layout, overrun = self._packed(self._left, strip, round(effort))
            yield layout
            is_last |= layout.counts == self._left
            if not is_last and 1 < overrun < _NEAR_MISS:
                yield self._packed(self._left, strip, _EFFORT_TO_SAVE_A_SHEET)[0]

    def _merit(self, layout: SheetLayout) -> tuple[float, float]:
        """Return a value that is higher for a fuller sheet, and then for a longer offcut."""
        return (self._area(layout.counts), -layout.far_end) if layout.laid else (0.0, 0.0)

    def _area(self, counts: Counter[int]) -> float:
        return math.fsum(self._parts[part].area * count for part, count in counts.items())

    def _batch(self, known_to_fit: Counter[int]) -> Counter[int]:
        """Return some parts that fit a sheet, and as many more as the engine may find room for."""
        batch, others = known_to_fit.copy(), self._left - known_to_fit
        room = min(self._density, _DENSEST) * self._capacity - self._area(batch)
        for part, count in others.items():
            if (taken := min(count, int(room / self._parts[part].area))) > 0:
                batch[part] += taken
                room -= taken * self._parts[part].area
        if others and batch == known_to_fit:
            with_smallest = batch + Counter([list(others)[-1]])
            if self._area(with_smallest) <= _DENSEST * self._capacity:
                return with_smallest
        return batch

    def _packed(self, batch: Counter[int], strip: Box, effort: int) -> tuple[SheetLayout, float]:
        """Return a full sheet made from the engine's strip, and that strip's length in sheets."""
        left, bottom, right, top = strip
        spacing, layout = self._space.spacing, SheetLayout(self._space)
        counts = {self._parts[part]: count for part, count in sorted(batch.items())}
        evaluations = effort * min(batch.total(), _MOST_PARTS_COUNTED)
        packed = pack_strip(counts, top - bottom, spacing, evaluations, self._tick)
        if not packed:
            return layout, math.inf
        starts, _, ends, _ = np.array([laid.box for laid in packed]).T
        areas = np.array([self._parts[laid.outline.part].area for laid in packed])
        length = float(ends.max() - starts.min())
        self._density = float(areas.sum()) / ((length + spacing) * (top - bottom + spacing))
        # Of a strip that is too long, the sheet takes the stretch that holds the most.
        start = max(
            sorted(starts.tolist()),
            key=lambda start: areas[(starts >= start) & (ends <= start + right - left)].sum(),
        )
        for laid in packed:  # The layout turns away those beyond its ends or on a clamp.
            layout.add(laid._replace(at=laid.at + complex(left - start, bottom)))
        return self._filled(layout), length / (right - left)

    def _filled(self, layout: SheetLayout, in_rows: bool = False) -> SheetLayout:
        """Add the parts that still find a place, from the largest down, and return the layout."""
        misses, largest = 0, math.inf
        room = self._capacity - self._area(layout.counts)
        for part, count in (self._left - layout.counts).items():
            area = self._parts[part].area
            if layout.laid and area > min(largest, room / _DENSEST):
                continue
            for _ in range(count):
                self._tick()
                if not layout.add_anywhere(self._parts[part], in_rows):
                    misses += 1
                    largest = area * _SMALLER if misses >= _FREE_MISSES else largest
                    break
                room -= area
                self._shown = max(self._shown, self._placed + len(layout.laid))
        return layout

    def _tick(self) -> None:
        self._report(max(self._placed, self._shown))
