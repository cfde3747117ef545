"""The command's options: those of a job, and those about files and automation."""

from dataclasses import dataclass
from functools import partial
from typing import Literal, Self

from cam_round.job.options.declaration import Option, Values, declare, options_of
from cam_round.job.options.declared import DECLARED
from cam_round.job.options.kinds import (
    AREA_OR_PERCENT,
    CHOICE,
    LENGTH,
    PATH,
    SWITCH,
    Count,
    Kind,
    Percentage,
)

_output, _automation = partial(declare, "Output"), partial(declare, "Automation")


@dataclass(frozen=True, kw_only=True)
class CommandOptions:
    """These options belong to the command, and are no fields of `Settings`."""

    output: str | None = _output(
        PATH,
        "A file (.nc, .ngc, .gcode, .tap or .dxf), a folder, or - for standard output.",
        shown="NAME.nc beside the input",
        short="-o",
    )
    format: Literal["nc", "dxf"] | None = _output(
        CHOICE, "G-code or a toolpath DXF.", shown="from the file name, else nc"
    )
    preview: str | None = _output(
        PATH, "A picture: an .svg file, a folder of them, or one .html page."
    )
    report: str | None = _output(PATH, "A JSON report, written even when parts fail.")
    inspect: bool = _output(
        SWITCH, "Describe the drawing and write no toolpath. It needs no tool.", False
    )
    import_tools: str | None = _output(
        PATH,
        "Write this Fusion or FreeCAD tool library as a config file's tools, to -o. It needs no "
        "drawing. --material chooses among its presets.",
    )
    config: str | None = _automation(
        PATH, "Read options from this file.", shown="the nearest camround.toml"
    )
    jobs: int | None = _automation(
        Count(), "How many parts to work on at once.", shown="one for each core"
    )
    check: bool = _automation(
        SWITCH, "Write no toolpath; exit 3 if an output is missing or differs.", False
    )
    verify: tuple[str, ...] = _automation(
        Kind(metavar="PROGRAM"),
        "Write no toolpath; exit 3 if this G-code does not make the part. Repeat it for "
        "several files, in cutting order.",
        (),
        each="verify",
    )
    strict: bool = _automation(SWITCH, "Exit 3 if a part has a warning.", False)
    max_leftover: float | Percentage | None = _automation(  # noqa: RUF009
        AREA_OR_PERCENT, "Exit 3 if a part has more uncut area, in mm2."
    )
    quiet: bool = _automation(
        SWITCH, "Print only errors, warnings and failed gates.", False, short="-q"
    )

    @classmethod
    def pop_from(cls, values: Values) -> Self:
        """Remove the command's options from some written values, and return them."""
        found = {key: values.pop(key, None) for key in _COMMAND_OPTIONS}
        return cls(**{key: value for key, value in found.items() if value is not None})


_COMMAND_OPTIONS = options_of(CommandOptions)
_RADIUS, *_OTHER_DECLARED = DECLARED.values()
_ALL = (
    _RADIUS,
    Option(_RADIUS.group, "tool_diameter", LENGTH, "The cutter's diameter."),
    *_OTHER_DECLARED,
    *_COMMAND_OPTIONS.values(),
)
OPTIONS = {option.name: option for option in _ALL}
GROUPS = {
    group: [option for option in _ALL if option.group == group]
    for group in dict.fromkeys(option.group for option in _ALL)
}
# These hold for a whole call. Every other option can differ from part to part.
RUN_KEYS = (
    "import_tools",
    "inspect",
    "output",
    "preview",
    "report",
    "config",
    "jobs",
    "check",
    "verify",
    "quiet",
)
