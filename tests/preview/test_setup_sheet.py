"""The parts of the HTML page that need no script."""

import html
import re
from pathlib import Path

from tests.support.drawings import draw


def cells(markup, tag):
    found = re.findall(f"<{tag}>(.*?)</{tag}>", markup)
    return [html.unescape(re.sub("<.*?>", "", markup)) for markup in found]


def rows(name):
    table = re.search(f'<table class="{name}">.*?<tbody>(.*?)</tbody>', page(), re.DOTALL)[1]
    return [cells(row, "td") for row in table.split("\n")]


def facts():
    sheet = re.search("<dl>.*?</dl>", page())[0]
    return dict(zip(cells(sheet, "dt"), cells(sheet, "dd"), strict=True))


def page():
    return Path("page.html").read_text()


def test_the_sheet_gives_origin_stock_tools_and_files(camround):
    job = "part.dxf --tool-radius 3 --rest-tool-radius 1 --clear --depth 4 --step-down 2"
    flags = "--post grbl --work-offset G56 --origin center --feed 700 --plunge-feed 150 --rpm 9000"
    assert camround(f"{job} {flags} --preview page.html").status == 0
    assert facts()["X0 Y0"].startswith("X 30 mm, Y 20 mm of the drawing")
    assert facts()["Work offset"] == "G56"
    assert facts()["Keep clear"] == "X -30 mm to 30 mm, Y -20 mm to 20 mm"
    assert facts()["Thickness"] == "Not given; the deepest cut is 4 mm"
    assert rows("tools")[0] == ["T1", "6 mm", "end mill", "4 mm", "700", "150", "9000", "off", "1"]
    assert [row[1:4] for row in rows("files")] == [
        ["part-T1.nc", "T1", "1"],
        ["part-T2.nc", "T2", "2"],
    ]


def test_the_stock_covers_all_that_the_tool_sweeps(camround):
    draw("part.dxf", circles=[(0, 0, 25.4)])
    job = "part.dxf --units in --tool-diameter 0.25 --cut part --thickness 0.5 --depth 0.52"
    assert camround(f"{job} --preview page.html").status == 0
    across, up = map(float, re.match(r"At least (\S+) x (\S+) in", facts()["Stock"]).groups())
    assert 2.5 <= min(across, up) <= max(across, up) < 2.8  # a lead lies on one side
    assert facts()["Spoilboard"] == "Needed: a tool goes 0.02 in below the stock"
    assert facts()["Comes loose"] == "1 part"


def test_no_work_offset_is_named_that_the_program_does_not_select(camround):
    assert camround("part.dxf --tool-radius 3 --post marlin --preview page.html").status == 0
    assert facts()["Work offset"].startswith("None")


def test_a_finishing_pass_shows_its_own_step(camround):
    job = "part.dxf --tool-radius 3 --depth 6 --step-down 2 --finish 0.2"
    assert camround(f"{job} --preview page.html").status == 0
    assert [row[3:5] for row in rows("operations")] == [["6 mm", "2 mm"], ["6 mm", "6 mm"]]


def test_the_batch_table_shows_an_override(camround):
    draw("thick.dxf")
    override = '[parts."thick*"]\ndepth = 9\nfeed = 450\nrpm = 8000\ntool-diameter = 8\n'
    Path("job.toml").write_text(f"version = 1\ntool-diameter = 6\ndepth = 2\n{override}")
    assert camround(". --config job.toml --preview page.html").status == 0
    assert [row[2:6] for row in rows("parts")] == [
        ["6 mm", "2 mm", "600 mm/min", "10000"],
        ["8 mm", "9 mm", "450 mm/min", "8000"],
    ]
