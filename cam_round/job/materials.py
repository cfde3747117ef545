"""The material that a job names: one that is built in, or one that it describes for itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.cutting.materials import MATERIALS, OTHER_SPELLINGS, Material
from cam_round.job.options.kinds import Percentage
from cam_round.job.unknown_names import unknown_name


def built_in_name(name: str) -> str | None:
    """Return the name of the built-in material that a name means, in any case and spelling."""
    spelt = OTHER_SPELLINGS.get(name.lower(), name.lower())
    return spelt if spelt in MATERIALS else None


def material_named(
    name: str, tables: Mapping[str, Mapping[str, Any]], heirs: tuple[str, ...] = ()
) -> Material:
    """Return a material, with all that it takes from the one that it is `like`.

    `heirs` are the materials that are like it. A table may change the built-in one of its name.
    """
    built_in = built_in_name(name)
    spellings = (other for other in tables if built_in and built_in_name(other) == built_in)
    own = name if name in tables else next(spellings, None)
    if own is not None and own not in heirs:
        if not (like := tables[own].get("like") or built_in):
            raise bad_setting(
                f"the material {own!r} must say which material it is like, such as "
                'like = "hardwood".'
            )
        return _changed(material_named(like, tables, (*heirs, own)), own, tables[own])
    if built_in:
        return MATERIALS[built_in]
    raise unknown_name("material", name, [*MATERIALS, *tables], heirs)


def _changed(material: Material, name: str, table: Mapping[str, Any]) -> Material:
    material = replace(material, name=name, energy=table.get("energy") or material.energy)
    if isinstance(chip := table.get("chip_load"), Percentage):
        material = replace(material, chip_share=chip.of(1), chip_length=None, chip_is_given=True)
    elif chip:
        material = replace(material, chip_length=float(chip), chip_is_given=True)
    if speed := table.get("surface_speed"):
        drill_speed = material.drill_speed * speed / material.surface_speed
        return replace(material, surface_speed=speed, drill_speed=drill_speed, speed_is_given=True)
    return material
