"""The chip, power, force and deflection of a written program, measured against their limits.

The places that are measured follow from the program alone, and not from how its feeds were chosen.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import Flags, Floats, Indices, Points, expand
from cam_round.job.cutting.limits import CuttingLimits, LimitName
from cam_round.stock.bites import BiteGauge
from cam_round.stock.cuts import Cuts
from cam_round.stock.repeats import Runs, standing_for
from cam_round.stock.rims import Rims
from cam_round.verify.moves import failure

LIMIT_NAMES: tuple[LimitName, ...] = ("chip", "power", "force", "deflection", "machine")
# What each share of a limit may be. The stock's heights are sampled, and numbers are rounded.
_ALLOWED = np.array([1.1, 1.15, 1.15, 1.15, 1.001])

_FILM = 0.006  # mm of stock beside the tool that is no load, before any rounding
_SHALLOWEST = 0.02  # mm of stock under the tool that is no load
_SHORTEST = 5  # times the resolution; a shorter move has no direction to speak of
_SPACING = 0.4  # tool radii between samples


class LoadSamples(NamedTuple):
    """Holds the load at places along a program. A load counts if the next place has it too."""

    move: Indices
    position: Points
    length: Floats  # of the program that each stands for, through all levels
    chip: Floats  # mm
    watts: Floats
    shares: Floats  # a row for each place, with the share that it uses of each of LIMIT_NAMES
    stands_for: Indices  # for each move of the program, the move that was measured, or -1


def measure_loads(
    cuts: Cuts, limits: Sequence[CuttingLimits | None], resolution: float
) -> LoadSamples:
    """Measure every cut of the steps that have limits. `limits` has an entry for each step."""
    program, film = cuts.program, _FILM + 2 * resolution
    facts = np.array([_facts(own) for own in limits])[program.step]
    teeth, energy, plunge_section, groove_section = facts[:, :4].T
    cutting = program.cutting & (teeth > 0)
    sideways = cutting & (program.plan.length > 0)
    pointed = sideways & ~np.isnan(groove_section)
    flat = sideways & ~pointed & (program.plan.length > _SHORTEST * resolution)

    stands_for = standing_for(program, flat, program.feed)
    repeats = np.bincount(stands_for[flat], minlength=len(flat))
    runs = Runs.of(program, np.flatnonzero(repeats))
    span = runs.finish - runs.begin
    spacing = _SPACING * program.radius[runs.moves[runs.first]]
    counts = np.maximum(np.ceil(span / spacing), 2).astype(np.intp)
    run, number = expand(counts)
    pitch = (span / counts)[run]
    move, along = runs.locate(runs.begin[run] + (number + 0.5) * pitch)
    gauge = BiteGauge(cuts, film, _SHALLOWEST + 2 * resolution, resolution)
    section, chip_share = gauge.at(move, along)
    feed = program.feed[move]
    advance, removal = _sustained(feed * chip_share, run), _sustained(feed * section, run)
    position, length = program.plan.points_at(move, along), pitch * repeats[move]

    # A plunge or a pointed tool is taken to meet all the stock that it could.
    drop = program.start_z - program.end_z
    plunges = _meeting_stock(cuts, cutting & ~sideways & (drop > 0), film)
    whole = np.append(plunges, np.flatnonzero(pointed))
    if len(grooves := whole[sideways[whole]]):
        fastest = np.array([own.chip_feed if own else 0 for own in limits])[program.step[grooves]]
        doubted = np.zeros(len(flat), bool)
        doubted[grooves[program.feed[grooves] > fastest]] = True
        whole = np.concatenate([whole[~doubted[whole]], _meeting_stock(cuts, doubted, film)])
    stands_for[whole] = whole
    sections = np.where(sideways, groove_section, plunge_section)[whole]
    move, position = np.append(move, whole), np.append(position, program.plan.end[whole])
    length = np.append(length, np.hypot(program.plan.length, drop)[whole])
    chip = np.append(advance, program.feed[whole]) / teeth[move]
    watts = np.append(removal, program.feed[whole] * sections) * energy[move] / 60
    used = np.column_stack([chip, watts, watts, watts, program.feed[move] * (chip > 0)])
    return LoadSamples(move, position, length, chip, watts, used / facts[move, 4:], stands_for)


def check_loads(
    cuts: Cuts, limits: Sequence[CuttingLimits | None], labels: Sequence[str], samples: LoadSamples
) -> Iterator[Notice]:
    """Refuse a program that passes a limit, or warn of it where the feed is the user's own."""
    program = cuts.program
    step, plunging = program.step[samples.move], program.plan.length[samples.move] == 0
    excess = samples.shares / _ALLOWED
    for index, own in enumerate(limits):
        for plunges in (False, True) if own else ():
            assert own
            chosen = np.flatnonzero((step == index) & (plunging == plunges))
            if not len(chosen) or excess[chosen].max() <= 1:
                continue
            row, column = divmod(int(excess[chosen].argmax()), len(LIMIT_NAMES))
            worst = chosen[row]
            fault = _described(LIMIT_NAMES[column], float(samples.shares[worst, column]), own)
            at = complex(samples.position[worst])
            if not (own.plunge_is_given if plunges else own.pacing == "given"):
                raise failure(f"{fault},", at, program.source_of(samples.move[worst]))
            option = "--plunge-feed" if plunges else "--feed"
            lighter = "" if plunges or column in (0, 4) else " or --step-down"
            yield Notice(
                "over-limit",
                f"{labels[index]} takes {fault}, at {place(at)}. Lower {option}{lighter}, or "
                f"leave {option} out and camround chooses it.",
                at,
            )


