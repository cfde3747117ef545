"""A share of the drawings are handed over as SVG, stroked or filled, at a size of their own."""

from __future__ import annotations

from functools import partial
from itertools import pairwise
from random import Random

from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job, Loop

_STROKED = 'fill="none" stroke="black" stroke-width="0"'


class SvgDrawings(Feature):
    def vary(self, job: Job, random: Random) -> None:
        if any(operation.points for operation in job.operations):  # SVG has no points.
            return
        dpi = random.choice([72, 96, 300])
        job.options["dpi"] = dpi
        job.drawing_name = "job.svg"
        job.drawing_writer = partial(_drawing, dpi / 25.4, random.random() < 0.5)


def _drawing(pixels: float, is_filled: bool, job: Job) -> str:
    """Return the text of an SVG file with so many pixels to the millimetre."""
    groups = []
    for operation in (operation for operation in job.operations if not operation.repeats):
        paint = 'fill-rule="evenodd"' if is_filled and operation.cut == "pocket" else _STROKED
        loops = "".join(_data([*loop, loop[0]]) + "Z" for loop in operation.loops)
        shapes = [f'<path {paint} d="{loops}"/>']
        shapes += (f'<path {_STROKED} d="{_data(line)}"/>' for line in operation.lines)
        shapes += (
            f'<circle {_STROKED} cx="{centre.real}" cy="{centre.imag}" r="{radius}"/>'
            for centre, radius in operation.circles
        )
        upward = f'transform="scale({pixels} {-pixels})"'
        groups.append(f'<g id="{operation.layer}" {upward}>{"".join(shapes)}</g>\n')
    return f'<svg xmlns="http://www.w3.org/2000/svg">\n{"".join(groups)}</svg>\n'


def _data(line: Loop) -> str:
    data = f"M{line[0][0].real} {line[0][0].imag}"
    for (start, bulge), (end, _) in pairwise(line):
        radius = abs((end - start) * (1 + bulge**2) / (4 * bulge)) if bulge else 0
        flags = f"{abs(bulge) > 1:d} {bulge > 0:d}"
        data += f"A{radius} {radius} 0 {flags} {end.real} {end.imag}"
    return data


FEATURE = SvgDrawings()
