"""Fixtures for the tests of the released interface."""

from pathlib import Path

import jsonschema
import pytest

import cam_round
from tests.end_to_end.released.checks import RELEASE_0_2, read_json


@pytest.fixture(scope="session")
def schema():
    """Return a validator for the report's schema as it is today."""
    [path] = Path(cam_round.__file__).parent.rglob("report.schema.json")
    return jsonschema.Draft202012Validator(read_json(path))


@pytest.fixture(scope="session")
def schema_0_2():
    """Return a validator for the schema that was installed with release 0.2."""
    return jsonschema.Draft202012Validator(read_json(RELEASE_0_2 / "report.schema.json"))


@pytest.fixture
def reported(camround):
    """Run a command line, and return the first part of its report."""

    def run(arguments, status=0):
        result = camround(f"{arguments} --report report.json")
        assert result.status == status, result.err
        return read_json("report.json")["parts"][0]

    return run
