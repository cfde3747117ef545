"""These helpers build small drawings, and make the checks that every reading must pass."""

import math

import pytest

from cam_round.drawing.model import DrawingError
from cam_round.geometry.path import joints, signed_area
from cam_round.geometry.region import region_area
from cam_round.job.settings import Settings
from cam_round.readers.dxf.loading import load_ezdxf
from tools.fuzz.stock import read_with

ezdxf = load_ezdxf()


def box(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def sides(points):
    return list(zip(points, [*points[1:], points[0]], strict=True))


class Sheet:
    """A sheet is an ezdxf document with a file to save it in."""

    def __init__(self, folder, version="R2010", units=4):
        self.path = folder / "part.dxf"
        self.doc = ezdxf.new(version, units=units)
        self.space = self.doc.modelspace()

    def loop(self, points, **attributes):
        points = [(*point, 0)[:3] for point in points]
        return self.space.add_lwpolyline(points, "xyb", close=True, dxfattribs=attributes)

    def chain(self, points, **attributes):
        points = [(*point, 0)[:3] for point in points]
        return self.space.add_lwpolyline(points, "xyb", dxfattribs=attributes)

    def lines(self, pairs, **attributes):
        for start, end in pairs:
            self.space.add_line(start, end, attributes)

    def save(self):
        self.doc.saveas(self.path)
        return self.path

    def read(self, **options):
        return read(self.save(), **options)

    def refusal(self, code, **options):
        return refusal(self.save(), code, **options)


def bare_file(folder, entities, before=""):
    """Write a file with no header from tags that are separated by spaces, and return its path."""
    path = folder / "bare.dxf"
    text = f"{before} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    path.write_text("\n".join(text.split()) + "\n")
    return path


def read(path, **options):
    drawing = read_with(path, Settings(tool_radius=3, **options))
    for pocket in drawing.faces:
        assert signed_area(pocket.wall) > 0
        assert all(signed_area(island) < 0 for island in pocket.islands)
    for loop in loops(drawing):
        for segment, after in joints(loop):
            assert segment.end == after.start != segment.start
            assert abs(segment.point_at(segment.length) - segment.end) < 2e-7
            assert abs(segment.sweep) <= math.pi + 1e-8
            assert not segment.curvature or abs(segment.sweep) * segment.length / 8 >= 1e-9
            if not segment.curvature and not after.curvature:
                assert abs(segment.tangent + after.tangent) > 1e-7
    return drawing


def refusal(path, code, **options):
    with pytest.raises(DrawingError) as caught:
        read(path, **options)
    assert caught.value.code == code, caught.value.message
    return caught.value


def loops(drawing):
    return [loop for pocket in drawing.faces for loop in pocket.loops]


def segments(drawing):
    return [segment for loop in loops(drawing) for segment in loop]


def area(drawing):
    return region_area(loops(drawing))


def islands(drawing):
    """Return how many islands each pocket has."""
    return [len(pocket.islands) for pocket in drawing.faces]


def codes(drawing):
    return [warning.code for warning in drawing.warnings]


def account(drawing):
    return {(row.kind, row.layer, row.skipped_because): row.count for row in drawing.entities}


def draw_shelf(folder):
    """Save a part with holes, a pocket over its edge and notes, and return the file's name."""
    sheet = Sheet(folder)
    sheet.loop(box(0, 0, 80, 50), layer="CUT")
    sheet.loop(box(30, -4, 12, 58), layer="POCKET_2MM")
    sheet.loop(box(-20, -20, 120, 90), layer="NOTES")
    sheet.lines([((5, 5), (15, 5))], layer="misc")
    sheet.space.add_point((10, 40), {"layer": "misc"})
    for x, radius in ((10, 4), (60, 4), (70, 3.5)):
        sheet.space.add_circle((x, 25), radius, {"layer": "CUT"})
    return str(sheet.save())