def _described(name: LimitName, share: float, limits: CuttingLimits) -> str:
    machine = limits.machine
    what, limit, unit, digits = {
        "chip": ("a chip", limits.chip, "mm", 3),
        "power": ("a power", machine.power, "W", 0),
        "force": ("a force", machine.force, "N", 0),
        "deflection": ("a deflection", limits.deflection, "mm", 3),
        "machine": ("a feed", machine.max_feed, "mm/min", 0),
    }[name]
    return (
        f"{what} of {share * limit:.{digits}f} {unit}, over the limit of {limit:.{digits}f} {unit}"
    )


def _facts(limits: CuttingLimits | None) -> list[float]:
    """Return a step's teeth a minute, its energy and two sections, and then each of its limits."""
    if limits is None:
        return [0.0] * (4 + len(LIMIT_NAMES))
    groove = np.nan if limits.groove_section is None else limits.groove_section
    watts = limits.watts
    return [
        *(limits.rpm * limits.flutes, limits.material.energy, limits.plunge_section, groove),
        *(limits.chip, watts["power"], watts["force"], watts["deflection"]),
        limits.machine.max_feed,
    ]


def _sustained(values: Floats, run: Indices) -> Floats:
    """Return each value, lowered to the higher of its neighbours in its run."""
    same_run = run[1:] == run[:-1]
    neighbour = np.zeros(len(values))
    neighbour[1:] = np.where(same_run, values[:-1], 0)
    neighbour[:-1] = np.maximum(neighbour[:-1], np.where(same_run, values[1:], 0))
    return np.minimum(values, neighbour)


def _meeting_stock(cuts: Cuts, chosen: Flags, film: float) -> Indices:
    """Return those of some moves that end with stock under the middle half of their tool."""
    program, moves = cuts.program, np.flatnonzero(chosen)
    moves = moves[program.end_z[moves] + _SHALLOWEST + film < 0]
    centre, height = program.plan.end[moves], program.end_z[moves] + _SHALLOWEST + film
    radius = program.tool.flat_radius[moves] / 2
    disks = Rims(centre, np.ones_like(centre), radius, height, moves, program.tip[moves])
    return np.sort(np.concatenate([moves[:0], *(moves[met] for met in cuts.meets_stock(disks))]))
