import io
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest

from cam_round.geometry.path import circle, loop_from_vertices, signed_area
from tests.support.jobs import RECTANGLE, job_for, pocket
from tools.fuzz.stock import with_files

AREA = 54 * 34 - (4 - math.pi)


def written(*pockets, **options):
    text = with_files(job_for(*pockets, **options), "dxf").files[""].decode()
    assert text.startswith("999\ncamround toolpath\n")
    document = ezdxf.read(io.StringIO(text))
    assert not document.audit().has_errors
    assert int(re.search(r"HANDSEED\n  5\n(\w+)", text)[1], 16) > max(
        int(entity.dxf.handle, 16) for entity in document.modelspace()
    )
    return document


@pytest.mark.parametrize(
    ("options", "code", "area"),
    [({}, 4, AREA), ({"units": "in"}, 1, AREA / 25.4**2), ({"conventional": True}, 4, -AREA)],
)
def test_the_wall_pass_is_one_exact_closed_polyline(options, code, area):
    document = written(RECTANGLE, **options)
    (polyline,) = document.modelspace().query("*[layer=='TOOLPATH']")
    assert (document.units, polyline.closed, len(polyline)) == (code, True, 8)
    assert signed_area(loop_from_vertices(polyline.get_points("xyb"))) == pytest.approx(area, 1e-12)


def test_all_else_is_on_layers_of_its_own():
    hole = pocket(circle(80 + 0j, 1))
    document = written(RECTANGLE, hole, clear=True, rest_tool_radii=(1,), tight_spots="slow")
    layers = document.modelspace().groupby("layer")
    assert set(layers) == {"TOOLPATH", "CLEARING", "REST_T2", "TIGHT_T2", "POCKET", "LEFTOVER"}
    assert all(layer in document.layers for layer in layers)
    assert [entity.dxftype() for entity in layers["TIGHT_T2"]] == ["POINT"]
    assert [len(layers[name]) for name in ("TOOLPATH", "POCKET", "LEFTOVER")] == [1, 2, 4]


def test_every_run_writes_the_same_bytes():
    script = (
        "import sys; from tests.support.jobs import *; job = job_for(ISLANDS, clear=True)\n"
        "for kind in ('dxf', 'nc'): sys.stdout.buffer.write(with_files(job, kind).files[''])"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in ("1", "2", "3")
    }
    assert len(outputs) == 1
