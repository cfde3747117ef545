"""Packing parts into the shortest strip, with the spyrrow engine."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING

import shapely

from cam_round.errors import CamroundError
from cam_round.nesting.outlines import LaidOutline, PartOutlines
from cam_round.nesting.placement import turned_shape

if TYPE_CHECKING:
    from spyrrow import StripPackingSolution

_SAFETY = 0.01  # mm round each part, since the engine works in single precision
_HEADROOM = 0.1  # mm; the engine samples places at random, and never finds an exact fit
# The engine repeats itself only with a seed, one worker and a count of evaluations as its limit.
_NEVER = 10**7  # seconds
_PATIENCE, _STRIKES = 50, 2  # Giving up early on one length leaves more evaluations for others.
_TICK_SECONDS = 0.25


def require_engine() -> None:
    """Raise CamroundError, with the command that installs it, if the engine is missing or old."""
    try:
        import spyrrow

        spyrrow.StripPackingConfig(max_evaluations=1)
    except (ImportError, TypeError):
        raise CamroundError(
            "nest-not-installed",
            "--nest needs the package spyrrow, 0.10 or later. Install it with: "
            "python -m pip install 'spyrrow>=0.10'",
        ) from None


def pack_strip(
    counts: Mapping[PartOutlines, int],
    height: float,
    spacing: float,
    evaluations: int,
    tick: Callable[[], None],
) -> list[LaidOutline]:
    """Return the parts laid in a strip that runs along X from X0 Y0.

    A part that is about as high as the strip in every turn is left out. `tick` is called several
    times a second during the search.
    """
    import spyrrow

    items, parts = [], {}
    for part, count in counts.items():
        shape = part.centred(spacing / 2 + _SAFETY)
        turns = [
            outline
            for outline in part.turns
            if _height_of(shape, outline.degrees) + _HEADROOM < height + spacing
        ]
        if turns:
            parts[str(part.part)] = part, turns
            angles = [outline.degrees for outline in turns]
            points = [(x, y) for x, y in shape.exterior.coords]
            items.append(spyrrow.Item(str(part.part), points, count, angles))
    if not items:
        return []
    config = spyrrow.StripPackingConfig(
        total_computation_time=_NEVER,
        num_workers=1,
        seed=0,
        max_evaluations=evaluations,
        iter_no_imprv_limit=_PATIENCE,
        strike_limit=_STRIKES,
    )
    instance = spyrrow.StripPackingInstance("", height + spacing, items)
    laid = []
    for item in _in_a_thread(lambda: instance.solve(config), tick).placed_items:
        part, turns = parts[item.id]
        outline = min(turns, key=lambda turn: abs((turn.degrees - item.rotation + 180) % 360 - 180))
        laid.append(part.laid(outline, complex(*item.translation) - (1 + 1j) * spacing / 2))
    return laid


def _height_of(shape: shapely.Polygon, degrees: float) -> float:
    _, bottom, _, top = turned_shape(shape, degrees).bounds
    return top - bottom


def _in_a_thread(
    solve: Callable[[], StripPackingSolution], tick: Callable[[], None]
) -> StripPackingSolution:
    """Return the engine's result. The main thread stays free to show progress and take Ctrl-C."""
    result: Future[StripPackingSolution] = Future()

    def run() -> None:
        try:
            result.set_result(solve())
        except BaseException as error:  # A panic in the engine is no Exception.
            result.set_exception(RuntimeError(f"spyrrow failed: {error}"))

    threading.Thread(target=run, daemon=True).start()
    while not wait([result], _TICK_SECONDS).done:
        tick()
    return result.result()
