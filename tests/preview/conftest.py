import os

import pytest

from tools.browser import Browser, find_chromium


@pytest.fixture(autouse=True)
def in_shop(shop):
    """These tests all write files."""


def started_chromium(webgl):
    if not (path := find_chromium()):
        stop = pytest.fail if os.environ.get("CAMROUND_REQUIRE_CHROMIUM") == "1" else pytest.skip
        stop("chromium is not on PATH")
    browser = Browser(path, webgl)
    yield browser
    browser.close()


@pytest.fixture(scope="session")
def chromium():
    """It has no WebGL, so the page falls back to the view from above, which is quick to draw."""
    yield from started_chromium(webgl=False)


@pytest.fixture(scope="session")
def chromium_with_webgl():
    yield from started_chromium(webgl=True)


@pytest.fixture
def browser(chromium):
    yield from watched(chromium)


@pytest.fixture
def browser_3d(chromium_with_webgl):
    yield from watched(chromium_with_webgl)


def watched(chromium):
    """A test fails if its page throws, breaks its own policy or asks for another file."""
    chromium.problems.clear()
    yield chromium
    assert chromium.problems == []
