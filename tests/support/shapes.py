"""Small outlines with known answers, as lists of (x, y, bulge)."""

import cmath
import math

from cam_round.geometry.path import loop_from_vertices, reversed_path, vertices_of
from cam_round.geometry.region import Face

CORNERS = 4 - math.pi  # what four quarter turns of radius 1 take off a rectangle
QUARTER = math.tan(math.pi / 8)


def polygon(*points):
    return [(x, y, 0.0) for x, y in points]


def rectangle(width, height, fillet=0, at=(0, 0)):
    w, h, f = width, height, fillet
    corners = [(f, 0, 0), (w - f, 0, QUARTER), (w, f, 0), (w, h - f, QUARTER)]
    corners += [(w - f, h, 0), (f, h, QUARTER), (0, h - f, 0), (0, f, QUARTER)]
    return [(x + at[0], y + at[1], bulge) for x, y, bulge in corners]


def disk(radius, at=(0, 0)):
    return [(at[0] + radius, at[1], 1.0), (at[0] - radius, at[1], 1.0)]


def dog_bone(corridor):
    """Two 20 mm rooms, 20 mm apart."""
    low, high = 10 - corridor / 2, 10 + corridor / 2
    return polygon(
        *[(0, 0), (20, 0), (20, low), (40, low), (40, 0), (60, 0)],
        *[(60, 20), (40, 20), (40, high), (20, high), (20, 20), (0, 20)],
    )


def dead_end(slot):
    """A 20 mm room with a slot 20 mm long off its right side."""
    low, high = 10 - slot / 2, 10 + slot / 2
    return polygon((0, 0), (20, 0), (20, low), (40, low), (40, high), (20, high), (20, 20), (0, 20))


def heart(overshoot):
    """Two lobes of radius 10 that meet in a cusp at the origin, each longer by an angle."""
    bulge = math.tan((math.pi + overshoot) / 4)
    return [(0, -30, 0), (20, 0, bulge), (0, 0, bulge), (-20, 0, 0)]


def pocket(wall, *islands):
    """All outlines counter-clockwise."""
    holes = (reversed_path(loop_from_vertices(island)) for island in islands)
    return Face(loop_from_vertices(wall), tuple(holes))


def region(wall, *islands):
    return pocket(wall, *islands).loops


def placings(loops):
    """A region from every start vertex, then turned, mirrored and moved far away."""
    for first in range(len(loops[0])):
        yield (loops[0][first:] + loops[0][:first], *loops[1:])
    for angle, shift in ((0.3, 0), (math.pi / 2, 0), (2.1, 1e6), (4.0, -1e6j)):
        for mirrored in (False, True):
            yield tuple(_placed(loop, angle, shift, mirrored) for loop in loops[::-1])


def _placed(loop, angle, shift, mirrored):
    side = -1 if mirrored else 1
    vertices = vertices_of(reversed_path(loop) if mirrored else loop)
    points = [(complex(x, side * y) * cmath.rect(1, angle) + shift, b) for x, y, b in vertices]
    return loop_from_vertices((p.real, p.imag, side * bulge) for p, bulge in points)


def cap(chord, radius=1.0):
    """The area between a chord and its minor arc."""
    sweep = 2 * math.asin(chord / (2 * radius))
    return radius**2 * (sweep - math.sin(sweep)) / 2
