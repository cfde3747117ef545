import pytest

from tests.drawing.sheets import Sheet


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)
