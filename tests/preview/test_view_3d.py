"""The page's 3D view in Chromium. It is drawn in software, so the window is small."""

import struct
import zlib
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from tests.support.drawings import box, draw
from tools.small_png import palette_png

FLOORS = "part.dxf --by-layer --tool-diameter 10 --thickness 25 --step-down 10"
# What the page says under the pointer at each point of a grid, and the colour that it shows there.
SURVEY = """(() => {
  const canvas = document.querySelector(".stock"), box = canvas.getBoundingClientRect(), seen = [];
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  for (let x = 1; x < box.width; x += 5) for (let y = 1; y < box.height; y += 5) {
    const place = { clientX: box.x + x + 0.5, clientY: box.y + y + 0.5 };
    canvas.dispatchEvent(new PointerEvent("pointermove", place));
    const at = 4 * (y * width + x), text = (query) => document.querySelector(query).textContent;
    seen.push([text(".probe"), text(".depth"), ...data.slice(at, at + 4)]);
  }
  return seen;
})()"""


class Survey:
    def __init__(self, browser):
        seen = browser.value(SURVEY)
        readouts = [text.replace("through", "Z -inf").split()[1::2] for text, *_ in seen]
        self.x, self.y, self.z = np.array([row or ["nan"] * 3 for row in readouts], float).T
        self.labels = np.array([row[1] for row in seen])
        pixels = np.array([row[2:] for row in seen])
        self.colours, self.is_drawn = pixels[:, :3], pixels[:, 3] > 0
        self.on_stock = ~np.isnan(self.x)

    def colour(self, where):
        assert where.sum() > 5
        return np.median(self.colours[where], axis=0)

    @property
    def on_tool(self):
        return self.colours[:, 2] - self.colours[:, 0] > 70


@pytest.fixture
def page(camround, browser_3d):
    def run(line, browser=browser_3d):
        assert camround(f"{line} --preview page.html").status == 0
        browser.open(Path("page.html"), 400, 460)
        return browser

    return run


def draw_two_floors():
    document = ezdxf.new(units=4)
    for layer, left in (("POCKET_16MM", 0), ("POCKET_19MM", 70)):
        loop = box(left, 0, 60, 60)
        document.modelspace().add_lwpolyline(loop, close=True, dxfattribs={"layer": layer})
    document.saveas("part.dxf")


def drag(browser, start, end, **more):
    browser.mouse("Pressed", browser.place(".stock", *start), button="left", **more)
    for kind in ("Moved", "Released"):
        browser.mouse(kind, browser.place(".stock", *end), button="left", **more)
    browser.settle()


def test_close_floors_differ_and_tell_their_depths_in_both_views(page):
    draw_two_floors()
    browser = page(FLOORS)
    assert browser.texts(".depths .key") == ["16 mm deep", "19 mm deep"]
    browser.choose(".mode", "none")
    for button in (".in-3d", ".from-above"):
        browser.click(button)
        seen = Survey(browser)
        shallow, deep = seen.labels == "16 mm deep", seen.labels == "19 mm deep"
        assert np.linalg.norm(seen.colour(shallow) - seen.colour(deep)) > 60
        assert 20 < np.median(seen.x[shallow]) < 40
        assert 90 < np.median(seen.x[deep]) < 110


def test_the_pointer_finds_what_is_drawn_as_the_stock_is_turned_and_zoomed(page):
    browser = page("part.dxf --tool-radius 3 --clear --depth 5 --stock 90x60 --stock-corner -20,-5")
    browser.click(".shows-tool")
    seen = Survey(browser)
    sides = [most(axis) for axis in (seen.x, seen.y) for most in (np.nanmin, np.nanmax)]
    assert sides == pytest.approx([-20, 70, -5, 55], abs=0.5)
    for move in (lambda: drag(browser, (0.2, 0.5), (0.8, 0.45)), lambda: browser.press("+")):
        before = seen
        move()
        seen = Survey(browser)
        assert np.nanmean(np.abs(seen.x - before.x)) > 3
        assert (seen.is_drawn == seen.on_stock).mean() > 0.98
        floor, top = seen.z == -5, seen.z == 0
        inside = (np.abs(seen.x - 30) < 29) & (np.abs(seen.y - 20) < 19)
        assert (inside & top).sum() < 5 < 100 < (inside & floor).sum()
        is_like_top = np.abs(seen.colours - seen.colour(top)).max(axis=1) < 6
        assert is_like_top[top].mean() > 0.9
        assert is_like_top[floor].mean() < 0.02


