"""How much wear a compensated pass can take."""

from __future__ import annotations

import math

from cam_round.errors import bad_setting
from cam_round.job.options.defaults import ToolRun

_MOST_WEAR = 0.1  # mm on the radius; a tool that is further off its size should be measured
_STEP = 0.005  # mm, in which the header states the limit
_TURN_SHARE = 1 / 6  # of the turn radius, so that a lead fits in the smallest bore
_TOOL_SHARE = 0.055  # of the tool's radius; a lead may go twice this far into solid stock


def largest_wear(run: ToolRun) -> float:
    """Return by how much the control may shift a tool's laps, or 0 if it is not asked to."""
    options, turn = run.options, run.turn.value
    if options.compensation == "off":
        return 0.0
    limits = {
        "--turn-radius": _TURN_SHARE * turn,
        "--finish": (options.finish or math.inf) / 2,
        "--tool-diameter": _TOOL_SHARE * run.tool.radius,
        # Moves shorter than the wear are blended away, which moves the wall a little.
        "--tolerance": math.sqrt(turn * options.tolerance),
    }
    flag = min(limits, key=limits.__getitem__)
    if (steps := math.floor(min(limits[flag], _MOST_WEAR) / _STEP + 1e-9)) < 1:
        raise bad_setting(
            f"--compensation wear leaves {run.tool.label} no room to be shifted by even "
            f"{_STEP:g} mm. Raise {flag}."
        )
    return steps * _STEP
