"""The page cuts the stock with the shape that a tool gives, whatever that shape is."""

import json
import math
from importlib.resources import files

import numpy as np
import pytest

from cam_round.job.tools import Tool
from cam_round.preview.playback import tool_profile

RADIUS, WIDTH, HEIGHT = 12, 70, 40  # pixels
STEPS = 1000  # of depth in a pixel


class VBit(Tool):
    tip = 1.5 * RADIUS


class BallNose(Tool):
    tip = RADIUS

    def radius_at(self, height):
        return math.sqrt(RADIUS**2 - (RADIUS - min(height, RADIUS)) ** 2)


def test_an_end_mill_is_flat_and_a_drill_is_one_cone():
    assert tool_profile(Tool(number=1, radius=3)) == [[0, 0], [3, 0]]
    axis, rim = tool_profile(Tool(number=1, radius=3, kind="drill"))
    assert [*axis, *rim] == pytest.approx([0, 0, 3, 3 / math.tan(math.radians(59))])


@pytest.mark.parametrize(
    ("kind", "height_at"),
    [
        (VBit, lambda distance: 1.5 * distance),
        (BallNose, lambda distance: RADIUS - np.sqrt(np.maximum(RADIUS**2 - distance**2, 0))),
    ],
)
@pytest.mark.parametrize(
    ("start", "end"),
    [
        pytest.param((15, 17, 8), (55, 23, 8), id="level"),
        pytest.param((15, 17, 2), (55, 23, 20), id="ramp down"),
        pytest.param((30, 20, 25), (38, 21, 1), id="steeply up"),
        pytest.param((30, 20, 0), (30, 20, 10), id="plunge"),
    ],
)
def test_a_shaped_tool_cuts_its_shape_all_along_a_move(browser, kind, height_at, start, end):
    corners = tool_profile(kind(number=1, radius=RADIUS))
    profile = [[radius, height * STEPS] for radius, height in corners]
    ends = [{"x": x, "y": y, "z": z * STEPS} for x, y, z in (start, end)]
    script = (files("cam_round.preview") / "assets" / "raster.js").read_text(encoding="utf-8")
    depths = browser.value(f"""(() => {{
      {script.replace("export ", "")}
      const depths = new Uint16Array({WIDTH * HEIGHT});
      cutSloped(depths, ...{json.dumps([WIDTH, HEIGHT, *ends, RADIUS, profile])});
      return [...depths];
    }})()""")

    x, y, z = np.linspace(start, end, 801).T
    pixels = (np.arange(WIDTH) + 1j * np.arange(HEIGHT)[:, None]).ravel()
    distances = np.abs(pixels[:, None] - (x + 1j * y))
    wanted = np.where(distances <= RADIUS, z - height_at(distances), 0).max(axis=1).clip(0)
    # At its very rim a ball is upright, so a tiny step sideways is a large one in depth.
    off_rim = np.abs(distances.min(axis=1) - RADIUS) > 1
    assert (wanted > 1).sum() > 100
    assert (np.array(depths) / STEPS)[off_rim] == pytest.approx(wanted[off_rim], abs=0.1)
