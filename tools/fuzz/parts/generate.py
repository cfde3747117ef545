"""The whole job of a seed: tools, parts, features, options and layer names."""

from __future__ import annotations

import cmath
from collections.abc import Iterable
from dataclasses import replace
from random import Random

from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.features import FEATURES
from tools.fuzz.parts.model import Job, Loop, Operation, Options, Tool, area_of
from tools.fuzz.parts.shapes import any_shape, box, circle, moved, rounded

_POSTS = ("generic", "linuxcnc", "grbl", "fanuc", "haas", "mach", "marlin")


def generate(seed: int, names: Iterable[str] = FEATURES) -> Job:
    """Return a job that the product has no reason to refuse, with a share of the named features."""
    random = Random(seed)
    streams = ((FEATURES[name], Random(f"{name} {seed}")) for name in names)
    features = {feature: stream for feature, stream in streams if stream.random() < feature.share}
    thickness, by_layer = random.choice((4, 5, 6, 6.35)), random.random() < 0.2
    mills, drill = _tools(random, thickness, by_layer)
    shared = _wall_options(random) if by_layer else {}
    outline = _outline(random, mills, shared if by_layer else _wall_options(random), by_layer)
    parts = _parts(random, outline)
    depths = [round(thickness * share / 100, 2) for share in random.sample(range(15, 85, 3), 16)]
    depths = [round(thickness * share / 100, 2) for share in range(16, 85, 6)] + depths
    faces = [
        Face(random, mills, drill, depths, thickness, outline, part, by_layer) for part in parts
    ]
    operations = _operations(random, faces, features)
    for operation in operations:
        if operation.cut == "pocket" and by_layer:
            operation.options = {"clear": True, "tight-spots": "slow", **shared}
        elif operation.cut == "pocket":
            operation.options = _wall_options(random) | operation.options
            if operation.options["clear"] and random.random() < 0.03:
                operation.options["max-engagement"] = random.choice((90, 120))
        elif operation.cut == "drill" and not by_layer and random.random() < 0.5:
            operation.options["peck"] = random.choice((1.5, 2.5))
        if operation.circles and operation.depth is None and random.random() < 0.4:
            outline.circles += operation.circles  # drawn twice, to tempt the mill
    if random.random() < 0.3:
        random.shuffle(operations)
    outline.loops = [loop for part in parts for loop in part]
    operations.insert(random.choice((0, len(operations), len(operations))), outline)
    post = random.choice(_POSTS)
    options = {"post": post, "units": "in" if post != "marlin" and random.random() < 0.3 else "mm"}
    job = Job(thickness, [*mills, drill], parts, operations, options, by_layer)
    for index, operation in enumerate(operations):
        operation.layer = _layer_name(operation) if by_layer else f"{operation.cut}{index}".upper()
    _turn(job, cmath.exp(1j * random.choice((0, *[random.uniform(0, 7)] * 4))))
    for feature, stream in features.items():
        feature.vary(job, stream)
    return job


def _tools(random: Random, thickness: float, by_layer: bool) -> tuple[list[Tool], Tool]:
    sizes = [random.choice((6, 6.35, 8)), random.choice((4, 5)), random.choice((2, 3, 3.175))]
    sizes = [random.choice((3, 3.175))] if by_layer else sizes
    sizes.append(random.choice((2.5, 3.3, 4.2, 5.5)))
    tools = [
        Tool(
            name=f"tool{number}",
            number=number,
            diameter=size,
            kind="drill" if size == sizes[-1] else "endmill",
            feed=500 + 70 * number,
            plunge_feed=100 + 11 * number,
            rpm=8000 + 500 * number,
            step_down=round(thickness * random.choice((0.4, 0.55, 0.7)), 2),
            entry="plunge" if random.random() < 0.2 else "ramp",
        )
        for size, number in zip(sizes, random.sample(range(1, 13), len(sizes)), strict=True)
    ]
    return tools[:-1], tools[-1]


