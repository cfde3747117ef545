import os

import pytest

from tools.browser import Browser, find_chromium


@pytest.fixture(autouse=True)
def in_shop(shop):
    """These tests all write files."""


@pytest.fixture(scope="session")
def chromium():
    if not (path := find_chromium()):
        stop = pytest.fail if os.environ.get("CAMROUND_REQUIRE_CHROMIUM") == "1" else pytest.skip
        stop("chromium is not on PATH")
    browser = Browser(path)
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    """A test fails if its page throws, breaks its own policy or asks for another file."""
    chromium.problems.clear()
    yield chromium
    assert chromium.problems == []