def test_the_two_flanks_of_a_carving_are_lit_differently(page):
    draw("part.dxf", box(0, 0, 10, 30))
    seen = Survey(page("part.dxf --cut vcarve --tool-diameter 12 --tool-angle 90"))
    middle = (np.abs(seen.y - 15) < 8) & (np.abs(seen.x - 5) < 4.5)
    assert seen.z[middle] == pytest.approx(np.abs(seen.x[middle] - 5) - 5, abs=0.15)
    left, right = (seen.colour(middle & (np.abs(seen.x - x) < 1)) for x in (2.5, 7.5))
    assert right.sum() > 1.3 * left.sum()


def test_tabs_through_cuts_and_clamps_show(page):
    Path("camround.toml").write_text(
        "version = 1\nclamps = [{ box = [-40, 10, -18, 30], height = 8 }]\n"
    )
    job = "part.dxf --tool-radius 4 --cut part --thickness 4 --tabs 4 --tab-height 2.77"
    browser = page(f"{job} --tab-width 12 --stock 100x70 --stock-corner -25,-15")
    browser.click(".shows-tool")
    seen = Survey(browser)
    assert seen.colour(seen.labels == "through").max() < 70
    red, _, blue = seen.colour(seen.labels == "1.23 mm deep")
    assert red > 3 * blue
    browser.click("[data-kind=clamp]")
    is_changed = (Survey(browser).colours != seen.colours).any(axis=1)
    assert is_changed.sum() > 70
    assert np.nanmax(seen.x[is_changed]) < -14


def test_the_tool_follows_the_program(page):
    browser = page("part.dxf --tool-radius 3 --depth 1")
    places = []
    for share in (0.35, 0.7):
        browser.click(".slider", share)
        seen = Survey(browser)
        tip = complex(*(float(browser.texts(f"[data-field={axis}]")[0]) for axis in "xy"))
        # The tool hides the stock on the line from its tip away from the eye.
        assert np.nanmean(np.abs(seen.x + 1j * seen.y - tip)[seen.on_tool]) < 5
        places.append(tip)
    assert abs(places[0] - places[1]) > 20


def test_a_large_sheet_is_cut_finer_close_up(page):
    draw("part.dxf", box(1210, 600, 20, 20))
    browser = page("part.dxf --tool-radius 1 --depth 1 --stock 2440x1220 --turn-radius 0.2")
    browser.value("for (let n = 0; n < 9; n++) document.querySelector('.zoom-in').click()")
    browser.settle()
    seen = Survey(browser)
    # The points are about half a millimetre apart. With the whole sheet in view, cells are 4 mm.
    from_groove = np.where(np.abs(seen.y - 610) < 7, np.abs(seen.x - 1211), np.nan)
    assert 0.5 < np.nanmax(from_groove[(seen.z == -1) & (seen.x < 1220)]) < 1.05
    assert 0.9 < np.nanmin(from_groove[seen.z == 0]) < 1.5


def test_without_webgl_the_page_shows_the_view_from_above(page, browser):
    page("part.dxf --tool-radius 3 --clear --depth 2", browser)
    assert browser.value("document.querySelector('.in-3d').checkVisibility()") is False
    assert browser.value("document.querySelector('.mode').value") == "operation"
    browser.mouse("Moved", browser.place(".stock"))
    assert browser.texts(".depth") == ["2 mm deep"]


def test_a_picture_with_few_colours_keeps_them_in_its_palette():
    colours = np.array([[0, 0, 0, 0], [200, 150, 90, 255], [40, 50, 60, 128]], np.uint8)
    pixels = colours[np.random.default_rng(1).integers(3, size=(5, 7))]
    data, chunks = palette_png(pixels)[8:], {}
    while data:
        size, kind = struct.unpack(">I4s", data[:8])
        chunks[kind], data = np.frombuffer(data[8 : 8 + size], np.uint8), data[12 + size :]
    palette = np.column_stack([chunks[b"PLTE"].reshape(-1, 3), chunks[b"tRNS"]])
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(5, 8)
    assert (palette[rows[:, 1:]] == pixels).all()


def test_the_parts_of_a_batch_each_keep_their_own_stock(page):
    draw("a.dxf", circles=[(0, 0, 15)])
    browser = page(". --tool-radius 3 --depth 3 --jobs 1")
    picture = "document.querySelector('#part-{} .stock').toDataURL()".format
    browser.place("#part-1 .viewer")
    browser.settle()
    first = browser.value(picture(1))
    browser.place("#part-2 .viewer")
    browser.settle()
    assert browser.value(picture(2)) != first
    browser.click("#part-1 .fit")
    assert browser.value(picture(1)) == first
