"""The report's entry for the load on one step, and the words in which it is shown."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cam_round.report.values import Json, number
from cam_round.text import length_text

if TYPE_CHECKING:
    from cam_round.simulation.cutting_load import StepLoad

_PACE_WORDS = {
    "chip": "the chip",
    "power": "the power",
    "force": "the force",
    "deflection": "the tool's deflection",
    "machine": "the machine's top feed",
    "given": "the given feed",
}


def load_entry(load: StepLoad) -> Json:
    """Return the `load` of an entry in the report's `operations`."""
    limits = load.limits
    return {
        "chip_mm": round(load.chip, 4),
        "chip_limit_mm": round(limits.chip, 4),
        "power_w": round(load.power, 1),
        "power_limit_w": number(limits.machine.power),
        "force_n": round(load.force, 1),
        "force_limit_n": number(limits.machine.force),
        "deflection_mm": round(load.deflection, 4),
        "deflection_limit_mm": round(limits.deflection, 4),
        "slowest_feed": round(load.slowest_feed, 2),
        "fastest_feed": round(load.fastest_feed, 2),
        "pace": "given" if limits.pacing == "given" else load.pace,
        "rubbing_share": round(load.rubbing_share, 3),
        "dial": limits.machine.dial_for(limits.rpm),
    }


def pace_text(load: Json) -> str:
    """Return what set the pace, such as "the chip"."""
    return _PACE_WORDS[load["pace"]]


def feeds_text(entry: Json, units: str, between: str = " to ") -> str:
    """Return an operation's feed, or the range of its feeds, without the unit."""
    feeds, load = entry["feeds"], entry["load"]
    rates = [feeds["feed"] or feeds["plunge_feed"]]
    if load and load["pace"] != "given" and feeds["feed"]:
        rates = [load["slowest_feed"], load["fastest_feed"]]
    texts = (length_text(rate, units, 0).removesuffix(f" {units}") for rate in rates)
    return between.join(dict.fromkeys(texts))
