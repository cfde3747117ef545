"""Random clamps and holders round stepped pockets, swept by sampling.

Run `python -m tools.fuzz.clamps SEEDS`. No program may make contact. A refused job is also swept,
as it is written without its clamps and holder, to show that it really has no room.
"""

from __future__ import annotations

import math
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

import ezdxf
import numpy as np

from cam_round import CamroundError, Settings, make_toolpath
from tools.fuzz.parts.model import Options
from tools.gcode_reader import Move, read_job

_SPACING = 0.25  # mm between the samples of a move, and between the cells of the stock
_NEAR_MISS = 1.0  # mm; a job that comes this close may be refused
_THICKNESS = 14.0
_POSTS = ("generic", "linuxcnc", "grbl", "fanuc", "haas", "mach")


def contacts(
    moves: Sequence[Move], tool: Options, clamps: Sequence[Options], margin: float = 0.0
) -> Iterator[str]:
    """Yield each move in which the tool or its holder comes within a margin of a clamp."""
    bodies = [("tool", tool["diameter"] / 2, 0.0)]
    if "stick-out" in tool:
        bodies.append(("holder", tool["holder-diameter"] / 2, tool["stick-out"]))
    for move in moves:
        if math.isnan(move.length):
            if any(move.end_z <= clamp["height"] for clamp in clamps):
                yield f"a low move from an unknown place in {move.line}"
            continue
        points, heights = move.points(_SPACING)
        for clamp in clamps:
            left, bottom, right, top = clamp["box"]
            nearest = points.real.clip(left, right) + 1j * points.imag.clip(bottom, top)
            for body, radius, rise in bodies:
                is_near = np.abs(points - nearest) <= radius + margin
                if (is_near & (heights + rise <= clamp["height"] + margin)).any():
                    yield f"the {body} meets the clamp {clamp['box']} in {move.line}"


def holder_in_stock(moves: Sequence[Move], tool: Options, margin: float = 0.0) -> Iterator[str]:
    """Cut a height map, and yield each move in which the holder comes within a margin of it."""
    cells = np.arange(-30, 170, _SPACING)[:, None] + 1j * np.arange(-30, 100, _SPACING)
    stock, reach = np.zeros(cells.shape), tool["holder-diameter"] / 2 + margin
    for move in (move for move in moves if move.lowest < 0):
        for point, height in zip(*move.points(4 * _SPACING), strict=True):
            underside = height + tool["stick-out"] - margin
            half = reach if underside < 0 else tool["diameter"] / 2
            window = tuple(
                slice(int((at + 30 - half) / _SPACING), int((at + 30 + half) / _SPACING) + 2)
                for at in (point.real, point.imag)
            )
            near, distance = stock[window], np.abs(cells[window] - point)
            near[(distance <= tool["diameter"] / 2) & (near > height)] = height
            if underside < 0 and (near[distance <= reach] > underside).any():
                yield f"the holder meets the stock in {move.line}"


def outcome_of(seed: int, folder: Path) -> str:
    """Return "written" or the code of a fair refusal. Anything else describes a fault."""
    random, path = Random(seed), folder / "part.dxf"
    document = ezdxf.new(units=4)  # type: ignore[attr-defined]
    inset = random.uniform(4, 18)
    for layer, x, y, width, height in (
        ("POCKET_6MM", 0, 0, 50, 50),
        ("POCKET_11MM", inset, inset, 50 - 2 * inset, 50 - 2 * inset),
        ("POCKET_3MM", 110, random.uniform(0, 40), 20, 20),
    ):
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    document.modelspace().add_circle((80, random.uniform(0, 60)), 3, {"layer": "HOLES_4MM_DEEP"})
    document.saveas(path)
    tool: Options = {"diameter": 6, "step-down": 6, "stepover": 4, "entry": "plunge"}
    holder = {"stick-out": random.uniform(6, 28), "holder-diameter": random.uniform(10, 36)}
    places = [(random.uniform(45, 110), random.uniform(-25, 70)) for _ in range(2)]
    clamps = [
        {"box": [x, y, x + random.uniform(3, 15), y + 12], "height": random.uniform(2, 30)}
        for x, y in places[: random.randint(0, 2)]
    ]
    job: Options = {"by_layer": True, "tool": "mill", "thickness": _THICKNESS}
    job |= {"post": random.choice(_POSTS), "units": random.choice(["mm", "in"])}
    zero = random.choice(["top", "bottom"])
    try:
        settings = Settings(**job, tools={"mill": tool | holder}, clamps=clamps, z_zero=zero)  # type: ignore[arg-type]
        files = make_toolpath(path, settings).files
    except CamroundError as error:
        bare = read_job(make_toolpath(path, Settings(**job, tools={"mill": tool})).files)
        cuts = [move for move in bare if move.feed]
        found = {
            "hits-clamp": contacts(cuts, tool | holder, clamps, _NEAR_MISS),
            "holder-hits-stock": holder_in_stock(bare, tool | holder, _NEAR_MISS),
        }
        return error.code if any(found.get(error.code, ())) else f"refused in vain: {error}"
    top = _THICKNESS * (zero == "bottom")
    moves = [x._replace(start_z=x.start_z - top, end_z=x.end_z - top) for x in read_job(files)]
    met = [*contacts(moves, tool | holder, clamps), *holder_in_stock(moves, tool | holder)]
    return met[0] if met else "written"


FAIR_OUTCOMES = {"written", "hits-clamp", "holder-hits-stock"}


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [outcome_of(seed, Path(folder)) for seed in range(int(sys.argv[1]))]
    for seed, outcome in enumerate(outcomes):
        if outcome not in FAIR_OUTCOMES:
            print(f"seed {seed}: {outcome}")
    print(dict(Counter(outcome for outcome in outcomes if outcome in FAIR_OUTCOMES)))
    return int(not FAIR_OUTCOMES.issuperset(outcomes))


if __name__ == "__main__":
    sys.exit(main())
