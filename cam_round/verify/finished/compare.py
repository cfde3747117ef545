"""The one comparison of the finished stock with the target."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cam_round.errors import Notice
from cam_round.job.operations import Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.tab import Tab
from cam_round.target.model import Target
from cam_round.verify.finished.coverage import check_goals
from cam_round.verify.finished.leftover import Leftover, find_leftover
from cam_round.verify.finished.loose import (
    LoosePiece,
    check_slugs,
    check_undivided,
    loose_notes,
    loose_pieces,
    loose_warnings,
    slug_warnings,
)
from cam_round.verify.finished.owed import goals_of
from cam_round.verify.finished.relieved import check_webs, relief_warnings
from cam_round.verify.finished.tabs import find_tabs
from cam_round.verify.finished.uncut import uncut_warnings
from cam_round.verify.pointed import check_carved_stock


class FinishedStock(NamedTuple):
    """What stands when the program has ended, beside the part itself."""

    leftover: Leftover
    tabs: tuple[Tab, ...]  # as they are measured in the stock
    loose_pieces: tuple[LoosePiece, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    # These say where a crowded outline has fewer or lower tabs than asked. The planner gives its
    # own warnings of that, which also know the cause.
    tab_warnings: tuple[Notice, ...]


def compare(cuts: Cuts, steps: Sequence[Step], target: Target, slack: float) -> FinishedStock:
    """Return what the program leaves, or raise CamroundError if it does not make the part.

    `steps` are in the order in which the program counts them. Stock thinner than `slack` is none.
    """
    tabs = find_tabs(cuts, target, slack)
    check_goals(cuts, goals_of(target, tabs.zones), slack)
    check_carved_stock(cuts, target, slack)
    if tabs.missing:  # A wall that is not cut explains a missing tab, so it is refused first.
        raise tabs.missing[0]
    check_webs(cuts, steps, target, slack)
    check_undivided(cuts, steps, target, slack)
    unrelieved = relief_warnings(cuts, target, tabs.zones, slack)
    leftover = find_leftover(cuts, target, slack)
    loose = loose_pieces(cuts, steps, target)
    check_slugs(loose, target)
    warnings = (*uncut_warnings(target, leftover), *unrelieved, *loose_warnings(loose))
    warnings += tuple(slug_warnings(loose, target))
    notes = tuple(loose_notes(loose))
    return FinishedStock(leftover, tuple(tabs.found), loose, warnings, notes, tuple(tabs.warnings))
