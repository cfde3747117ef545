"""Warnings about options that were given for a cut, and that change nothing in it.

`options/needs.py` holds the options that are refused for this. Those here are only warned of,
because jobs that give them are valid and must keep running.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from cam_round.errors import Notice
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions
from cam_round.job.options.merge import MergedCut, merge_cuts
from cam_round.job.options.needs import unmet_need


class _Idleness(NamedTuple):
    """This is a condition under which some options do nothing in a cut."""

    keys: tuple[str, ...]
    holds: Callable[[MergedCut], object]
    words: str  # This completes "--flag does nothing ...".


def _drills(cut: MergedCut) -> bool:
    return cut.options.cut == "drill"


def _stops_above_tabs(cut: MergedCut) -> bool:
    run = cut.first_run()
    return run.options.depth <= run.options.underside - run.tab_height


_IDLE = (
    _Idleness(
        ("constant_feed",),
        lambda cut: _drills(cut) or not isinstance(cut.options.feed, Unset),
        "here, since the feed is constant already",
    ),
    _Idleness(
        ("depth", "link_feed", "entry", "ramp_angle"),
        lambda cut: cut.options.cut == "face",
        "in facing, which enters from the side and ends at Z0",
    ),
    _Idleness(("peck",), lambda cut: cut.tool.follows_a_hole, "in tapping or reaming"),
    _Idleness(
        ("feed", "plunge_feed"), lambda cut: cut.tool.pitch, "in tapping, where the pitch sets it"
    ),
    _Idleness(("link_feed", "entry", "ramp_angle"), _drills, "in drilling, which only plunges"),
    _Idleness(
        ("link_feed", "entry", "ramp_angle"),
        lambda cut: cut.options.cut == "vcarve" and not cut.floor,
        "in V-carving, where the bit plunges and lifts between passes",
    ),
    _Idleness(
        ("step_down",),
        lambda cut: _drills(cut) and (cut.tool.only_plunges or cut.options.peck),
        "here, since peck sets how far the tool drills at once",
    ),
    _Idleness(
        ("tabs", "tab_width", "tab_height"),
        lambda cut: not cut.options.by_layer and _stops_above_tabs(cut),
        "here, since the cut ends above the top of the tabs",
    ),
)


def idle_warnings(settings: JobOptions) -> Iterator[Notice]:
    """Warn of each flag that no operation uses, and of each key that its operation does not use."""
    cuts, flags = merge_cuts(settings), settings.given.flags
    for key in filter(flags.__contains__, JOB_OPTIONS):
        reasons = [_why_idle(key, cut) for cut in cuts if key not in cut.ignored]
        if not settings.lists_operations:  # A named tool may take away what a flag needs.
            reasons = [_why_idle(key, cuts[0])]
        if reasons and all(reasons) and _asks_for_something(getattr(settings, key)):
            yield _ignored(f"--{JOB_OPTIONS[key].name} does nothing {reasons[0]}")
    for cut, table in zip(cuts, settings.operations, strict=False):
        for key, value in table.items():
            if _asks_for_something(value) and (reason := _why_idle(key, cut)):
                yield _ignored(f"{cut.label}: {JOB_OPTIONS[key].name} does nothing {reason}")
    if settings.by_layer and settings.clear and "clear" in flags:
        yield _ignored(
            "--clear does nothing with --by-layer, which clears every pocket, and leaves the waste "
            "in through holes to --slugs"
        )


def _asks_for_something(value: object) -> bool:
    return bool(value) and value not in ("leave", "none", "skip", "off")


def _why_idle(key: str, cut: MergedCut) -> str | None:
    if need := unmet_need(key, cut.options):
        return f"without {need.words}"
    return next((idle.words for idle in _IDLE if key in idle.keys and idle.holds(cut)), None)


def _ignored(cause: str) -> Notice:
    return Notice("option-ignored", f"{cause}. Leave it out.")
