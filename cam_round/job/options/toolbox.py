"""The tools of one job, each with a number of its own."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.options.declaration import did_you_mean
from cam_round.job.tools import Tool


class Toolbox:
    """A toolbox numbers the named tools, and those that operations ask for by size."""

    def __init__(self, tables: Mapping[str, Mapping[str, Any]]) -> None:
        self._named: dict[str, Tool] = {}
        self._in_use: dict[int, Tool] = {}
        given = {table.get("tool_number") for table in tables.values()}
        free = (number for number in itertools.count(1) if number not in given)
        owners: dict[int, str] = {}
        for name, table in tables.items():
            number = table.get("tool_number") or next(free)
            if owners.setdefault(number, name) != name:
                raise bad_setting(
                    f"the tools {owners[number]!r} and {name!r} both have number {number}. "
                    "Give each its own."
                )
            self._named[name] = Tool(
                number=number,
                radius=float(table["tool_radius"]),
                name=name,
                kind=table.get("kind") or "endmill",
                flute_length=table.get("flute_length"),
                stick_out=table.get("stick_out"),
                holder_diameter=table.get("holder_diameter"),
                pitch=table.get("pitch"),
                register=table.get("wear_register"),
                angle=table.get("tool_angle"),
                tip_radius=(table.get("tip_diameter") or 0.0) / 2,
            )

    @property
    def drills(self) -> list[Tool]:
        """Return the named tools that are drills."""
        return [tool for tool in self._named.values() if tool.kind == "drill"]

    @property
    def v_bits(self) -> list[Tool]:
        """Return the named tools that are V-bits."""
        return [tool for tool in self._named.values() if tool.kind == "vbit"]

    def named(self, name: str) -> Tool:
        """Return the tool with this name, or raise a SettingsError that lists the tools."""
        if name not in self._named:
            there = f"The tools are {', '.join(map(repr, self._named))}."
            remedy = there if self._named else f"Describe it in the config file: [tools.{name}]."
            hint = did_you_mean(name, self._named)
            raise bad_setting(f"there is no tool {name!r}. {remedy} {hint}".strip())
        return self._used(self._named[name])

    def sized(self, radius: float, number: int) -> Tool:
        """Return a tool that has no name. Raises SettingsError if another tool has its number."""
        return self._used(Tool(number=number, radius=float(radius)))

    def pointed(self, radius: float, number: int, angle: float, tip_radius: float) -> Tool:
        """Return a V-bit that has no name."""
        plain = Tool(number=number, radius=float(radius))
        return self._used(replace(plain, kind="vbit", angle=angle, tip_radius=tip_radius))

    def following(self, radius: float, larger: Tool) -> Tool:
        """Return a rest tool of this size. Unless one is in use, it takes the next free number."""
        for tool in self._in_use.values():
            if not tool.name and tool.kind == "endmill" and tool.radius == radius:
                return tool
        taken = {*self._in_use, *(tool.number for tool in self._named.values())}
        free = next(number for number in itertools.count(larger.number) if number not in taken)
        return self.sized(radius, free)

    def _used(self, tool: Tool) -> Tool:
        if tool.tip_radius >= tool.radius:
            raise bad_setting(f"the tip of {tool.label} must be narrower than its diameter.")
        if (other := self._in_use.setdefault(tool.number, tool)) != tool:
            raise bad_setting(
                f"{other.label} and {tool.label} would both be tool number {tool.number}. "
                "Give the one that has no name a tool-number of its own."
            )
        return tool
