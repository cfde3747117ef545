"""Time the HTML preview in Chromium: `python -m tools.preview_speed [FOLDER]`.

It times the view from above, since the speed of the 3D view is that of the graphics card.
The pages are kept in FOLDER, if one is given, and used again.
"""

from __future__ import annotations

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from ezdxf.filemanagement import new

from cam_round.cli.command import run_command
from tools.browser import Browser, find_chromium

_WINDOW = (1400, 900)
_PARTS = 200
_POCKETS = 10, 8
_LONG_JOB = "--tool-diameter 6 --clear --stepover 1 --depth 6 --step-down 0.5"
# Milliseconds from each move of the slider until its picture is drawn.
_SCRUB = """(async () => {
  const [viewer, slider] = [".viewer", ".slider"].map((query) => document.querySelector(query));
  const times = [];
  for (const value of %s) {
    const start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    while (viewer.getAttribute("aria-busy") === "true") await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return times;
})()"""


def main() -> None:
    chromium = find_chromium() or sys.exit("chromium is not on PATH")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        long, batch = _long_program(folder), _batch(folder)
        browser = Browser(chromium, webgl=False)
        try:
            _open(browser, long, f"{(folder / 'long.nc').read_bytes().count(10):,} lines")
            _scrub(browser)
            start = time.perf_counter()
            browser.click(".zoom-in")
            print(f"  sharp after a zoom in {time.perf_counter() - start:.1f} s")
            _open(browser, batch, f"{_PARTS} parts")
        finally:
            browser.close()


def _open(browser: Browser, page: Path, what: str) -> None:
    start = time.perf_counter()
    browser.open(page, *_WINDOW)
    seconds = time.perf_counter() - start
    print(f"{what}, {page.stat().st_size / 1e6:.1f} MB: opens in {seconds:.1f} s")


def _scrub(browser: Browser) -> None:
    jumps = random.Random(1).sample(range(2000), 50)
    drags = {
        "forwards": range(500, 1000, 10),
        "backwards": range(1500, 1000, -10),
        "at random": jumps,
    }
    for name, values in drags.items():
        times = browser.value(_SCRUB % list(values))
        print(
            f"  scrubs {name}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"
        )


def _long_program(folder: Path) -> Path:
    columns, rows = _POCKETS
    corners = [(60 * column, 50 * row) for column in range(columns) for row in range(rows)]
    _draw(folder / "long.dxf", corners)
    return _page(folder / "long.html", str(folder / "long.dxf"), *_LONG_JOB.split())


def _batch(folder: Path) -> Path:
    for number in range(_PARTS):
        _draw(folder / "batch" / f"{number:03}.dxf", [(number, 0)])
    return _page(folder / "batch.html", str(folder / "batch"), "--tool-diameter", "6", "--clear")


def _draw(path: Path, corners: list[tuple[int, int]]) -> None:
    document = new(units=4)
    for x, y in corners:
        points = [(x, y), (x + 50, y), (x + 50, y + 25), (x + 35, y + 40), (x, y + 40)]
        document.modelspace().add_lwpolyline(points, close=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    document.saveas(path)


def _page(page: Path, *arguments: str) -> Path:
    if not page.exists() and run_command([*arguments, "--quiet", "--preview", str(page)]):
        sys.exit(f"{page.name} could not be made")
    return page


if __name__ == "__main__":
    main()
