"""Helpers for comparing what camround gives today with what a release gave."""

import json
import tomllib
from pathlib import Path

from pytest import approx

RELEASED = Path(__file__).parent
RELEASE_0_2 = RELEASED / "0.2"
INTERFACE_0_2 = tomllib.loads((RELEASE_0_2 / "interface.toml").read_text())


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
