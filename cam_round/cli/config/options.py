"""The command's options: those of a job, and those about files and automation."""

from __future__ import annotations

from functools import partial

from cam_round.job.options.declaration import Option
from cam_round.job.options.kinds import AREA_OR_PERCENT, LENGTH, PATH, SWITCH, Choice, Count
from cam_round.job.settings import JOB_OPTIONS

_output, _automation = partial(Option, "Output"), partial(Option, "Automation")
_RADIUS, *_OTHER_JOB_OPTIONS = JOB_OPTIONS.values()
_FORMAT = Choice(choices=("nc", "dxf"))
_ALL = (
    _RADIUS,
    Option(_RADIUS.group, "tool_diameter", LENGTH, "The cutter's diameter."),
    *_OTHER_JOB_OPTIONS,
    _output(
        "output",
        PATH,
        "A file (.nc, .ngc, .gcode, .tap or .dxf), a folder, or - for standard output.",
        shown="NAME.nc beside the input",
        short="-o",
    ),
    _output("format", _FORMAT, "G-code or a toolpath DXF.", shown="from the file name, else nc"),
    _output("preview", PATH, "A picture: an .svg file, a folder of them, or one .html page."),
    _output("report", PATH, "A JSON report, written even when parts fail."),
    _output("inspect", SWITCH, "Describe the drawing and write no toolpath. It needs no tool."),
    _automation("config", PATH, "Read options from this file.", shown="the nearest camround.toml"),
    _automation("jobs", Count(), "How many parts to work on at once.", shown="one for each core"),
    _automation("check", SWITCH, "Write no toolpath; exit 3 if an output is missing or differs."),
    _automation("strict", SWITCH, "Exit 3 if a part has a warning."),
    _automation("max_leftover", AREA_OR_PERCENT, "Exit 3 if a part has more uncut area, in mm2."),
    _automation("quiet", SWITCH, "Print only errors, warnings and failed gates.", short="-q"),
)
OPTIONS = {option.name: option for option in _ALL}
GROUPS = {first.group: [each for each in _ALL if each.group == first.group] for first in _ALL}
# These hold for a whole call. Every other option can differ from part to part.
RUN_KEYS = ("inspect", "output", "preview", "report", "config", "jobs", "check", "quiet")
