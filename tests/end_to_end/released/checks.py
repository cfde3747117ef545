"""Compare what camround gives today with what a release gave.

The tests in this folder and the stored files may be extended, but never weakened. They pin neither
the moves, nor the wording of a message, nor the version number. Later releases may add flags, keys
and codes.
"""

import json
import tomllib
from pathlib import Path

from pytest import approx

RELEASE_0_1 = Path(__file__).parent / "0.1"
RELEASE_0_2 = Path(__file__).parent / "0.2"
INTERFACE_0_2 = tomllib.loads((RELEASE_0_2 / "interface.toml").read_text())
# fmt: off
DEFAULTS_0_1 = {
    "turn_radius": None, "miter": False, "miter_limit": None, "leave": 0, "tolerance": 0.01,
    "radial_depth": None, "max_engagement": None, "max_accel": None, "edge_feed": False,
    "layers": (), "skip_layers": (), "drawing_units": None, "gap": 0.01, "overlaps": "error",
    "origin": "drawing", "cut": "pocket", "clear": False, "stepover": None, "rest_tool_radii": (),
    "tight_spots": "skip", "tabs": 0, "tab_width": None, "tab_height": None, "depth": 1,
    "step_down": None, "feed": 600, "plunge_feed": None, "rpm": 10000, "safe_z": 5,
    "conventional": False, "entry": "ramp", "ramp_angle": 3, "tool_number": 1, "coolant": "off",
    "post": "generic", "units": "mm",
}
# fmt: on


def assert_holds(found, expected):
    """Assert that `found` has each expected value. Numbers may differ in their last digits."""
    for key, value in expected.items():
        if isinstance(value, bool) or value is None:
            assert found[key] is value, key
        else:
            assert found[key] == (approx(value, abs=1e-5) if value else value), key


def codes(entries):
    return [entry["code"] for entry in entries]


def files_written():
    paths = (path.as_posix() for path in Path().rglob("*") if path.is_file())
    return {path for path in paths if not path.endswith(("part.dxf", "camround.toml"))}


def read_json(path):
    return json.loads(Path(path).read_text())


def typed_keys(value, path=""):
    """Return each place in a JSON value, paired with the type that is found there."""
    if isinstance(value, dict):
        return set().union(*(typed_keys(value[key], f"{path}.{key}") for key in value))
    if isinstance(value, list):
        return {(path, "list")}.union(*(typed_keys(item, f"{path}[]") for item in value))
    return {(path, type(value).__name__)}
