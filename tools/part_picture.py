"""Photograph the sample part in its HTML preview, for the README. It needs Chromium."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from cam_round.cli.command import run_command
from tools.browser import Browser, find_chromium

_ROOT = Path(__file__).parent.parent
_SAMPLES = _ROOT / "sample_parts"
_BOX = "document.querySelector('.viewer').getBoundingClientRect().toJSON()"


def main() -> None:
    chromium = find_chromium() or sys.exit("chromium is not on PATH")
    with tempfile.TemporaryDirectory() as folder:
        page, output = Path(folder, "bracket.html"), Path(folder, "bracket.nc")
        job = [_SAMPLES / "bracket.dxf", "--config", _SAMPLES / "camround.toml", "--quiet"]
        if run_command([str(argument) for argument in (*job, "-o", output, "--preview", page)]):
            sys.exit("the sample part could not be made")
        browser = Browser(chromium)
        try:
            browser.open(page, 1150, 720)
            browser.click(".rapids")
            box = browser.value(_BOX)
            clip = {key: box[key] for key in ("x", "y", "width", "height")} | {"scale": 1}
            (_ROOT / "docs" / "pictures" / "part.png").write_bytes(browser.screenshot(clip=clip))
        finally:
            browser.close()


if __name__ == "__main__":
    main()
