"""The choice of spindle speed, feeds, step-down and ramp for one tool in one cut.

The speed follows from the material's surface speed, and the feed from its chip. At that speed the
power, the force and the tool's deflection all cap the rate of removal. The step-down is the depth
at which the usual cut reaches this cap and the chip together.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal, NamedTuple

from cam_round.job.cutting.limits import MOST_THINNING, CuttingLimits, Pacing
from cam_round.job.cutting.machines import MachineLimits
from cam_round.job.cutting.materials import Material

_CARBIDE_MODULUS = 600_000  # N/mm²
_FLUTED_SHARE = 0.8  # of the diameter; a round bar this thick bends as the flutes do
_LEAST_SHANK = 3.0  # mm
_LEAST_REACH = 3.0  # diameters out of the holder, where the stick-out is not known
_MOST_BENDING = 0.01  # of the diameter, since a small tool breaks before it bends far
# Equal levels come out shallower than the step-down, which would leave the spindle idle.
_LEVEL_ALLOWANCE = 1.3
# Clearing spends time between cuts at every level, so it gains more from fewer and deeper ones.
_CLEARING_ALLOWANCE = {"rings": 1.6, "bounded": 2.4}
_NARROW_CUT = 0.25  # of the diameter; a cut no wider may be twice as deep as a slot
_LEAST_STEP = 0.02  # of the diameter
_FACING_STEP = 0.15  # of the diameter
_RAMP_RESERVE = 1.05  # for the rounding of printed numbers, where the feed cannot give way
_OVERSPEED = 1.25  # times the usual speed, to which the spindle rises to suit a given feed
_UNDERSPEED = 0.82  # times the usual speed, to which it falls to save a level
_V_BIT_SIZES = (1.0, 4.0)  # mm; a V-bit takes the chip of an end mill as wide as its groove
_V_BIT_CHIP = 0.7
_V_BIT_STEP = 0.5  # of the diameter
_FASTEST_TAP = 600.0  # rpm, at which a spindle still stops and reverses within a turn or two


class _HoleTool(NamedTuple):
    """This says how a tool that only plunges differs from a drill."""

    speed: float  # times a drill's
    advance: float  # times a drill's, for each turn
    section: float  # the share of the hole that it removes


_HOLE_TOOLS = {
    "drill": _HoleTool(1.0, 1.0, 1.0),
    "spot": _HoleTool(1.0, 0.5, 1.0),
    "reamer": _HoleTool(0.4, 1.5, 0.1),
    "tap": _HoleTool(0.3, 1.0, 0.0),  # It cannot slow down, so no load sets its feed.
}


class ToolFacts(NamedTuple):
    """This is what the choice needs to know of a tool. Lengths are millimetres."""

    kind: str  # "endmill", "vbit", "drill", "spot", "reamer" or "tap"
    diameter: float
    flutes: int = 2
    flute_length: float | None = None
    stick_out: float | None = None
    angle: float | None = None  # degrees between the sides of a V-bit
    tip_diameter: float = 0.0
    pitch: float | None = None  # of a tap


class CutFacts(NamedTuple):
    """This is what the choice needs to know of a cut."""

    style: Literal["slot", "rings", "bounded", "face", "plunge"]
    depth: float
    stepover: float = 0.0  # between the passes that clear a floor
    constant_feed: bool = False


class GivenValues(NamedTuple):
    """These are the values that the user gave, which are kept."""

    rpm: float | None = None
    feed: float | None = None
    plunge_feed: float | None = None
    step_down: float | None = None
    ramp_angle: float | None = None


class ChosenValues(NamedTuple):
    """These are the values in force. `feed` is that of the usual cut."""

    rpm: float
    feed: float
    plunge_feed: float
    step_down: float
    ramp_angle: float
    limits: CuttingLimits


def choose(
    material: Material, machine: MachineLimits, tool: ToolFacts, cut: CutFacts, given: GivenValues
) -> ChosenValues:
    """Return the given values, with a choice for each one that was left out."""
    if tool.kind in _HOLE_TOOLS:
        return _for_holes(material, machine, tool, cut, given)
    limits = _milling_limits(material, machine, tool, cut, given)
    width = _usual_width(limits, cut)
    limits = replace(limits, rpm=given.rpm or _milling_rpm(limits, tool, width, given))
    # A dial is set by hand, so one tool keeps one speed through all of its cuts.
    is_free = not (given.rpm or given.feed or given.step_down or machine.rpm_steps)
    if is_free and cut.style in _CLEARING_ALLOWANCE:
        limits = _slower_if_it_saves_a_level(limits, tool, cut, width)
    chip_feed = _chip_feed(limits, width)
    ramp_angle = given.ramp_angle or material.family.ramp_angle
    step_down = given.step_down or _step_down(limits, tool, cut, width, given.feed or chip_feed)
    if given.feed and not given.ramp_angle:
        ramp_angle = _ramp_within_limits(limits, given.feed, width * min(step_down, cut.depth))
    level = cut.depth / _level_count(cut, step_down)
    if tool.kind == "vbit":  # Its levels may be of any depth up to the step-down.
        level = min(step_down, cut.depth)
        limits = replace(limits, groove_section=width * level)
    feed = given.feed or round_down(min(chip_feed, limits.removal_rate / (width * level)))
    plunge_feed = given.plunge_feed or round_down(
        min(
            material.family.plunge_share * min(limits.chip_feed, machine.max_feed),
            limits.removal_rate / limits.plunge_section,
            feed,
        )
    )
    return ChosenValues(limits.rpm, feed, plunge_feed, step_down, ramp_angle, limits)


def round_down(value: float) -> float:
    """Return a round number that is no more than the value, and within 2% of it."""
    grain = 10.0 ** (math.floor(math.log10(value)) - 2)
    grain *= 2 if value < 250 * grain else 5 if value < 500 * grain else 10
    return float(f"{math.floor(value / grain + 1e-9) * grain:.3g}")


def usual_speed(material: Material, kind: str) -> float:
    """Return the surface speed, in m/min, that suits a kind of tool in a material."""
    if kind in _HOLE_TOOLS:
        return material.drill_speed * _HOLE_TOOLS[kind].speed
    return material.surface_speed


def _milling_limits(
    material: Material, machine: MachineLimits, tool: ToolFacts, cut: CutFacts, given: GivenValues
) -> CuttingLimits:
    """Return the limits of a tool that cuts sideways, at a speed that is yet to be chosen."""
    diameter = tool.diameter
    chip = material.chip_for(diameter, machine.chip_factor)
    if tool.kind == "vbit":
        flare = 2 * math.tan(math.radians(tool.angle or 90) / 2)
        diameter = min(tool.tip_diameter + flare * cut.depth, diameter)
        size = min(max(diameter, _V_BIT_SIZES[0]), _V_BIT_SIZES[1])
        chip = material.chip_for(size, machine.chip_factor)
        chip *= 1.0 if material.chip_is_given else _V_BIT_CHIP
    pacing: Pacing = "constant" if cut.constant_feed or tool.kind == "vbit" else "load"
    return CuttingLimits(
        material=material,
        machine=machine,
        rpm=machine.max_rpm,
        flutes=tool.flutes,
        diameter=diameter,
        chip=chip,
        deflection=min(material.family.deflection, _MOST_BENDING * tool.diameter),
        compliance=_compliance(tool, cut.depth),
        plunge_section=math.pi * diameter**2 / 4,
        groove_section=None,
        pacing="given" if given.feed else pacing,
        plunge_is_given=given.plunge_feed is not None,
    )


def _compliance(tool: ToolFacts, depth: float) -> float:
    """Return the millimetres that a newton bends the tool, as a beam of flutes and then shank."""
    fluted = tool.flute_length or max(depth, (_LEAST_REACH - 1) * tool.diameter)
    reach = tool.stick_out or max(fluted, depth) + tool.diameter
    fluted = min(fluted, reach)
    thin, shank = _FLUTED_SHARE * tool.diameter, max(tool.diameter, _LEAST_SHANK)
    bending = fluted**3 / thin**4 + (reach**3 - fluted**3) / shank**4
    return 64 * bending / (3 * math.pi * _CARBIDE_MODULUS)


def _usual_width(limits: CuttingLimits, cut: CutFacts) -> float:
    """Return the width of cut that the step-down is to suit.

    Rings begin with a slot. A feed that cannot slow down for it must suit it everywhere.
    """
    narrow = cut.style == "bounded" or (cut.style in ("rings", "face") and limits.pacing == "load")
    return min(cut.stepover, limits.diameter) if narrow else limits.diameter


def _thinning(width: float, diameter: float) -> float:
    """Return how many times further than its chip's thickness a tooth advances in a side cut."""
    if 2 * width >= diameter:
        return 1.0
    return min(diameter / (2 * math.sqrt(width * (diameter - width))), MOST_THINNING)


