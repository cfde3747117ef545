"""These are the facts in the report that depend on the kind of a step or an operation.

Each is one `match`, so mypy lists here what a new kind must tell the report.
"""

from __future__ import annotations

from typing import TypeGuard, assert_never

from cam_round.job.operations import (
    Carve,
    Carving,
    Chamfer,
    Chamfering,
    Drill,
    Drilling,
    Engrave,
    Engraving,
    FaceTop,
    Facing,
    Finish,
    Milling,
    Operation,
    Pocket,
    Profile,
    Rest,
    Rough,
    Step,
)


def cuts_sideways(step: Step) -> bool:
    """Return whether a step has a sideways feed and a step-down to report."""
    match step:
        case Rough() | Finish() | Rest() | Engraving() | Carving() | Chamfering() | Facing():
            return True
        case Drilling():
            return False
        case _:
            assert_never(step)


def asks_for_engagement(step: Step) -> bool:
    """Return whether the user gave a step an option about the load on its tool."""
    match step:
        case Rough() | Finish() | Rest():
            return bool(step.engagement_limit or step.wall.radial_depth or step.wall.max_engagement)
        case Drilling() | Engraving() | Carving() | Chamfering() | Facing():
            return False
        case _:
            assert_never(step)


def has_walls(operation: Operation) -> TypeGuard[Milling]:
    """Return whether an operation follows walls, and so has pockets and a turn radius to report."""
    match operation:
        case Pocket() | Profile():
            return True
        case Drill() | Engrave() | Carve() | Chamfer() | FaceTop():
            return False
        case _:
            assert_never(operation)


def tab_count(operation: Operation) -> int:
    """Return how many tabs an operation leaves on each outline."""
    match operation:
        case Profile():
            return operation.tabs.count
        case Pocket() | Drill() | Engrave() | Carve() | Chamfer() | FaceTop():
            return 0
        case _:
            assert_never(operation)
