"""Small DXF files, written as plain tags. An entity is a list of tags."""

from pathlib import Path


def polyline(points, layer="0", closed=True, extra=()):
    """Points are (x, y) or (x, y, bulge)."""
    tags = [0, "POLYLINE", 8, layer, *extra, 66, 1, 70, int(closed)]
    for x, y, *bulge in points:
        tags += [0, "VERTEX", 8, layer, 10, x, 20, y, 42, bulge[0] if bulge else 0]
    return [*tags, 0, "SEQEND"]


def corners(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def box(x, y, width, height, **options):
    return polyline(corners(x, y, width, height), **options)


def circle(x, y, radius, layer="0"):
    return [0, "CIRCLE", 8, layer, 10, x, 20, y, 40, radius]


def point(x, y, layer="0"):
    return [0, "POINT", 8, layer, 10, x, 20, y]


def line(x0, y0, x1, y1, layer="0"):
    return [0, "LINE", 8, layer, 10, x0, 20, y0, 11, x1, 21, y1]


def draw(name, *entities, units=4):
    """Write the entities to a file, and give its path. `units` is the header's code."""
    tags = [0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$INSUNITS", 70, units]
    tags += [0, "ENDSEC", 0, "SECTION", 2, "ENTITIES"]
    tags += [tag for entity in entities for tag in entity]
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{tag}\n" for tag in [*tags, 0, "ENDSEC", 0, "EOF"]))
    return path


RECTANGLE = box(0, 0, 60, 40)
