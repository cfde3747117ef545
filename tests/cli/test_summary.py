import json
import re
from pathlib import Path

import ezdxf
import pytest

from tests.support.drawings import CORNERS, RECTANGLE, box, draw

JOB = "part.dxf --tool-radius 3"


def test_the_summary_says_what_was_done_and_names_defaults(camround):
    result = camround(f"{JOB} --depth 2")
    assert (result.status, result.out) == (0, "")
    for text in (
        "part.dxf -> part.nc",
        "60 x 40 mm, drawn in mm",
        ", 1 pocket\n",
        "diameter 6 mm, turn radius 1 mm (default)",
        "inside corner radius 4 mm",
        f"{CORNERS:.2f} mm2",
        "Depth        2 mm, step-down 3 mm",
        "Defaults     step-down 3 mm, feed 600 mm/min, plunge 200 mm/min, 10000 rpm,",
        "does not clear the floor",
    ):
        assert text in result.err
    assert "--cut part" not in result.err


@pytest.mark.parametrize("flags", ["--clear", "--adaptive", "--cut part", "--thickness 1"])
def test_only_an_uncleared_floor_gets_the_note(camround, flags):
    result = camround(f"{JOB} {flags}")
    assert result.status == 0
    assert "clear the floor" not in result.err


@pytest.mark.parametrize("flags", ["--cut part --thickness 6 --tabs 4", "--units in --clear"])
def test_the_summary_fits_80_columns(camround, flags):
    said = camround(f"part.dxf --tool-diameter 6.35mm --post haas --report r.json {flags}").err
    assert "\n  Tool 1       diameter" in said
    assert max(map(len, said.splitlines())) <= 80


def test_one_outline_with_holes_suggests_cutting_it_out(camround):
    draw("part.dxf", RECTANGLE, circles=[(30, 20, 8)])
    assert "--cut part" in camround(JOB).err
    as_part = camround(f"{JOB} --cut part").err
    assert "--cut part" not in as_part
    assert "1 part, 1 hole" in as_part


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--turn-radius 1", "1.375 mm (set by --max-engagement)"),
        ("--turn-radius 2", "2 mm (set by --turn-radius)"),
        ("--max-accel 40", "2.5 mm (set by --max-accel)"),
    ],
)
def test_the_largest_bound_is_named(camround, flags, said):
    err = camround(f"{JOB} --radial-depth 0.5 --max-engagement 60 {flags}").err
    assert f"turn radius {said}" in err
    assert float(re.search(r"peak ([\d.]+) degrees at ", err)[1]) < 60.5


def test_figures_that_no_one_acts_on_are_only_in_the_report(camround):
    err = camround(f"{JOB} --clear --rest-tool-radius 1.5 --report r.json").err
    assert f"Leftover     {CORNERS / 4:.2f} mm2" in err
    assert not re.search("removes|Path length|in air|Engagement", err)
    tools = json.loads(Path("r.json").read_text())["parts"][0]["toolpath"]["tools"]
    areas = [tool["removed_area_mm2"] for tool in tools]
    assert areas == pytest.approx([2400 - CORNERS, CORNERS * 3 / 4], abs=0.01)


def attention(said):
    """The rows between the title and the first blank line, with single spaces."""
    return " ".join(said.split("\n\n")[0].split("\n", 1)[1].split())


def test_what_needs_attention_comes_first(camround):
    draw("part.dxf", circles=[(0, 0, 40), (0, 0, 15)])
    job = f"{JOB} --cut part --thickness 6 --rest-tool-radius 2 --material mdf"
    assert attention(camround(job).err) == (
        "Comes loose 1 part (no --tabs), 1 slug "
        "No work Rest machining with T2 Defaults post generic"
    )


def test_warnings_are_counted_at_the_top(camround):
    draw("part.dxf", RECTANGLE, box(70, 0, 2, 2))
    assert attention(camround(JOB).err).startswith("Warnings 1 to read")


def test_a_job_with_nothing_to_watch_opens_with_its_drawing(camround):
    given = "--depth 2 --step-down 1 --feed 600 --plunge-feed 200 --rpm 10000 --post grbl"
    assert camround(f"{JOB} {given}").err.splitlines()[1].startswith("  Drawing ")


def test_a_value_in_a_tools_table_is_no_default(camround):
    Path("camround.toml").write_text(
        'version = 1\npost = "grbl"\n[[operations]]\ntool = "mill"\ndepth = 2\n[tools.mill]\n'
        "number = 1\ndiameter = 6\nfeed = 900\nplunge-feed = 200\nstep-down = 1\n"
    )
    assert attention(camround("part.dxf").err) == "Defaults 10000 rpm"


def test_a_finishing_feed_that_equals_the_default_is_no_default(camround):
    Path("camround.toml").write_text(
        "version = 1\n[[operations]]\ndepth = 2\nfeed = 900\nfinish = 0.2\nfinish-feed = 600\n"
    )
    said = camround(JOB).err
    assert "feed" not in attention(said).replace("plunge feed", "")
    assert "The feed is a default" not in said


def test_a_verified_program_is_not_given_the_feeds_of_the_job(camround):
    assert "depth 1 mm" in attention(camround(f"{JOB} --feed 300").err)
    said = camround(f"{JOB} --verify part.nc").err
    assert attention(said) == "Defaults depth 1 mm"
    assert "mm/min" not in said


def test_tight_spots_are_counted(camround):
    draw("part.dxf", RECTANGLE, circles=[(x, 10, 3.5) for x in (70, 80, 90)])
    err = camround(f"{JOB} --tight-spots slow").err
    assert "Tight spots  3 cut slowly" in err
    assert "10.000)" not in err


