"""The HTML page in Chromium, driven through its controls."""

import base64
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from cam_round import Settings
from cam_round.pipeline.run import run_part
from tests.support.drawings import RECTANGLE, box, draw, draw_broken

CUT_OUT = "part.dxf --tool-radius 3 --cut part --thickness 6 --tabs 2"
TWO_TOOLS = "part.dxf --tool-radius 3 --clear --rest-tool-radius 1 --depth 2 --post grbl"
THROUGH = [0x2C, 0x33, 0x3B]
# What the page says under the pointer at each point of a grid, and the colour that it shows there.
SURVEY = """(() => {
  const canvas = document.querySelector(".stock"), box = canvas.getBoundingClientRect(), seen = [];
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  for (let x = 3; x < box.width; x += 14) for (let y = 3; y < box.height; y += 14) {
    const place = { clientX: box.x + x, clientY: box.y + y };
    canvas.dispatchEvent(new PointerEvent("pointermove", place));
    const at = 4 * (y * width + x);
    seen.push([document.querySelector(".probe").textContent, ...data.slice(at, at + 4)]);
  }
  return seen;
})()"""


@pytest.fixture
def page(camround, browser):
    def run(line, *more, status=0, width=900):
        assert camround(f"{line} --preview page.html", *more).status == status
        browser.open(Path("page.html"), width, 620)
        return browser

    return run


def field(browser, name):
    return browser.texts(f"[data-field={name}]")[0]


def picture(browser, canvas="stock"):
    return browser.value(f"document.querySelector('.{canvas}').toDataURL()")


def under_pointer(browser, across=0.5, down=0.5):
    browser.mouse("Moved", browser.place(".stock", across, down))
    return complex(*map(float, re.findall(r"[XY] (\S+)", browser.texts(".probe")[0])))


def width_in_view(browser):
    return 2 * (under_pointer(browser, 0.75) - under_pointer(browser, 0.25)).real


def heights_by_brute_force(simulation, seconds, points, growth):
    """The lowest that a tool, larger by `growth`, has been over each point by a time."""
    program, heights = simulation.program, np.zeros(len(points))
    starts = np.cumsum(simulation.seconds) - simulation.seconds
    for move in np.flatnonzero(program.cutting & (starts < seconds)):
        length, radius = program.plan.length[move], program.radius[move]
        done = min((seconds - starts[move]) / simulation.seconds[move], 1)
        shares = np.linspace(0, done, int(length / 0.1) + 2)
        centres = program.plan.points_at(np.full(len(shares), move), shares * length)
        z = program.start_z[move] + shares * (program.end_z[move] - program.start_z[move])
        gaps = np.abs(points[:, None] - centres)
        z = z + program.tip[move] * np.maximum(gaps - growth, 0) / radius
        heights = np.minimum(heights, np.where(gaps <= radius + growth, z, 0).min(axis=1))
    return heights


def assert_stock_is_true(browser, simulation, thickness):
    """Gives the heights that the page shows."""
    share = float(browser.value("document.querySelector('.slider').value")) / 2000
    seen = browser.value(SURVEY)
    words = [text.replace("through", f"Z {-thickness}").split() for text, *_ in seen]
    x, y, z = np.array([readout[1::2] for readout in words], float).T
    low, high = (
        heights_by_brute_force(simulation, share * simulation.machine_seconds, x + 1j * y, growth)
        for growth in (0.2, -0.2)
    )
    assert (z >= low - 0.03).all()
    assert (z <= np.maximum(high, -thickness) + 0.03).all()
    is_dark = np.array([sample[1:4] == THROUGH for sample in seen])
    assert not is_dark[low > 0.03 - thickness].any()
    holes = high <= -thickness
    assert is_dark[holes].sum() >= 0.8 * holes.sum()  # the tool and walls' shadows cover some
    return z


def test_the_stock_is_that_of_the_program_forwards_and_backwards(page):
    draw("part.dxf", box(1000, 2000, 40, 25), circles=[(1015, 2012, 6)])
    settings = Settings(tool_radius=3, cut="part", thickness=6, tabs=2)
    simulation = run_part(Path("part.dxf"), settings, "nc").simulation
    browser = page(CUT_OUT)
    browser.choose(".mode", "none")
    heights = assert_stock_is_true(browser, simulation, 6)
    assert min((heights == z).sum() for z in (0, -4, -6)) > 10  # the top, the tabs, and through
    finished = picture(browser)
    for share in (0.7, 0.1):
        browser.click(".slider", share)
        assert 0 > assert_stock_is_true(browser, simulation, 6).sum() > heights.sum()
    browser.click(".stock")
    browser.press("End")
    assert picture(browser) == finished


