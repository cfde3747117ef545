"""Feeds that a material chooses, held to the spindle's power in the fuzzer's own stock."""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from tools.fuzz.parts import expected
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Fault, Job
from tools.fuzz.parts.stock import CELL, Stock

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection

_ENERGY = 0.3  # J/mm³
_MOST_FEED = 4000
_ERROR = 1.15


class Feeds(Feature):
    share = 0.2

    def vary(self, job: Job, random: Random) -> None:
        machine = {"power": random.choice((15, 40, 150)), "min-rpm": 1000, "max-feed": _MOST_FEED}
        name = job.options.setdefault("machine", "weak")
        job.options.setdefault("machines", {}).setdefault(name, {}).update(machine)
        job.options["materials"] = {"board": {"like": "mdf", "energy": _ENERGY}}
        job.options |= {"material": "board", "constant-feed": random.random() < 0.25}
        for tool in job.tools:
            if tool.kind in ("endmill", "drill"):
                tool.options.update({"feed": None, "plunge-feed": None})

    def replaces(self, job: Job) -> tuple[str, ...]:
        return ("wrong-feed", "link-into-stock") if "material" in job.options else ()

    def faults(self, inspection: Inspection) -> Iterator[Fault]:
        job = inspection.job
        if "material" not in job.options:
            return
        power = job.options["machines"][job.options["machine"]]["power"]
        stock = Stock(expected.sheet(job), job.thickness)
        tools = {tool.number: tool for tool in job.tools}
        for index, move in enumerate(inspection.moves):
            tool, feed = tools.get(move.tool or 0), move.feed
            if not (tool and feed) or not min(move.start_z, move.end_z) < 0 <= move.length:
                continue
            window, floor = stock.sweep(move, tool.radius, tool.slope)
            depths = np.maximum(stock.heights[window] - floor, 0)
            stock.cut(window, floor, index)
            length = math.hypot(move.length, move.end_z - move.start_z)
            # A row of cells along the cut, and one across it, may be counted or missed.
            doubt = CELL * (move.length + 2 * tool.diameter) * depths.max(initial=0)
            watts = _ENERGY * (depths.sum() * CELL**2 - doubt) * feed / 60 / max(length, CELL)
            if tool.kind == "endmill" and watts > _ERROR * power:
                yield Fault("over-power", f"{watts:.0f} of {power} W in {move.line}")
            if feed > _MOST_FEED * 1.001 and depths.max(initial=0) > 0:
                yield Fault("over-feed", move.line)


FEATURE = Feeds()
