"""The jobs whose output is stored in golden/. `make golden` runs this module to rewrite them."""

import shutil
import tempfile
from pathlib import Path

from cam_round import Settings, make_toolpath
from tests.end_to_end.drawings import box, circle, draw, point, polyline

FOLDER = Path(__file__).parent / "golden"
POSTS = ("generic", "linuxcnc", "grbl", "fanuc", "haas", "mach", "marlin")

_POCKET = [box(0, 0, 30, 20)]
_ELL = [polyline([(0, 0), (36, 0), (36, 16), (18, 16), (18, 30), (0, 30)])]
_SLOT = polyline([(0, 0), (20, 0, 1), (20, 6), (0, 6, 1)])
_STADIUM = [polyline([(10, 0), (30, 0, 1), (30, 20), (10, 20, 1)])]
_TWO_TOOLS = {"rest_tool_radii": (1.5,), "coolant": "flood"}
_HOLES = [circle(10, 10, 3), point(30, 10)]
_PECKED = {"cut": "drill", "depth": 5, "peck": 2.5}
_BRACKET = [
    box(0, 0, 60, 36, layer="OUTLINE"),
    box(8, 8, 20, 20, layer="POCKET"),
    circle(18, 18, 2.5, "HOLES"),
    point(50, 28, "HOLES"),
    polyline([(38, 8), (50, 8), (50, 16)], "MARK", closed=False),
]
_WHOLE_PART = {
    "tool_radius": None,
    "thickness": 6,
    "tools": {
        "rough": {"number": 1, "diameter": 8, "step-down": 4, "coolant": "flood"},
        "fine": {"number": 2, "diameter": 3, "rpm": 16000},
        "five": {"number": 3, "kind": "drill", "diameter": 5, "rpm": 2000},
    },
    "operations": [
        {"layer": "POCKET", "tool": "rough", "rest-tool": ["fine"], "clear": True, "depth": 2},
        {"name": "Mark", "layer": "MARK", "cut": "engrave", "tool": "fine", "depth": 0.3},
        {"layer": "HOLES", "cut": "drill", "tool": "five", "peck": 3},
        {"layer": "OUTLINE", "cut": "part", "tool": "rough", "finish": 0.3, "tabs": 2},
    ],
}

# Each job's file name, drawing and settings. The tool's radius is 3 unless given.
JOBS = {
    **{
        f"post-{post}.nc": ([circle(10, 10, 9), circle(30, 10, 2.5)], {"post": post, **_TWO_TOOLS})
        for post in POSTS
    },
    "wall.nc": (_POCKET, {"depth": 4}),
    "plunge.nc": (_POCKET, {"depth": 4, "entry": "plunge"}),
    "clear.nc": (_POCKET, {"clear": True}),
    "rest.nc": (_POCKET, {"rest_tool_radii": (1.5,), "depth": 2, "post": "linuxcnc"}),
    "tight-spots.nc": (
        [_SLOT, circle(32, 3, 3.8), circle(44, 3, 3)],
        {"tight_spots": "slow", "step_down": 0.5},
    ),
    "part-with-tabs.nc": (
        [box(0, 0, 40, 30), circle(20, 15, 6)],
        {"cut": "part", "tabs": 2, "depth": 4},
    ),
    "miter.nc": (_ELL, {"miter": True}),
    "conventional.nc": (_POCKET, {"conventional": True}),
    "inch.nc": ([box(0, 0, 50.8, 25.4)], {"units": "in", "tool_radius": 3.175, "depth": 2.54}),
    "drill-cycles.nc": (_HOLES, {**_PECKED, "post": "fanuc"}),
    "drill-moves.nc": (_HOLES, {**_PECKED, "post": "grbl"}),
    "engrave.nc": (
        [polyline([(0, 0), (20, 0, 0.5), (20, 10)], closed=False), circle(40, 5, 5)],
        {"cut": "engrave", "depth": 0.5},
    ),
    "finish.nc": (_POCKET, {"finish": 0.3, "depth": 4}),
    "dogbone.nc": (_POCKET, {"relief": "dogbone"}),
    "tbone.nc": (_POCKET, {"relief": "tbone"}),
    "whole-part.nc": (_BRACKET, {**_WHOLE_PART, "post": "haas"}),
    "toolpath.dxf": (_STADIUM, {}),
}


def outputs(name, scratch):
    """The bytes of each file of a job, by its name in golden/."""
    (entities, settings), path = JOBS[name], Path(name)
    result = make_toolpath(
        draw(Path(scratch, f"{path.stem}.dxf"), *entities),
        Settings(**{"tool_radius": 3, **settings}),
        format=path.suffix[1:],
    )
    return {f"{path.stem}{tool}{path.suffix}": data for tool, data in result.files.items()}


def rewrite():
    with tempfile.TemporaryDirectory() as scratch:
        files = {name: data for job in JOBS for name, data in outputs(job, scratch).items()}
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    for name, data in files.items():
        (FOLDER / name).write_bytes(data)
    print(f"Wrote {len(files)} files. Read `git diff` as an operator would before you commit them.")


if __name__ == "__main__":
    rewrite()
