"""What each material asks of a carbide cutter. The figures are gentle starting values.

They are a small model of published charts, which disagree with each other by a factor of two or
more. None has been tested by cutting.

- Chips in wood and plastics lie between "Shapeoko CNC A to Z", Sienci's LongMill handbook and the
  router charts of Onsrud, Amana and Freud.
- Chips and speeds in metals and composites follow Harvey Tool, Garr, SGS and Iscar.
- Cutting energies are those of gmack's speeds and feeds workbook, which comes with "Shapeoko CNC A
  to Z", and of the Better Tool Library. Those of foam and carbon fibre are estimates.
- Drilling speeds are for high-speed steel, after the Better Tool Library in metals. Elsewhere they
  are estimates.
"""

from __future__ import annotations

from dataclasses import dataclass

_THICKEST_CHIP = 0.25  # mm; the charts stop growing with the diameter at about this
_SMALL_CUTTER = 3.0  # mm; below this the charts for steels fall faster than the diameter
_SMALLEST_SHARE = 0.45  # of the usual chip, for the smallest cutters in steels


@dataclass(frozen=True, kw_only=True)
class Family:
    """A family holds what several materials have in common."""

    is_soft: bool  # A stiff machine takes thicker chips in it, and a fast edge does not burn out.
    top_rpm: float  # Small cutters are not run faster than this to reach the surface speed.
    plunge_share: float  # of the feed
    ramp_angle: float  # degrees
    slot_depth: float  # tool diameters, on any machine
    deflection: float  # mm that the tool's end may bend
    force_share: float  # of the machine's force that a usual cut takes, to stay clear of chatter
    drill_share: float  # of a drill's diameter, which it advances in one turn
    spares_small_cutters: bool = False


@dataclass(frozen=True, kw_only=True)
class Material:
    """A material says how thick a chip may be, how fast the edge may run, and what that costs."""

    name: str
    family: Family
    energy: float  # J/mm³
    chip_share: float  # of the tool's diameter
    surface_speed: float  # m/min
    drill_speed: float  # m/min
    chip_length: float | None = None  # mm; if given, it holds for every diameter
    chip_is_given: bool = False  # The user's own chip is not adjusted for the machine.
    speed_is_given: bool = False

    def chip_for(self, diameter: float, stiffness: float) -> float:
        """Return the thickest chip for a cutter, on a machine of some `chip_factor`."""
        chip = self.chip_length or self.chip_share * diameter
        if self.chip_is_given:
            return chip
        if self.family.spares_small_cutters:
            chip *= min(max(diameter / _SMALL_CUTTER, _SMALLEST_SHARE), 1.0)
        factor = stiffness if self.family.is_soft else min(stiffness, 1.0)
        return min(chip * factor, _THICKEST_CHIP * max(factor, 1.0) ** 0.5)


_WOOD = Family(
    is_soft=True,
    top_rpm=18_000,
    plunge_share=0.35,
    ramp_angle=6.0,
    slot_depth=1.0,
    deflection=0.1,
    force_share=0.9,
    drill_share=0.015,
)
_PLASTIC = Family(
    is_soft=True,
    top_rpm=18_000,
    plunge_share=0.3,
    ramp_angle=4.0,
    slot_depth=1.0,
    deflection=0.05,
    force_share=0.6,
    drill_share=0.015,
)
_COMPOSITE = Family(
    is_soft=False,
    top_rpm=24_000,
    plunge_share=0.3,
    ramp_angle=2.0,
    slot_depth=0.5,
    deflection=0.025,
    force_share=0.4,
    drill_share=0.012,
)
_SOFT_METAL = Family(
    is_soft=False,
    top_rpm=24_000,
    plunge_share=0.2,
    ramp_angle=3.0,
    slot_depth=0.5,
    deflection=0.025,
    force_share=0.35,
    drill_share=0.01,
)
_STEEL = Family(
    is_soft=False,
    top_rpm=24_000,
    plunge_share=0.15,
    ramp_angle=1.5,
    slot_depth=0.3,
    deflection=0.025,
    force_share=0.35,
    drill_share=0.01,
    spares_small_cutters=True,
)

# The columns are the energy, the chip as a percentage of the diameter, and the two speeds.
_TABLE = {
    "softwood": (_WOOD, 0.12, 1.7, 340, 100),
    "hardwood": (_WOOD, 0.17, 1.5, 340, 80),
    "plywood": (_WOOD, 0.29, 1.6, 340, 100),
    "mdf": (_WOOD, 0.10, 1.9, 340, 100),
    "acrylic": (_PLASTIC, 0.20, 1.6, 250, 50),
    "hdpe": (_PLASTIC, 0.20, 2.0, 280, 60),
    "pom": (_PLASTIC, 0.27, 1.8, 280, 60),
    "foam": (_WOOD, 0.02, 2.0, 340, 100),
    "fr4": (_COMPOSITE, 0.35, 0.8, 120, 80),
    "carbon-fibre": (_COMPOSITE, 0.50, 0.8, 130, 80),
    "aluminium": (_SOFT_METAL, 0.85, 1.0, 250, 100),
    "brass": (_SOFT_METAL, 1.60, 0.8, 150, 60),
    "steel": (_STEEL, 2.50, 0.45, 100, 18),
    "stainless": (_STEEL, 3.50, 0.33, 65, 10),
}
MATERIALS = {
    name: Material(
        name=name,
        family=family,
        energy=energy,
        chip_share=percent / 100,
        surface_speed=speed,
        drill_speed=drill_speed,
    )
    for name, (family, energy, percent, speed, drill_speed) in _TABLE.items()
}
OTHER_SPELLINGS = {"aluminum": "aluminium", "carbon-fiber": "carbon-fibre"}
