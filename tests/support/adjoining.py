"""Jobs of pockets that meet, and a measure of their result by plain polygon arithmetic."""

import dataclasses
import random

import numpy as np
import shapely

from cam_round import Settings
from cam_round.drawing.model import Features, Hole
from cam_round.geometry.arrays import path_line
from cam_round.geometry.path import circle, loop_from_vertices
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import Drill, Pocket, Selection
from cam_round.job.resolve import to_job
from cam_round.job.tools import Tool
from tests.support.jobs import box, pocket
from tests.support.operations import other, run

THICKNESS = 6
ERROR = 0.001


def cut(face, depth=THICKNESS, **options):
    """Return a milling operation with what it takes from the drawing."""
    options = {"tool_radius": 3, "step_down": 3, "thickness": THICKNESS, **options}
    (operation,) = to_job(Settings(depth=depth, **options)).operations
    return operation, Features((face,))


def hole(centre, diameter, depth=THICKNESS):
    """Return a drilling operation with its one hole."""
    drill = Tool(number=9, radius=diameter / 2, name="drill", kind="drill")
    return other(Drill, "", drill, depth), Features(holes=(Hole(centre, diameter),))


def made(*cuts):
    """Return the result of the operations, which has been through the self-check."""
    operations = [
        dataclasses.replace(operation, selection=Selection((str(index),)))
        for index, (operation, _) in enumerate(cuts)
    ]
    features = {str(index): found for index, (_, found) in enumerate(cuts)}
    return run(operations, features, thickness=THICKNESS)[1]


def swept(result, depth):
    """Return the area in which a tool's full width has gone down to a depth."""
    areas = []
    for toolpath in result.toolpaths:
        tool = toolpath.step.tool
        low = (m for m in toolpath.moves if max(m.start_z, m.end_z) <= 1e-6 - depth)
        lines = [path_line((s,), ERROR) for s in {move.segment for move in low} if s.length]
        for cycle in getattr(toolpath, "cycles", ()):
            if cycle.end_z + tool.tip <= 1e-6 - depth:
                lines.append(shapely.Point(cycle.centre.real, cycle.centre.imag))
        areas += list(shapely.buffer(np.array(lines, object), tool.radius, quad_segs=24))
    return shapely.union_all(areas)


def drawn(operation, features):
    """Return the area that an operation's loops or holes enclose."""
    if isinstance(operation, Drill):
        loops = [circle(found.centre, found.diameter / 2) for found in features.holes]
    else:
        loops = [loop for face in features.faces for loop in face.loops]
    return as_valid_polygons(tuple(loops), ERROR)


def stock_of(cuts):
    """Return the parts, or a large sheet if the job has no outline."""
    parts = [drawn(*pair) for pair in cuts if pair[0].cuts_out]
    return shapely.union_all(parts) if parts else shapely.box(-500, -500, 500, 500)


def gouged(result, cuts):
    """Return the area of the parts that is cut deeper than anything drawn there."""
    area = 0.0
    for depth in {operation.depth for operation, _ in cuts}:
        free = [drawn(*pair) for pair in cuts if not pair[0].cuts_out and pair[0].depth >= depth]
        kept = stock_of(cuts) - shapely.union_all(free).buffer(0.02)
        area += (swept(result, depth) & kept.buffer(-0.02)).area
    return area


def standing(result, cuts):
    """Return the stock in the parts that stands above the floor of a pocket drawn over it."""
    pockets = [pair for pair in cuts if isinstance(pair[0], Pocket)]
    left = [drawn(*pair) - swept(result, pair[0].depth).buffer(0.004) for pair in pockets]
    return shapely.union_all(left) & stock_of(cuts)


def random_cuts(seed, plain=True):
    """Return pockets that nest, touch and overlap. Plain ones are cleared to the drawn wall."""
    rng = random.Random(seed)
    cuts = []
    for _ in range(rng.randint(2, 3)):
        x, y = 4 * rng.randint(-1, 6), 4 * rng.randint(-1, 4)
        width, height = 4 * rng.randint(1, 7), 4 * rng.randint(3, 6)
        corners = [(x, y), (x + width + 8, y + rng.uniform(0, 8)), (x + 8, y + height + 4)]
        wall = rng.choice(
            [box(width, height, x, y)] * 3
            + [circle(complex(x, y), height / 2), loop_from_vertices(corners)]
        )
        options = {"clear": True} | rng.choice(
            [{}, {}, {}, {"finish": 0.3}, {"rest_tool_radii": (1.5,)}]
        )
        if not plain:
            options |= rng.choice(
                [{"clear": False}] * 3
                + [{"leave": 0.3}, {"relief": "dogbone"}, {"clear": False, "slugs": "tab"}]
            )
        depth = THICKNESS if "slugs" in options else rng.choice([2, 2, 4, THICKNESS])
        if rng.random() < 0.2:
            ledge = rng.choice([2, 4, 9])
            outer = box(width + 2 * ledge, height + 2 * ledge, x - ledge, y - ledge)
            wall = box(width, height, x, y)
            cuts.append(cut(pocket(outer, wall), 2, clear=options["clear"]))
        cuts.append(cut(pocket(wall), depth, **options))
    if rng.random() < 0.2:
        cuts.append(hole(complex(4 * rng.randint(0, 6), 4 * rng.randint(0, 4)), 10, 10))
    rng.shuffle(cuts)
    if rng.random() < 0.5:
        cuts.append(cut(pocket(box(70, 56)), cut="part", tabs=4))
    return cuts
