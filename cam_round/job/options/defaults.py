"""The defaults that follow from other options and from the tool's size."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cam_round.job.cutting.choice import round_down
from cam_round.job.cutting.limits import CuttingLimits
from cam_round.job.options.checks import ADAPTIVE_STEPOVER
from cam_round.job.options.chosen import chosen_values
from cam_round.job.options.declaration import plain
from cam_round.job.options.job_options import JobOptions
from cam_round.job.tools import Tool
from cam_round.job.turn_radius import TurnRadius, choose_turn_radius

TAB_SHARE = 1 / 3  # of the stock's thickness
_TALLEST_DEFAULT_TAB = 2.0  # mm, which a chisel or a file still gets through
_MITER_LIMIT = 2.0  # tool radii; a square corner's miter lies 1.41 from it
_PLUNGE_SHARE = 1 / 3  # of the feed, since an end mill cuts poorly at its centre
_STEPOVER_SHARE = 0.4  # of the diameter
_FACING_SHARE = 0.7  # The tool's centre stays over the stock, so each tooth enters on a thick chip.
_LINK_FACTOR = 3
_CHOSEN_LINK_FACTOR = 4  # times the feed of a full chip
_FASTEST_LINK = 5000.0  # mm/min


@dataclass(frozen=True, kw_only=True)
class ToolRun:
    """This holds all that is in force for one tool in one cut.

    A field that has an option's name is that option with its default filled in. The report shows
    it in place of the value in `options`, which may be None.
    """

    tool: Tool
    options: JobOptions
    turn: TurnRadius
    miter_limit: float
    stepover: float
    tab_width: float
    tab_height: float
    step_down: float
    plunge_feed: float
    link_feed: float
    limits: CuttingLimits | None  # None in a job that names no material


def fill_defaults(options: JobOptions, tool: Tool, turn: TurnRadius | None = None) -> ToolRun:
    """Return what is in force for a tool. Raises SettingsError for a limit that cannot be kept."""
    radius = tool.radius
    share = ADAPTIVE_STEPOVER if options.adaptive else _STEPOVER_SHARE
    if options.cut == "face":
        share = _FACING_SHARE
    stepover = options.stepover or share * 2 * radius
    if chosen := chosen_values(options, tool, stepover):
        limits = chosen.limits
        link_feed = min(_CHOSEN_LINK_FACTOR * limits.chip_feed, limits.machine.max_feed)
        options = replace(
            options,
            rpm=chosen.rpm,
            feed=chosen.feed,
            plunge_feed=chosen.plunge_feed,
            step_down=chosen.step_down,
            ramp_angle=chosen.ramp_angle,
            link_feed=options.link_feed or max(round_down(link_feed), chosen.feed),
        )
    feed = options.feed
    return ToolRun(
        tool=tool,
        options=JobOptions(**{key: plain(value) for key, value in vars(options).items()}),
        turn=turn or choose_turn_radius(options, radius),
        miter_limit=options.miter_limit or _MITER_LIMIT * radius,
        stepover=stepover,
        tab_width=options.tab_width or 2 * radius,
        tab_height=options.tab_height or min(TAB_SHARE * options.underside, _TALLEST_DEFAULT_TAB),
        step_down=options.step_down or radius,
        plunge_feed=options.plunge_feed or _PLUNGE_SHARE * feed,
        link_feed=options.link_feed or max(min(_LINK_FACTOR * feed, _FASTEST_LINK), feed),
        limits=chosen.limits if chosen else None,
    )