def test_scrubbing_a_long_program_gives_what_cutting_afresh_does(page):
    browser = page("part.dxf --tool-radius 3 --clear --depth 6 --step-down 0.5")
    seen = set()
    for share in (0.8, 0.2, 0.5):
        browser.click(".slider", share)
        scrubbed = picture(browser)
        browser.click(".fit")  # a new view starts from whole stock
        assert picture(browser) == scrubbed
        seen.add(scrubbed)
    assert len(seen) == 3


def test_a_drill_leaves_its_point(page):
    draw("part.dxf", circles=[(0, 0, 4), (12, 0, 4)])
    Path("job.toml").write_text('version = 1\n[tools.d]\nnumber = 1\nkind = "drill"\ndiameter = 8')
    browser = page("part.dxf --config job.toml --tool d --cut drill --depth 5 --post linuxcnc")
    for text, *_ in browser.value(SURVEY):
        x, y, z = map(float, text.split()[1::2])
        off = min(abs(complex(x - centre, y)) for centre in (0, 12))
        if abs(off - 4) > 0.1:
            tip = -5 + off / np.tan(np.radians(59))
            assert z == pytest.approx(tip if off < 4 else 0, abs=0.05)


def test_steps_follow_the_lines_of_each_file(page):
    browser = page(TWO_TOOLS)
    for number in (1, 2):
        browser.click(f".operation-list li:nth-child({number}) button")
        assert field(browser, "tool").startswith(f"T{number}, ")
        lines, numbers = Path(f"part-T{number}.nc").read_text().splitlines(), []
        for button in (*[".forward"] * 4, ".back"):
            browser.click(button)
            name, line = field(browser, "source").split(", line ")
            assert name == f"part-T{number}.nc (file {number} of 2)"
            [text] = browser.texts(".code .current code")
            assert text == lines[int(line) - 1]
            for axis, value in re.findall(r"([XYZ])(\S+)", text):
                assert float(field(browser, axis.lower())) == pytest.approx(float(value), abs=1e-3)
            feeds = re.findall(r"^G.* F([\d.]+)", "\n".join(lines[: int(line)]), re.MULTILINE)
            feed = "rapid" if text.startswith("G0 ") else f"{float(feeds[-1]):g}"
            assert field(browser, "feed") == feed
            numbers.append(int(line))
        assert numbers[0] < numbers[1] < numbers[2] == numbers[4] < numbers[3]


def test_play_runs_by_machine_time_pauses_and_stops_at_the_end(page):
    browser = page("part.dxf --tool-radius 3 --feed 10")
    end = field(browser, "time")
    browser.choose(".speed", "1")
    browser.click(".play", settle=False)
    assert browser.texts(".play") == ["Pause"]
    browser.click(".play")
    assert field(browser, "time").startswith("0:")
    browser.choose(".speed", "2000")
    browser.click(".play")
    assert (field(browser, "time"), browser.texts(".play")) == (end, ["Play"])


