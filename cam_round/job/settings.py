"""Every option of a job, declared once. Lengths are millimetres, feeds millimetres a minute.

To add an option, declare a field here and use it in resolve.py; then run `make options`.
Annotations are evaluated in this file, since a choice's words are read from its type.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from cam_round.job.options import kinds
from cam_round.job.options.by_layer import with_defaults
from cam_round.job.options.checks import clears, is_through
from cam_round.job.options.cuts import REST_KEYS, cuts_of
from cam_round.job.options.declaration import Need, UnsetLength, UnsetWord, declare, options_of
from cam_round.job.options.kinds import (
    ABOVE_ZERO,
    ANGLE,
    CHOICE,
    FEED,
    GLOB,
    LENGTH,
    SWITCH,
    Choice,
    Count,
)
from cam_round.job.options.tables import Table, read_operations, read_tools
from cam_round.job.posts import POSTS, WORK_OFFSETS

_path, _load, _drawing, _operation, _machine = (
    partial(declare, group) for group in ("Tool path", "Load", "Drawing", "Operation", "Machine")
)
_TOLERANCE = LENGTH.within(1e-5)  # the geometry decides ties at 2e-6
_DOWNWARD = "It is measured downward from the stock top at Z0, so leave out the minus sign."
_UPWARD = "It is the height above the stock top at Z0 at which the tool moves at full speed."
_DEPTH = replace(LENGTH, if_negative=_DOWNWARD)
_HEIGHT = replace(LENGTH, if_negative=_UPWARD, if_zero=_UPWARD)
_TABBED = Need(
    ("tabs", "slugs"),
    test=lambda values: bool(values["tabs"]) or values["slugs"] in ("tab", "auto"),
    words="--tabs, or --slugs tab or auto",
)
_CLEARED = Need(
    ("clear", "adaptive", "slugs", *REST_KEYS),
    test=lambda values: clears(values) or any(values[key] for key in REST_KEYS),
    words="--clear or --rest-tool-radius, --adaptive or --slugs",
)
_LOADED = Need(
    ("radial_depth", "clear", "adaptive"),
    standing=False,
    test=lambda values: bool(values["radial_depth"]) or clears(values),
    words="--radial-depth or --clear",
)
_THROUGH = Need(
    ("cut", "depth", "thickness"),
    test=is_through,
    words="a cut that goes through: --cut part, or a --depth that reaches --thickness",
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field for each job option. None stands for a default that follows from other fields.

    Values that make no sense, alone or together, raise SettingsError.
    """

    tool_radius: float | None = _path(
        LENGTH, "The cutter's radius. This, its diameter or a named tool is required."
    )
    tool: str | None = _path(kinds.NAME, "A tool from the config file's tools.")
    turn_radius: float | None = _path(
        LENGTH.within(0),
        "The tightest inside turn of the tool centre. 0 turns rounding off.",
        shown="tool radius / 3",
    )
    miter: bool = _path(
        SWITCH, "Pass sharp outside corners on straight lines, not on an arc.", False
    )
    miter_limit: float | None = _path(
        LENGTH,
        "How far from its corner a miter may go.",
        shown="2 tool radii",
        needs=Need(("miter",)),
    )
    leave: float = _path(LENGTH.within(0), "Stock left on the walls.", 0.0)
    tolerance: float = _path(_TOLERANCE, "All deviation from the drawing together.", 0.01)

    radial_depth: float | None = _load(LENGTH, "Measure engagement in a layer of stock this wide.")
    max_engagement: float | None = _load(
        ANGLE.within(ABOVE_ZERO, 180),
        "Keep engagement under this: in clearing, and in the layer of --radial-depth.",
        needs=_LOADED,
    )
    max_accel: float | None = _load(
        kinds.ACCELERATION, "Turn widely enough to hold the feed at this acceleration."
    )
    edge_feed: bool = _load(
        SWITCH, "Slow down in inside turns so that the edge keeps the feed.", False
    )

    layers: tuple[str, ...] = _drawing(
        GLOB,
        "Read only these layers, in any letter case. Repeatable.",
        (),
        shown="all",
        each="layer",
    )
    skip_layers: tuple[str, ...] = _drawing(
        GLOB, "Leave out these layers. Repeatable.", (), each="skip-layer"
    )
    frame: Literal["keep", "skip"] = _drawing(
        CHOICE, "Leave out an outermost loop that is the sheet or the page.", UnsetWord("keep")
    )
    drawing_units: Literal["mm", "cm", "m", "in"] | None = _drawing(
        CHOICE, "What the drawing's numbers mean.", shown="from its header"
    )
    gap: float = _drawing(LENGTH.within(0), "Join ends that are this close.", 0.01)
    overlaps: Literal["error", "union", "subtract"] = _drawing(
        CHOICE, "Refuse loops that cross, merge them, or cut the smaller out.", "error"
    )
    origin: Literal["drawing", "lower-left", "center"] | tuple[float, float] = _drawing(
        kinds.CHOICE_OR_POINT, "The point of the drawing that becomes X0 Y0.", "drawing"
    )

    by_layer: bool = _operation(SWITCH, "Take operations and depths from the layers' names.", False)
    cut: Literal["pocket", "part", "drill", "engrave"] = _operation(
        CHOICE, "Cut inside the loops, cut parts out, drill, or follow each line.", "pocket"
    )
    clear: bool = _operation(SWITCH, "Clear the whole floor before the wall pass.", False)
    adaptive: bool = _operation(
        SWITCH, "Clear with no more engagement than the stepover gives on a straight wall.", False
    )
    rest_tool_radii: tuple[float, ...] = _operation(
        LENGTH, "A finer tool for what is left. Repeatable.", (), each="rest-tool-radius"
    )
    rest_tool_diameters: tuple[float, ...] = _operation(
        LENGTH, "The same, by its diameter.", (), each="rest-tool-diameter"
    )
    rest_tools: tuple[str, ...] = _operation(
        kinds.NAME, "The same, from the config file's tools.", (), each="rest-tool"
    )
    slugs: Literal["leave", "tab", "clear", "auto"] = _operation(
        CHOICE,
        "What becomes of the waste inside a through hole.",
        UnsetWord("leave"),
        needs=_THROUGH,
    )
    stepover: float | None = _operation(
        kinds.LENGTH_OR_PERCENT,
        "Between clearing passes.",
        shown="40% of the diameter, 20% with --adaptive",
        needs=_CLEARED,
    )
    finish: float | None = _operation(
        LENGTH, "Rough leaving this much on the walls, then take it in one deep pass."
    )
    relief: Literal["none", "dogbone", "tbone"] = _operation(
        CHOICE, "Overcut sharp inside corners so that a square tenon seats.", "none"
    )
    tight_spots: Literal["skip", "slow"] = _operation(
        CHOICE, "Places where the tool fits but cannot turn.", UnsetWord("skip")
    )
    tabs: int = _operation(
        Count(0, 1000),
        "Holding tabs on each outline, with --cut part.",
        0,
        needs=Need(("cut",), "part", standing=False),
    )
    tab_width: float | None = _operation(
        LENGTH, "The length of material in a tab.", shown="tool diameter", needs=_TABBED
    )
    tab_height: float | None = _operation(
        LENGTH,
        "The height of a tab, from the stock's underside.",
        shown="a third of the stock, at most 2 mm",
        needs=_TABBED,
    )
    peck: float | None = _operation(
        LENGTH,
        "The depth of each peck, with --cut drill.",
        shown="an end mill's step-down; none for a drill",
        needs=Need(("cut",), "drill"),
    )

    depth: float = _machine(_DEPTH, "How far below the stock top, Z0, to cut.", UnsetLength(1.0))
    thickness: float | None = _machine(
        LENGTH, "Of the stock. Parts and drilled holes go through it, unless --depth is given."
    )
    step_down: float | None = _machine(
        LENGTH, "The most that one pass goes down.", shown="tool radius"
    )
    feed: float = _machine(FEED, "The cutting feed.", 600.0)
    plunge_feed: float | None = _machine(FEED, "The feed straight down.", shown="feed / 3")
    link_feed: float | None = _machine(
        FEED, "The feed through stock that is gone.", shown="3 x feed, at most 5000 mm/min"
    )
    rpm: float = _machine(kinds.SPEED, "The spindle speed, clockwise.", 10000.0)
    safe_z: float = _machine(_HEIGHT, "The height of rapid moves above the stock top.", 5.0)
    conventional: bool = _machine(SWITCH, "Conventional milling instead of climb.", False)
    entry: Literal["ramp", "plunge"] = _machine(
        CHOICE, "How the tool goes down into the stock.", "ramp"
    )
    ramp_angle: float = _machine(
        ANGLE.within(0.01, 89.99), "The slope of a ramp.", 3.0, needs=Need(("entry",), "ramp")
    )
    tool_number: int = _machine(
        Count(1, 9999), "The first tool's number. Finer tools follow it.", 1
    )
    coolant: Literal["off", "flood", "mist"] = _machine(CHOICE, "Coolant while cutting.", "off")
    post: str = _machine(
        Choice(choices=tuple(POSTS)), "The control that will run the program.", "generic"
    )
    work_offset: str = _machine(
        Choice(choices=WORK_OFFSETS), "The work offset that holds X0 Y0 Z0.", "G54"
    )
    program_number: int | None = _machine(
        Count(1, 99_999_999),
        "The O number; a batch counts up from it.",
        shown="1001, or by name in a batch",
    )
    units: Literal["mm", "in"] = _machine(
        CHOICE, "The units of the output and of bare numbers.", "mm"
    )

    # Tables whose keys are options, as in the config file. They are kept checked and unchangeable.
    tools: Mapping[str, Mapping[str, Any]] = field(default_factory=Table)
    operations: Sequence[Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        for key, option in JOB_OPTIONS.items():
            object.__setattr__(self, key, option.check(getattr(self, key)))
        object.__setattr__(self, "tools", read_tools(self.tools, JOB_OPTIONS))
        object.__setattr__(self, "operations", read_operations(self.operations, JOB_OPTIONS))
        cuts_of(with_defaults(vars(self)), JOB_OPTIONS)


JOB_OPTIONS = options_of(Settings)