def _wall_options(random: Random) -> Options:
    chances = (
        ("finish", 0.25, random.choice((0.2, 0.3))),
        ("relief", 0.25, random.choice(("dogbone", "tbone"))),
        ("leave", 0.12, random.choice((0.1, 0.25))),
        ("conventional", 0.25, True),
        ("miter", 0.2, True),
        ("tight-spots", 0.25, "slow"),
    )
    return {key: value for key, chance, value in chances if random.random() < chance}


def _outline(random: Random, mills: list[Tool], walls: Options, by_layer: bool) -> Operation:
    tools, options = [random.choice(mills)], dict(walls)
    if tools[0] != mills[-1] and random.random() < 0.3:
        tools.append(mills[-1])
    if random.random() < 0.65:
        options["tabs"] = random.randint(2, 4)
    if by_layer or random.random() < 0.5:
        options["slugs"] = random.choice(("leave", "tab", "clear", "auto"))
    return Operation("part", tools, None, options)


def _parts(random: Random, outline: Operation) -> list[list[Loop]]:
    """A row of parts, or a frame with a part in its hole."""
    least_gap = outline.tools[0].diameter + 2 * outline.options.get("leave", 0)

    def gap() -> float:
        return float(least_gap + random.choice((0.05, 0.5, 2, least_gap, least_gap + 6)))

    if random.random() < 0.12:
        side = 20 + 2 * max(gap(), 1.4 * least_gap)
        hole = random.choice((box(side, side), rounded(side, side, 4)))
        return [[rounded(side + 24, side + 14, 3), hole], [any_shape(random, 20, 20)]]
    count, edge, parts = random.choice((1, 1, 2, 2, 3)), 0.0, []
    for _ in range(count):
        width, height = random.uniform(22, 20 + 36 / count), random.uniform(22, 38)
        loops = [any_shape(random, width, height)]
        size = 1.5 * outline.tools[0].diameter + random.uniform(1.5, 9)
        hole = random.choice((circle(size / 2), any_shape(random, 1.3 * size, size)))
        hole = moved(hole, random.uniform(-0.25, 0.25) * width)
        if random.random() < 0.45 and area_of(loops).contains(area_of([hole]).buffer(3)):
            loops.append(hole)
        left, _, right, _ = area_of(loops).bounds
        shift = complex(edge - left, random.choice((0, random.uniform(-8, 8))))
        parts.append([moved(loop, shift) for loop in loops])
        edge += right - left + gap()
    return parts


def _operations(
    random: Random, faces: list[Face], features: dict[Feature, Random]
) -> list[Operation]:
    """Return what the features draw, and then ordinary pockets, holes and lines."""
    operations: list[Operation] = []
    for feature, stream in features.items():
        for owner in stream.sample(range(len(faces)), len(faces)):
            if drawn := feature.draw(replace(faces[owner], random=stream)):
                operations += [replace(operation, owner=owner) for operation in drawn]
                break
    wanted = random.randint(1, 4)
    for _ in range(8):
        owner = random.randrange(len(faces))
        for operation in faces[owner].any() if len(operations) < wanted else ():
            operation.owner = owner
            operations.append(operation)
    return operations


def _layer_name(operation: Operation) -> str:
    depth = f"_{operation.depth:g}MM" if operation.depth else ""
    return {
        "part": "CUT_THRU",
        "pocket": f"TOP-POCKET-INSIDE{depth}",
        "engrave": f"ENGRAVE{depth}",
        "drill": f"TOP-HOLE-{operation.tools[0].diameter:g}MM-DIAM{depth}",
    }[operation.cut]


def _turn(job: Job, turn: complex) -> None:
    """Turn the drawing and round it to four decimals, as CAD programs save it."""

    def point(old: complex) -> complex:
        new = old * turn + 150 + 150j
        return complex(round(new.real, 4), round(new.imag, 4))

    def loops(old: list[Loop]) -> list[Loop]:
        return [[(point(vertex), bulge) for vertex, bulge in loop] for loop in old]

    job.parts = [loops(part) for part in job.parts]
    for operation in job.operations:
        operation.loops, operation.lines = loops(operation.loops), loops(operation.lines)
        operation.points = [point(spot) for spot in operation.points]
        operation.circles = [(point(centre), radius) for centre, radius in operation.circles]
