"""Checking that each cut is made with the coolant that its step asks for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.job.operations import Step
from cam_round.verify.moves import COOLANT_FLAGS, ParsedMoves


def check_coolant(moves: ParsedMoves, steps: Sequence[Step]) -> None:
    """Refuse a cut with other coolant than its step's."""
    wanted = np.array([COOLANT_FLAGS[step.cutting.coolant] for step in steps])[moves.step]
    cutting = ~moves.rapid & (np.minimum(moves.start_z, moves.end_z) < 0)
    faulty = np.flatnonzero(cutting & (moves.coolant != wanted))
    for move in faulty[:1].tolist():
        running = [name for name, flag in COOLANT_FLAGS.items() if flag & moves.coolant[move]]
        found, asked = " and ".join(running) or "off", steps[moves.step[move]].cutting.coolant
        moves.refuse(faulty, f"a cut with coolant {found}, where the job has {asked},")
