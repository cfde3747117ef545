"""The lines that make holes by a control's own cycles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cam_round.job.posts import Tapping


class HoleWords(NamedTuple):
    """These are the printed words of one hole. Each opens with a blank."""

    place: str  # X and Y
    bottom: str  # Z
    start: str  # R
    peck: str = ""  # Q, unless the hole takes one stroke


def drilling_lines(holes: Sequence[HoleWords], feed: str, reams: bool) -> Iterator[str]:
    """Yield a cycle for each hole, in full so that a line can be read alone.

    G98 returns the tool to the safe height.
    """
    for hole in holes:
        code = "G85" if reams else "G83" if hole.peck else "G81"
        yield f"G98 {code}{''.join(hole)}{feed}"
    yield "G80"


def tapping_lines(
    holes: Sequence[HoleWords], way: Tapping, rpm: int, feed: str, pitch: str, safe_z: str
) -> Iterator[str]:
    """Yield the lines that tap holes, for a tool that is over the first at the safe height."""
    if way == "G33.1":
        for number, hole in enumerate(holes):
            # An X or a Y on the line of G33.1 would become part of the synchronised move.
            yield from [f"G0{hole.place}"] * bool(number)
            yield f"G0{hole.start.replace('R', 'Z')}"
            yield f"G33.1{hole.bottom}{pitch}"
            yield f"G0{safe_z}"
        return
    if way == "M29":
        yield f"M29 S{rpm}"
    # Only the first hole names the cycle, so that no restart can tap without what precedes it.
    yield f"G98 G84{''.join(holes[0])}{feed}"
    yield from ("".join(hole).lstrip() for hole in holes[1:])
    yield "G80"
