"""Every option, once. The command, its help and the config file are all made from this table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cam_round.cli.config import quantities
from cam_round.errors import SettingsError
from cam_round.job.checks import CHOICES

_PARSERS: dict[str, Callable[[str], Any]] = {
    "LENGTH": quantities.LENGTH,
    "LENGTH|PERCENT": quantities.STEPOVER,
    "AREA|PERCENT": quantities.AREA,
    "FEED": quantities.FEED,
    "ACCEL": quantities.ACCELERATION,
    "DEGREES": quantities.ANGLE,
    "RPM": quantities.SPEED,
    "X,Y": quantities.point,
    "N": quantities.whole_number,
}
_CHOICES = {**CHOICES, "format": ("nc", "dxf")}
_REPEATED = {"layer": "layers", "skip-layer": "skip_layers", "rest-tool-radius": "rest_tool_radii"}
SWITCH, CHOICE, GLOB, PATH, POINT = "", "CHOICE", "GLOB", "PATH", "X,Y"


class Option(NamedTuple):
    name: str
    takes: str  # a key of _PARSERS, or SWITCH, CHOICE, GLOB or PATH
    help: str
    default: str = ""
    short: str = ""

    @property
    def key(self) -> str:
        """Its name in Python, which for a job option is its field in Settings."""
        return _REPEATED.get(self.name, self.name.replace("-", "_"))

    @property
    def repeats(self) -> bool:
        return self.name in _REPEATED

    @property
    def choices(self) -> Sequence[str]:
        return _CHOICES[self.key] if self.takes in (CHOICE, POINT) else ()

    @property
    def usage(self) -> str:
        flags = f"{self.short}, --{self.name}" if self.short else f"--{self.name}"
        forms = self.choices if self.takes == CHOICE else (*self.choices, self.takes)
        return f"{flags} {'|'.join(forms)}".strip()

    def parse(self, texts: Sequence[str], label: str) -> Any:
        """The value of what was typed. None stands for the built-in default."""
        values = [self._parse_one(text, label) for text in texts]
        if self.repeats:
            return tuple(value for value in values if value is not None) or None
        return values[-1]

    def _parse_one(self, text: str, label: str) -> Any:
        if self.takes in (GLOB, PATH):
            return text or None
        word = text.strip().lower()
        if word == "none":
            return None
        for choice in self.choices:
            if word == choice.lower():
                return choice
        try:
            if self.choices and not (self.takes == POINT and "," in text):
                other = ", or a point such as 10,20" if self.takes == POINT else ""
                raise ValueError(f"'{text}' is not one of {', '.join(self.choices)}{other}.")
            return _PARSERS[self.takes](text)
        except ValueError as error:
            raise SettingsError("bad-setting", f"{label}: {error}") from None


GROUPS = {
    "Tool path": (
        Option("tool-radius", "LENGTH", "The cutter's radius. This or its diameter is required."),
        Option("tool-diameter", "LENGTH", "The cutter's diameter."),
        Option(
            "turn-radius",
            "LENGTH",
            "The tightest inside turn of the tool centre. 0 turns rounding off.",
            "tool radius / 3",
        ),
        Option("miter", SWITCH, "Pass sharp outside corners on straight lines, not on an arc."),
        Option("miter-limit", "LENGTH", "How far from its corner a miter may go.", "2 tool radii"),
        Option("leave", "LENGTH", "Stock left on the walls.", "0"),
        Option("tolerance", "LENGTH", "All deviation from the drawing together.", "0.01 mm"),
    ),
    "Load": (
        Option("radial-depth", "LENGTH", "Measure engagement in a layer of stock this wide."),
        Option("max-engagement", "DEGREES", "Turn widely enough to keep engagement under this."),
        Option("max-accel", "ACCEL", "Turn widely enough to hold the feed at this acceleration."),
        Option("edge-feed", SWITCH, "Slow down in inside turns so that the edge keeps the feed."),
    ),
    "Drawing": (
        Option("layer", GLOB, "Read only these layers, in any letter case. Repeatable.", "all"),
        Option("skip-layer", GLOB, "Leave out these layers. Repeatable."),
        Option("drawing-units", CHOICE, "What the drawing's numbers mean.", "from its header"),
        Option("gap", "LENGTH", "Join ends that are this close.", "0.01 mm"),
        Option("overlaps", CHOICE, "Refuse loops that cross, or merge them.", "error"),
        Option("origin", POINT, "The point of the drawing that becomes X0 Y0.", "drawing"),
    ),
    "Operation": (
        Option("cut", CHOICE, "Cut inside the loops, or cut parts out with their holes.", "pocket"),
        Option("clear", SWITCH, "Clear the whole floor before the wall pass."),
        Option("stepover", "LENGTH|PERCENT", "Between clearing passes.", "40% of the diameter"),
        Option("rest-tool-radius", "LENGTH", "A finer tool for what is left. Repeatable."),
        Option("tight-spots", CHOICE, "Places where the tool fits but cannot turn.", "skip"),
        Option("tabs", "N", "Holding tabs on each outline, with --cut part.", "0"),
        Option("tab-width", "LENGTH", "The length of material in a tab.", "tool diameter"),
        Option("tab-height", "LENGTH", "The height of a tab.", "depth / 3, at most 2 mm"),
    ),
    "Machine": (
        Option("depth", "LENGTH", "How far below the stock top, Z0, to cut.", "1 mm"),
        Option("step-down", "LENGTH", "The most that one pass goes down.", "tool radius"),
        Option("feed", "FEED", "The cutting feed.", "600 mm/min"),
        Option("plunge-feed", "FEED", "The feed straight down.", "feed / 3"),
        Option("rpm", "RPM", "The spindle speed, clockwise.", "10000"),
        Option("safe-z", "LENGTH", "The height of rapid moves above the stock top.", "5 mm"),
        Option("conventional", SWITCH, "Conventional milling instead of climb."),
        Option("entry", CHOICE, "How the tool goes down into the stock.", "ramp"),
        Option("ramp-angle", "DEGREES", "The slope of a ramp.", "3"),
        Option("tool-number", "N", "The first tool's number. Finer tools follow it.", "1"),
        Option("coolant", CHOICE, "Coolant while cutting.", "off"),
        Option("post", CHOICE, "The control that will run the program.", "generic"),
        Option("work-offset", CHOICE, "The work offset that holds X0 Y0 Z0.", "G54"),
        Option(
            "program-number",
            "N",
            "The O number; a batch counts up from it.",
            "1001, or by name in a batch",
        ),
        Option("units", CHOICE, "The units of the output and of bare numbers.", "mm"),
    ),
    "Output": (
        Option(
            "output",
            PATH,
            "A file (.nc, .ngc, .gcode, .tap or .dxf), a folder, or - for standard output.",
            "NAME.nc beside the input",
            "-o",
        ),
        Option("format", CHOICE, "G-code or a toolpath DXF.", "from the file name, else nc"),
        Option("preview", PATH, "A picture: an .svg file, a folder of them, or one .html page."),
        Option("report", PATH, "A JSON report, written even when parts fail."),
    ),
    "Automation": (
        Option("config", PATH, "Read options from this file.", "the nearest camround.toml"),
        Option("jobs", "N", "How many parts to work on at once.", "one for each core"),
        Option("check", SWITCH, "Write no toolpath; exit 3 if an output is missing or differs."),
        Option("strict", SWITCH, "Exit 3 if a part has a warning."),
        Option("max-leftover", "AREA|PERCENT", "Exit 3 if a part has more uncut area, in mm2."),
        Option("quiet", SWITCH, "Print only errors, warnings and failed gates.", short="-q"),
    ),
}
OPTIONS = {option.name: option for group in GROUPS.values() for option in group}
# These hold for a whole call. Every other option can differ from part to part.
RUN_KEYS = ("output", "preview", "report", "config", "jobs", "check", "quiet")
