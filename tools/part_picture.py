"""Draw a job's finished stock as a small PNG, from the 3D view of its preview. It needs Chromium.

`python -m tools.part_picture` draws the manual's pictures into docs/pictures, or only those that
are named after it. `python -m tools.part_picture PICTURE.png ARGUMENT...` draws any job, given
camround's own arguments. Of a batch or a nest, it draws the first part or sheet.
"""

from __future__ import annotations

import base64
import contextlib
import shlex
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cam_round.cli.command import run_command
from tools.browser import Browser, find_chromium
from tools.small_png import palette_png

_ROOT = Path(__file__).parent.parent
_JOBS = {  # They run in sample_parts.
    "part": "bracket.dxf --config camround.toml",
    "pocket": "tray.dxf --no-config --layer 'POCKET*' --tool-diameter 6 --clear --depth 8 "
    "--thickness 12 --stock 120x70",
    "cut-out": "tray.dxf --no-config --skip-layer 'POCKET*' --cut part --thickness 6 "
    "--tool-diameter 6 --tabs 4 --tight-spots slow",
    "sign": "carved_sign.dxf --config carved_sign.toml",
    "inlay": "carved_sign.dxf --no-config --layer LETTERS --cut vcarve --inlay plug --depth 3 "
    "--tool-diameter 12 --tool-angle 60 --floor-tool-diameter 3 --thickness 12",
    "motor-bracket": "motor_bracket.dxf --config motor_bracket.toml",
    "nest": "stool.dxf --no-config --by-layer --skip-layer 0_SHEET --thickness 18 --nest "
    "--copies 3 --stock 1220x610 --tool-diameter 6 --step-down 6 --tabs 4",
}
_WIDTH, _HEIGHT = 800, 560  # pixels of the view, which is then cropped to the stock
_FINE = 2  # The view is drawn this many times as large and then shrunk, to smooth its edges.
_TURNS = ("ArrowDown",)  # A steeper look than the page's first shows the floors of narrow cuts.
_STYLE = f".viewer {{ display: block }} .screen {{ width: {_WIDTH}px; height: {_HEIGHT}px }}"
_PIXELS = f"""(() => {{
  const pen = new OffscreenCanvas({_WIDTH}, {_HEIGHT}).getContext("2d");
  pen.drawImage(document.querySelector(".stock"), 0, 0, {_WIDTH}, {_HEIGHT});
  const {{ data }} = pen.getImageData(0, 0, {_WIDTH}, {_HEIGHT});
  return btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(""));
}})()"""


def stock_picture(browser: Browser, arguments: Sequence[str]) -> bytes:
    """Return a PNG of the stock that a job leaves, with a clear background."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "job.html")
        if run_command([*arguments, "--quiet", "-o", f"{folder}/job.nc", "--preview", str(page)]):
            sys.exit(f"this job could not be made: {shlex.join(arguments)}")
        text = page.read_text(encoding="utf-8").replace("</style>", f"{_STYLE}</style>", 1)
        page.write_text(text, encoding="utf-8")
        browser.open(page, _WIDTH + 100, _HEIGHT + 100, _FINE)
    if browser.value("document.querySelector('.in-3d').ariaPressed") != "true":
        sys.exit("this Chromium has no WebGL")
    # All is asked for at once, since each frame is slow without a graphics card.
    browser.value(f"""(() => {{
      document.querySelector(".shows-tool").click();
      for (const key of {[*_TURNS, "0"]}) {{
        document.querySelector(".stock").dispatchEvent(new KeyboardEvent("keydown", {{ key }}));
      }}
      document.querySelector(".stock").scrollIntoView();
    }})()""")
    browser.settle()
    data = base64.b64decode(browser.value(_PIXELS))
    pixels = np.frombuffer(data, np.uint8).reshape(_HEIGHT, _WIDTH, 4)
    rows, columns = np.nonzero(pixels[..., 3])
    return palette_png(pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1])


def main(arguments: Sequence[str]) -> None:
    """Draw the picture that the arguments describe, or those of the manual."""
    if arguments and arguments[0].endswith(".png"):
        folder, jobs = Path.cwd(), {Path(arguments[0]): arguments[1:]}
    elif set(arguments) <= set(_JOBS):
        folder, pictures = _ROOT / "sample_parts", _ROOT.absolute() / "docs" / "pictures"
        jobs = {pictures / f"{name}.png": shlex.split(_JOBS[name]) for name in arguments or _JOBS}
    else:
        sys.exit(f"give PICTURE.png and a job, or any of: {', '.join(_JOBS)}")
    chromium = find_chromium() or sys.exit("chromium is not on PATH")
    with contextlib.closing(Browser(chromium)) as browser, contextlib.chdir(folder):
        for path, job in jobs.items():
            size = path.write_bytes(stock_picture(browser, job))
            print(f"{path.name}: {size / 1000:.0f} KB")


if __name__ == "__main__":
    main(sys.argv[1:])
