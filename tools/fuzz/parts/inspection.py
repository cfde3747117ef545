"""All that is wrong with a job's program, found by cutting a height map with it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from tools.fuzz.parts import expected
from tools.fuzz.parts.expected import MARGIN, Floor
from tools.fuzz.parts.features import FEATURES
from tools.fuzz.parts.model import Fault, Job, area_of
from tools.fuzz.parts.moves import run
from tools.fuzz.parts.stock import CELL, Heights, Stock
from tools.gcode_reader import Move


class Inspection:
    """The stock after a program, the first fault of each kind, and the cells that are wrong."""

    def __init__(self, job: Job, moves: list[Move], warnings: Sequence[str] = ()) -> None:
        features, self.warnings = FEATURES.values(), warnings
        for feature in features:
            moves = feature.moves(job, moves)
        self.job, self.moves, self.outline = job, moves, expected.outline_of(job)
        self.stock = Stock(expected.sheet(job), job.thickness)
        self.wrong = np.zeros(self.stock.heights.shape, bool)
        self.faults: dict[str, str] = {}
        replaced = {kind for feature in features for kind in feature.replaces(job)}
        found = chain(run(job, moves, self.stock), self._gouges(), self._uncut(), self._holding())
        kept = [fault for fault in found if fault.kind not in replaced]
        for kind, detail in chain(kept, *(feature.faults(self) for feature in features)):
            self.faults.setdefault(kind, detail)

    def _depths(self, floor: Floor) -> Heights | float:
        stock = self.stock
        return floor.depth_at(stock.x[:, None], stock.y) if floor.depth_at else floor.depth

    def _gouges(self) -> Iterator[Fault]:
        lowest = np.zeros(self.wrong.shape)
        more = (feature.allowed(self.job) for feature in FEATURES.values())
        for floor in chain(expected.allowed(self.job), *more):
            lowest = np.minimum(lowest, -self._depths(floor) * self.stock.within(floor.area))
        excess = lowest - self.stock.heights
        wrong = excess > MARGIN
        if wrong.any():
            self.wrong |= wrong
            yield Fault("gouge", f"{excess.max():.2f} too deep, {self.stock.place(wrong)}")

    def _uncut(self) -> Iterator[Fault]:
        more = (feature.required(self.job) for feature in FEATURES.values())
        for floor in chain(expected.required(self.job), *more):
            kind, cells, depth = floor.kind, self.stock.within(floor.area), self._depths(floor)
            wrong = cells & (self.stock.heights > MARGIN - depth)
            if kind == "outline-not-cut" and wrong.sum() * CELL**2 <= self._area_of_tabs():
                tab_top = min(2, self.job.thickness / 3) - depth
                wrong &= self.stock.heights > MARGIN + tab_top
            if wrong.any():
                self.wrong |= wrong
                left = (self.stock.heights + depth)[wrong].max()
                yield Fault(
                    kind, f"{left:.2f} left above Z-{floor.depth}, {self.stock.place(wrong)}"
                )

    def _area_of_tabs(self) -> float:
        """The most that tabs may cover, within a tool radius of the parts."""
        options, parts = self.outline.options, self.job.parts
        count = (options["tabs"] + 2) * len(parts) if "tabs" in options else 0
        if "tabs" in options or options.get("slugs") in ("tab", "auto"):
            count += 2 * sum(len(part) - 1 for part in parts)
        first, last = self.outline.tools[0], self.outline.tools[-1]
        return float(count * (1.5 * first.diameter + 4) * last.radius)

    def _holding(self) -> Iterator[Fault]:
        stock, count = self.stock, len(self.moves)
        pieces, seen, tabs = stock.pieces(count), set(), "tabs" in self.outline.options
        for number, part in enumerate(self.job.parts):
            body = stock.within(area_of(part).buffer(-0.5)) & (pieces > 0)
            if not body.any():
                continue  # a gouge
            piece = int(np.bincount(pieces[body]).argmax())
            cell = tuple(np.argwhere(body & (pieces == piece))[0])
            held = piece == 1
            if tabs and not held:
                yield Fault("part-loose", f"part {number}, {stock.place(body)}")
            if not tabs and (held or piece in seen):
                yield Fault("part-not-freed", f"part {number}, {stock.place(body)}")
            seen.add(piece)
            if not held:
                yield from self._cuts_when_loose(cell)
        if self.outline.options.get("slugs", "leave") != "leave" and tabs:
            scrap = 5 * self.outline.tools[0].diameter ** 2
            warned = any(warning.startswith("slug-beside-part") for warning in self.warnings)
            for hole in (hole for part in self.job.parts for hole in part[1:]):
                if warned and any(area_of([hole]).contains(area_of(x)) for x in self.job.parts):
                    continue
                loose = stock.within(area_of([hole])) & (pieces > 1)
                if loose.any() and np.bincount(pieces[loose]).max() * CELL**2 > scrap:
                    yield Fault("slug-loose", stock.place(loose))

    def _cuts_when_loose(self, cell: tuple[int, ...]) -> Iterator[Fault]:
        stock = self.stock
        times = np.unique(stock.pierced[np.isfinite(stock.pierced)]).astype(int).tolist()
        index = freed = times[bisect_left(times, True, key=lambda t: stock.pieces(t)[cell] != 1)]
        # The pass that frees a part still has the rest of the last bridge to take.
        travel = 2 * self.outline.tools[0].diameter
        while travel > 0 and index + 1 < len(self.moves) and self.moves[index + 1].feed:
            index += 1
            travel -= self.moves[index].length
        pieces = stock.pieces(index)
        wrong = (pieces == pieces[cell]) & (stock.last_cut > index)
        if wrong.sum() > 2:  # a later pass may graze a cell that lies on the wall
            self.wrong |= wrong
            line = self.moves[stock.last_cut[wrong].min()].line
            detail = f"freed in {self.moves[freed].line}, cut in {line}, {stock.place(wrong)}"
            yield Fault("cut-on-loose-part", detail)
