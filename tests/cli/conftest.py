import pytest


@pytest.fixture(autouse=True)
def in_shop(shop):
    """Run every test in a folder of its own, since they all write files."""
