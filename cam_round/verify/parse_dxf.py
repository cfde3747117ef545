"""This reads a toolpath DXF back from its tags, with each flat pass just below the top."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping

import numpy as np

from cam_round.geometry.arrays import Points
from cam_round.units import MM_PER_UNIT
from cam_round.verify.moves import ParsedMoves, failure

_UNITS = {"1": "in", "4": "mm"}  # by $INSUNITS
_XYZ = (" 10", " 20", " 30")
_NOT_CUT = ("POCKET", "LEFTOVER")

Tags = list[tuple[str, str]]


def read_dxf(data: bytes, layers: Mapping[str, tuple[int, int, str]]) -> ParsedMoves:
    """Return the passes as moves. `layers` gives each layer's operation, tool and role."""
    head, _, body = data.decode("ascii", "replace").partition("  2\nENTITIES\n")
    code = head.partition("$INSUNITS\n 70\n")[2].partition("\n")[0].strip()
    if code not in _UNITS:
        raise failure("a drawing without units")
    rows = []
    for layer, tags in _entities(body.partition("  0\nENDSEC\n")[0]):
        if layer not in layers:
            raise failure(f"a pass on a layer that it does not know, {layer[:60]!a}")
        step, tool, role = layers[layer]
        rows += [(*edge, step, tool, role == "tight", role == "relief") for edge in _edges(tags)]
    table: Points = np.array(rows, complex).reshape(-1, 9).T
    unit = MM_PER_UNIT[_UNITS[code]]
    start, end = table[:2] * unit
    bulge, (top, bottom) = table[2].real, table[3:5].real * unit
    steps, tools, tight, relief = table[5:].real.astype(np.intp)
    zero = np.zeros(len(rows))
    return ParsedMoves(
        start=start,
        end=end,
        sweep=4 * np.arctan(bulge),
        mismatch=zero,
        start_z=top,
        end_z=bottom,
        rapid=zero > 0,
        step=steps,
        tool=tools,
        feed=zero,
        line=tools * 0,
        tight=tight == 1,
        relief=relief == 1,
        rpm=zero * np.nan,
        file=tools * 0,
        coolant=tools * 0,
        side=tools * 0,
    )


def _entities(text: str) -> Iterator[tuple[str, Tags]]:
    # The vertices of a polyline in space are entities of their own, and are joined to it here.
    text = re.sub(r"  0\n(VERTEX|SEQEND)\n", "", text)
    for entity in ("\n" + text).split("\n  0\n")[1:]:
        layer = entity.partition("\n  8\n")[2].partition("\n")[0]
        if layer not in _NOT_CUT:
            lines = entity.splitlines()[1:]
            yield layer, list(zip(lines[::2], lines[1::2], strict=True))


def _edges(tags: Tags) -> Iterator[tuple[complex, complex, float, float, float]]:
    """Yield a plunge and then each edge, as its ends, its bulge and the heights of its ends.

    A loop's first edge comes again, so that its last joint is seen.
    """
    if ("100", "AcDb3dPolyline") in tags:
        x, y, z = ([float(value) for own, value in tags if own == code][1:] for code in _XYZ)
        places = list(map(complex, x, y))
        yield places[0], places[0], 0.0, 0.0, z[0]
        yield from zip(places, places[1:], itertools.repeat(0.0), z, z[1:])
        return
    points: list[complex] = []
    bulges: list[float] = []
    closed = False
    for code, value in tags:
        if code == " 10":
            points.append(float(value))
            bulges.append(0.0)
        elif code == " 20":
            points[-1] += 1j * float(value)
        elif code == " 42":
            bulges[-1] = float(value)
        elif code == " 70":
            closed = bool(int(value) & 1)
    if closed:
        points, bulges = points + points[:2], bulges + bulges[:1]
    yield points[0], points[0], 0.0, 0.0, -1.0
    yield from zip(points, points[1:], bulges, itertools.repeat(-1.0), itertools.repeat(-1.0))
