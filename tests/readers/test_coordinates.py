import random
import subprocess
import sys

import ezdxf
import pytest
from ezdxf.math import OCS, Matrix44

from cam_round.readers.dxf.coordinates import Axes, Vec3


def vectors(count, seed):
    chance = random.Random(seed)
    return [Vec3(*(chance.uniform(-9, 9) for _ in range(3))) for _ in range(count)]


@pytest.mark.parametrize(
    "extrusion",
    [Vec3(0, 0, -1), Vec3(1e-13, 0, 2), Vec3(0.01, 0.01, 1), Vec3(0.02, 0, 1), *vectors(5, 1)],
)
def test_an_extrusion_gives_the_same_plane_as_in_ezdxf(extrusion):
    ours, theirs = Axes.facing(extrusion), OCS(extrusion.xyz)
    for point in vectors(3, 2):
        assert ours.transform(point).xyz == pytest.approx(theirs.to_wcs(point.xyz).xyz, abs=1e-12)


def test_nested_placements_compose_as_in_ezdxf():
    inner, outer = Axes(*vectors(4, 3)), Axes(*vectors(4, 4))
    first, second = (Matrix44.ucs(*(axis.xyz for axis in axes)) for axes in (inner, outer))
    for ours, theirs in zip((inner @ outer).rows(), (first @ second).rows(), strict=True):
        assert ours == pytest.approx(theirs, abs=1e-12)


def test_a_job_of_plain_entities_does_not_load_ezdxf(tmp_path):
    document = ezdxf.new(units=4)
    document.blocks.new("boss").add_circle((0, 0), 5)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (90, 0), (90, 60), (0, 60)], close=True)
    space.add_blockref("boss", (25, 30), {"rotation": 30})
    space.add_ellipse((60, 30), (10, 0), 0.5)
    document.saveas(tmp_path / "part.dxf")
    script = (
        "import sys, cam_round as c;"
        "report = c.make_toolpath('part.dxf', c.Settings(tool_radius=1)).report;"
        "print(len(report['pockets']), 'ezdxf' in sys.modules)"
    )
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("1 False\n", "")
