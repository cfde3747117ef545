"""The rules that keep a tap in step with its thread."""

from __future__ import annotations

from cam_round.verify.modal_state import ModalState
from cam_round.verify.moves import failure

_FEED_ROUNDING = 0.013  # mm/min, which is half of the last digit of a feed in inches


def check_tapping(state: ModalState, feed: float) -> None:
    """Refuse to tap with another tool, or at a feed in mm/min that would strip the thread."""
    pitch = state.setup.pitches.get(state.tool or 0)
    if pitch is None:
        raise failure("a tapping cycle with a tool that is not a tap")
    if state.setup.post.tapping == "M29" and not state.is_rigid:
        raise failure("a tapping cycle without M29 and the speed before it")
    if not abs(feed - pitch * state.speed) <= max(_FEED_ROUNDING, feed * 1e-4):
        raise failure(
            f"a tap that advances {feed / (state.speed or 1):.4g} mm in a turn, though its pitch "
            f"is {pitch:.4g} mm,"
        )