def test_the_view_follows_mouse_keys_and_fingers(page):
    browser = page("part.dxf --tool-radius 3")
    whole, corner = width_in_view(browser), under_pointer(browser, 0.3, 0.3)
    assert under_pointer(browser) == pytest.approx(30 + 20j, abs=0.2)
    browser.click(".stock")
    browser.mouse("Wheel", browser.place(".stock", 0.3, 0.3), deltaX=0, deltaY=-200)
    browser.settle()
    assert width_in_view(browser) < 0.7 * whole
    assert under_pointer(browser, 0.3, 0.3) == pytest.approx(corner, abs=0.2)
    browser.mouse("Pressed", browser.place(".stock", 0.3, 0.3), button="left")
    for kind in ("Moved", "Released"):
        browser.mouse(kind, browser.place(".stock"), button="left")
    assert under_pointer(browser) == pytest.approx(corner, abs=0.3)
    for key in ("0", "+", "ArrowUp"):
        browser.press(key)
    assert width_in_view(browser) == pytest.approx(whole / 1.5, rel=0.02)
    assert under_pointer(browser).imag > 22
    browser.click(".fit")
    for kind, spread in (("touchStart", (0.4, 0.6)), ("touchMove", (0.3, 0.7)), ("touchEnd", ())):
        fingers = [{"id": n, **browser.place(".stock", x)} for n, x in enumerate(spread)]
        browser.call("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)
    assert width_in_view(browser) == pytest.approx(whole / 2, rel=0.05)


def test_the_picture_follows_the_window(page):
    browser = page("part.dxf --tool-radius 3")
    size = {"width": 400, "height": 800, "deviceScaleFactor": 2, "mobile": False}
    browser.call("Emulation.setDeviceMetricsOverride", **size)
    browser.settle()
    sides = "(({ width, height, clientWidth: x, clientHeight: y }) => [width / x, height / y])"
    assert browser.value(f"{sides}(document.querySelector('.stock'))") == [2, 2]
    assert 60 < width_in_view(browser) < 80


def test_colours_and_switches_change_the_path_but_not_the_stock(page):
    browser = page(f"{TWO_TOOLS} --feed 750 --plunge-feed 120")
    seen = {picture(browser)}
    for mode, keys in (
        ("feed", {"120", "750"}),
        ("engagement", {"120\u2013180°"}),
        ("none", set()),
    ):
        browser.choose(".mode", mode)
        assert keys <= set(browser.texts(".keys .key"))
        seen.add(bare := picture(browser))
    browser.choose(".mode", "operation")
    for number in (1, 2):
        browser.click(f".operation-list li:nth-child({number}) input")
        seen.add(picture(browser))
    assert (len(seen), picture(browser)) == (5, bare)


def test_the_path_is_coloured_by_load_only_where_a_material_is_named(page):
    assert "by load" not in page(TWO_TOOLS).texts(".mode option")
    browser = page(f"{TWO_TOOLS} --material plywood")
    by_operation = picture(browser)
    browser.choose(".mode", "load")
    assert "90\u2013115%" in browser.texts(".keys .key")
    assert picture(browser) != by_operation


def test_marks_are_listed_and_a_message_jumps_to_its_place(page):
    document = ezdxf.new(units=4)
    for layer, loop in [
        ("CUT_OUTSIDE", box(100, 100, 90, 40)),
        ("CUT_OUTSIDE", box(160, 105, 25, 25)),
        ("mystery", box(110, 110, 10, 10)),
    ]:
        document.modelspace().add_lwpolyline(loop, close=True, dxfattribs={"layer": layer})
    document.saveas("part.dxf")
    job = "part.dxf --by-layer --tool-radius 2 --thickness 3 --tabs 2 --slugs leave"
    browser = page(f"{job} --origin lower-left")
    marks = {"Drawing", "Tabs", "Loose slugs", "Leftover", "Layers not cut"}
    assert set(browser.texts(".marks label")) == marks
    seen = {picture(browser, "over")}
    for kind in ("tab", "slug", "leftover", "uncut"):
        browser.click(f"[data-kind={kind}]")
        seen.add(picture(browser, "over"))
    assert len(seen) == 5
    browser.click(".warnings .jump")
    assert under_pointer(browser) == pytest.approx(15 + 15j, abs=0.3)
    browser.click(".notes [data-x]")
    assert under_pointer(browser) == pytest.approx(72.5 + 17.5j, abs=1)


def test_names_stay_text_and_fit_a_phone(page):
    evil = "</script></noscript><img src=x onerror=alert(1)>\"'&amp;<!--"
    name = evil.replace("/", "") + "W" * 60
    draw(f"{name}.dxf", layer=evil)
    quoted = f"'''{evil} '''"
    Path("job.toml").write_text(
        f'version = 1\n[tools."<img src=x>"]\nnumber = 1\ndiameter = 6\n'
        f'[[operations]]\nname = {quoted}\ntool = "<img src=x>"\ndepth = 1\n'
    )
    browser = page("--config job.toml", f"{name}.dxf", width=360)
    browser.click(".still summary")
    assert browser.value("document.querySelectorAll('.still svg use').length") > 0
    assert evil in field(browser, "operation")
    assert "<img src=x>" in field(browser, "tool")
    assert field(browser, "source").startswith(name)
    assert evil in browser.texts(".operations td")[1]
    assert browser.texts("img") == []
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


def test_a_batch_builds_each_viewer_when_it_is_reached(page):
    draw("a.dxf", box(0, 0, 90, 30), box(98, 0, 2, 2))
    draw_broken("broken.dxf")
    draw("z.dxf", RECTANGLE)
    browser = page(". --tool-radius 3", status=1)
    results = ["ok, 1 warning", "failed: open-loop", "ok", "ok"]
    assert browser.texts(".parts td:nth-child(2)") == results
    assert "gap" in browser.texts("#part-2 .problem")[0]
    assert browser.value("document.querySelector('#part-2 > svg use').getBBox().width") == 60
    assert browser.texts("#part-4 canvas") == []
    browser.click(".parts tr:last-child a")
    assert browser.texts("#part-4 [data-field=source]")[0].startswith("z.nc, line")
    assert browser.value("document.querySelector('#part-1 .stock').width") == 0
    browser.click("#part-1 .jump")
    assert under_pointer(browser) == pytest.approx(99 + 1j, abs=1.5)
    pdf = browser.call("Page.printToPDF")["data"]
    assert len(re.findall(rb"/Type /Page\b", base64.b64decode(pdf))) == 5  # the table, then parts


def test_a_dxf_output_plays_its_planned_moves(page):
    browser = page("part.dxf --tool-radius 3 -o path.dxf")
    assert field(browser, "source").startswith("Planned moves")