def test_like_warnings_do_not_flood_the_terminal(camround, reported):
    draw("part.dxf", RECTANGLE, *(box(70 + 4 * n, 0, 2, 2) for n in range(100)))
    err = camround(JOB).err
    assert err.count("gets no path") == 20
    assert "80 more pocket-not-cut warnings" in err
    assert len(reported(JOB)[0]["warnings"]) == 100


def test_quiet_keeps_only_problems(camround):
    assert camround(f"{JOB} -q") == (0, "", "")
    draw("part.dxf", RECTANGLE, box(70, 0, 2, 2))
    assert re.fullmatch(r"warning: part.dxf: .*\[pocket-not-cut]\n", camround(f"{JOB} -q").err)


@pytest.mark.parametrize(
    "content",
    [
        None,
        b"",
        b"hello\n",
        b"  0\nSECTION\n  2\nENTITIES\n  0\nLINE\n 10\n",
    ],
)
def test_a_bad_file_gives_one_message_and_keeps_the_old_output(camround, content):
    if content is not None:
        Path("bad.dxf").write_bytes(content)
    Path("bad.nc").write_text("old")
    result = camround("bad.dxf --tool-radius 3")
    assert result.status == 1
    assert re.fullmatch(r"error: bad.dxf: .*older output is still there.*bad.nc.*\n", result.err)
    assert "internal-error" not in result.err
    assert Path("bad.nc").read_text() == "old"


def test_a_drawing_with_no_loop_fails(camround):
    draw("part.dxf", open_lines=[[(0, 0), (50, 0)]])
    result = camround(JOB)
    assert result.status == 1
    assert "closed" in result.err
    assert not Path("part.nc").exists()


def test_when_nothing_fits_the_largest_tool_is_named(camround):
    result = camround("part.dxf --tool-radius 30 --turn-radius 5")
    assert result.status == 1
    assert "diameter of 30 mm or less: the largest tool radius that fits is 15 mm" in result.err


@pytest.mark.parametrize("step", ["pipeline.planning.measure_load", "preview.sheet.scene_of"])
def test_a_fault_of_our_own_is_a_failed_part(reported, monkeypatch, step):
    monkeypatch.setattr(f"cam_round.{step}", lambda *_: 1 / 0)
    [part] = reported(f"{JOB} --preview part.svg", status=1)
    assert part["error"]["code"] == "internal-error"
    assert "ZeroDivisionError" in part["error"]["message"]
    assert part["pocket_area_mm2"] == 2400
    assert not Path("part.nc").exists()


def test_operations_are_listed_with_their_own_depths(camround):
    document = ezdxf.new(units=4)
    for layer, loop in (("POCKET_3MM", box(20, 20, 30, 20)), ("CUT_OUTSIDE", box(0, 0, 100, 60))):
        document.modelspace().add_lwpolyline(loop, close=True, dxfattribs={"layer": layer})
    document.saveas("part.dxf")
    said = camround("part.dxf --by-layer --tool-diameter 6 --thickness 9 -o part.nc").err
    rows = [" ".join(line.split()) for line in said.splitlines()]
    first = rows.index("Operation Tool Depth mm/min rpm Time")
    assert rows[first + 1].startswith("1 POCKET_3MM T1 6 mm 3 mm 600 10000 ")
    assert rows[first + 2].startswith("2 CUT_OUTSIDE T1 6 mm 9 mm 600 10000 ")
    assert "wall pass" not in said
    assert not any(row.startswith("Depth") for row in rows)


def test_the_two_engagements_are_told_apart(camround):
    draw("part.dxf")
    said = camround("part.dxf --tool-radius 3 --radial-depth 0.5 -o part.nc").err
    assert "Engagement   peak 180.0 degrees in solid stock" in said
    assert "Wall layer   if only --radial-depth of stock is left:" in said


def test_a_limit_is_shown_with_the_operations_that_kept_it(camround):
    draw("part.dxf", box(0, 0, 16, 12))
    Path("camround.toml").write_text(
        'version = 1\ndepth = 3\n[[operations]]\nclear = true\n[[operations]]\ncut = "engrave"\n'
    )
    said = camround(f"{JOB} --max-engagement 60 --report r.json").err
    cleared, engraved = json.loads(Path("r.json").read_text())["parts"][0]["operations"]
    assert (cleared["engagement_limit_deg"], engraved["engagement_limit_deg"]) == (60, None)
    assert 30 < cleared["peak_engagement_deg"] < 61 < engraved["peak_engagement_deg"]
    peak = cleared["peak_engagement_deg"]
    assert f"60 degrees is kept, with a peak of {peak:.1f}, in operation 1\n" in said
    assert "none applies to operation 2\n" in said


def test_the_width_of_cut_is_the_one_that_the_limit_sets(camround):
    draw("part.dxf", box(0, 0, 16, 12))
    said = camround(f"{JOB} --clear --max-engagement 60").err
    assert "cuts up to 1.5 mm wide" in said
    assert "stepover" not in said
    assert "stepover 1 mm" in camround(f"{JOB} --adaptive --max-engagement 60 --stepover 1").err


@pytest.mark.parametrize(("name", "is_shown"), [("a", True), ("a" * 40, False)])
def test_a_batch_shows_the_cutting_data_where_they_fit(camround, name, is_shown):
    draw(f"{name}.dxf", RECTANGLE)
    said = camround(f"{name}.dxf {JOB} --depth 2 --jobs 1").err
    assert bool(re.search(r"ok +6 mm +2 mm +600 mm/min +10000 ", said)) == is_shown
    assert "Leftover" in said
