"""The script to beat: read with ezdxf, buffer in and out with shapely, write G1 moves."""

from __future__ import annotations

import sys
from pathlib import Path

import shapely
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.filemanagement import readfile
from ezdxf.path import make_path

TOOL_RADIUS, TURN_RADIUS, TOLERANCE = 3.0, 1.0, 0.01


def main() -> None:
    polylines = (
        entity for entity in readfile(sys.argv[1]).modelspace() if isinstance(entity, LWPolyline)
    )
    wall, *islands = map(_points, polylines)
    region = shapely.Polygon(wall, islands).buffer(-TOOL_RADIUS - TURN_RADIUS).buffer(TURN_RADIUS)
    lines = ["G21 G90 G17", "M3 S10000"]
    for ring in shapely.get_rings(shapely.get_parts(region)):
        (x, y), *others = shapely.get_coordinates(ring).tolist()
        lines += ["G0 Z5", f"G0 X{x:.3f} Y{y:.3f}", "G1 Z-1 F600"]
        lines += [f"G1 X{x:.3f} Y{y:.3f}" for x, y in others]
    Path(sys.argv[2]).write_text("\n".join([*lines, "G0 Z5", "M30", ""]), "ascii")


def _points(polyline: LWPolyline) -> list[tuple[float, float]]:
    if polyline.has_arc:
        return [(point.x, point.y) for point in make_path(polyline).flattening(TOLERANCE)]
    return [(point[0], point[1]) for point in polyline.vertices()]


if __name__ == "__main__":
    main()