def _chip_feed(limits: CuttingLimits, width: float) -> float:
    return min(limits.chip_feed * _thinning(width, limits.diameter), limits.machine.max_feed)


def _level_count(cut: CutFacts, step_down: float) -> int:
    return max(math.ceil(cut.depth / step_down - 1e-9), 1)


def _slower_if_it_saves_a_level(
    limits: CuttingLimits, tool: ToolFacts, cut: CutFacts, width: float
) -> CuttingLimits:
    """Return the limits at a lower speed, if the same power then clears in fewer levels."""
    slower = replace(limits, rpm=limits.machine.speed_near(_UNDERSPEED * limits.rpm))
    usual, fewer = (
        _level_count(cut, _step_down(option, tool, cut, width, _chip_feed(option, width)))
        for option in (limits, slower)
    )
    return slower if fewer < usual and slower.removal_rate >= limits.removal_rate else limits


def _milling_rpm(limits: CuttingLimits, tool: ToolFacts, width: float, given: GivenValues) -> float:
    material, machine = limits.material, limits.machine
    rpm = 1000 * material.surface_speed / (math.pi * limits.diameter)
    if tool.kind == "vbit" and material.family.is_soft:
        rpm *= 2  # Its edge is half as far out on average, and is not burnt by more speed.
    if not material.speed_is_given or tool.kind == "vbit":
        rpm = min(rpm, material.family.top_rpm)
    advance = limits.chip * limits.flutes
    if given.feed:
        suited = given.feed / (advance * _thinning(width, limits.diameter))
        fastest = machine.speed_near(_OVERSPEED * rpm)
        return min(machine.speed_near(suited, at_least=True), fastest)
    # Where the drives or the power hold the feed down, a slower spindle keeps the chip thick.
    feed = machine.max_feed
    if given.step_down and not machine.rpm_steps:
        feed = min(feed, 60 * machine.power / (material.energy * width * given.step_down))
    return machine.speed_near(min(rpm, feed / advance))


