"""Limits with round numbers, for tests of feeds and loads."""

from dataclasses import replace

from cam_round.job.cutting.choice import CutFacts, GivenValues, ToolFacts, choose
from cam_round.job.cutting.machines import MACHINE_LIMITS
from cam_round.job.cutting.materials import MATERIALS


def limits_of(power=60.0, force=1000.0, **changes):
    """A 6 mm tool whose chip of 0.05 mm is F1000, in a material that takes 1 J a cubic mm."""
    material = replace(MATERIALS["aluminium"], energy=1.0, chip_length=0.05, chip_is_given=True)
    machine = replace(MACHINE_LIMITS["hobby-router"], power=power, force=force)
    tool, cut = ToolFacts("endmill", 6), CutFacts("slot", 3)
    return replace(choose(material, machine, tool, cut, GivenValues(rpm=10_000)).limits, **changes)
