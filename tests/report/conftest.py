import pytest


@pytest.fixture(autouse=True)
def in_shop(shop):
    """These tests all write files."""
