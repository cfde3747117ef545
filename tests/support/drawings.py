"""Small drawings that the tests of the command make for themselves."""

import math
from pathlib import Path

RECTANGLE = [(0, 0), (60, 0), (60, 40), (0, 40)]
# What a 3 mm tool with a 1 mm turn leaves in the rectangle's four corners.
CORNERS = 4**2 * (4 - math.pi)


def box(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def draw(name, *loops, circles=(), open_lines=(), units=4, layer="0"):
    """Write a minimal DXF; with no shapes given, of a 60 x 40 rectangle."""
    tags = [0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$INSUNITS", 70, units]
    tags += [0, "ENDSEC", 0, "SECTION", 2, "ENTITIES"]
    closed = loops if loops or circles or open_lines else [RECTANGLE]
    for points, flag in [*((p, 1) for p in closed), *((p, 0) for p in open_lines)]:
        tags += [0, "POLYLINE", 8, layer, 66, 1, 70, flag]
        for x, y in points:
            tags += [0, "VERTEX", 8, layer, 10, x, 20, y]
        tags += [0, "SEQEND"]
    for x, y, radius in circles:
        tags += [0, "CIRCLE", 8, layer, 10, x, 20, y, 40, radius]
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{tag}\n" for tag in [*tags, 0, "ENDSEC", 0, "EOF"]))
    return path


def draw_broken(name):
    """An island with a gap of 0.2 mm at (20, 10.1)."""
    return draw(name, RECTANGLE, open_lines=[[*box(20, 10, 20, 20), (20, 10.2)]])


def files_in(folder="."):
    """Every file under a folder, hidden ones too, with its bytes."""
    paths = sorted(Path(folder).rglob("*"))
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in paths if p.is_file()}