def _step_down(
    limits: CuttingLimits, tool: ToolFacts, cut: CutFacts, width: float, feed: float
) -> float:
    family = limits.material.family
    section = limits.removal_rate / feed
    steady = 60 * family.force_share * limits.watts["force"] / (limits.material.energy * feed)
    if limits.pacing == "given":
        # This feed cannot give way on a ramp, so there must be room for the stock under the tool.
        slope = math.tan(math.radians(family.ramp_angle))
        most = section / _RAMP_RESERVE
        section = min(steady, max(most - slope * limits.plunge_section, 0.7 * most))
    else:
        allowances = _CLEARING_ALLOWANCE if limits.pacing == "load" else {}
        allowance = allowances.get(cut.style, _LEVEL_ALLOWANCE)
        section = min(section * allowance, steady * _LEVEL_ALLOWANCE)
    deepest = family.slot_depth * tool.diameter
    deepest *= limits.machine.soft_depth if family.is_soft else 1.0
    if cut.style == "bounded" and width <= _NARROW_CUT * tool.diameter:
        deepest *= 2
    elif cut.style == "face":
        deepest = min(deepest, _FACING_STEP * tool.diameter)
    elif tool.kind == "vbit":
        deepest *= _V_BIT_STEP
    step = min(max(section / width, _LEAST_STEP * limits.diameter), deepest)
    return round_down(min(step, tool.flute_length or math.inf))


def _ramp_within_limits(limits: CuttingLimits, feed: float, section: float) -> float:
    """Return the usual ramp angle, or a gentler one if the feed leaves too little for that."""
    usual = limits.material.family.ramp_angle
    spare = limits.removal_rate / (_RAMP_RESERVE * feed) - section
    angle = math.degrees(math.atan(max(spare, 0.0) / limits.plunge_section))
    return round_down(min(max(angle, usual / 4), usual))


def _for_holes(
    material: Material, machine: MachineLimits, tool: ToolFacts, cut: CutFacts, given: GivenValues
) -> ChosenValues:
    kind, family = _HOLE_TOOLS[tool.kind], material.family
    advance = family.drill_share * tool.diameter * kind.advance * min(machine.chip_factor, 1.0)
    rpm = min(1000 * usual_speed(material, tool.kind) / (math.pi * tool.diameter), family.top_rpm)
    if tool.pitch:
        advance, rpm = tool.pitch, min(rpm, _FASTEST_TAP)
    rate = given.plunge_feed or given.feed
    limits = CuttingLimits(
        material=material,
        machine=machine,
        rpm=given.rpm or machine.speed_near(min(rpm, machine.max_feed / advance)),
        flutes=tool.flutes,
        diameter=tool.diameter,
        chip=advance / tool.flutes,
        deflection=family.deflection,
        compliance=0.0,  # Its edges push against each other, so it is not bent.
        plunge_section=kind.section * math.pi * tool.diameter**2 / 4,
        groove_section=0.0,
        pacing="given" if rate else "constant",
        plunge_is_given=rate is not None or tool.pitch is not None,
    )
    if tool.pitch:
        rate = rate or tool.pitch * limits.rpm
    elif not rate:
        loaded = limits.removal_rate / limits.plunge_section if kind.section else math.inf
        rate = round_down(min(limits.chip_feed, loaded, machine.max_feed))
    step_down = given.step_down or tool.diameter / 2
    ramp_angle = given.ramp_angle or family.ramp_angle
    return ChosenValues(limits.rpm, given.feed or rate, rate, step_down, ramp_angle, limits)
