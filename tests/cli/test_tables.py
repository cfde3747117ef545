import pytest

from cam_round.cli.terminal.tables import Row, table_lines

HEADINGS = ("Part", "Result", "Leftover", "Time", "Output")


def lines_of(names, width=80):
    rows = [
        Row((f"{name}.dxf", "ok", "13.73 mm2", "1 min 5 s", f"out/{name}.nc"), "good")
        for name in names
    ]
    return list(table_lines(HEADINGS, rows, width, ends_in_files=True))


def test_short_names_take_one_line_each():
    assert [line.text for line in lines_of(["a", "板"])] == [
        "Part    Result  Leftover   Time       Output",
        "a.dxf   ok      13.73 mm2  1 min 5 s  out/a.nc",
        "板.dxf  ok      13.73 mm2  1 min 5 s  out/板.nc",
    ]


@pytest.mark.parametrize(("length", "width"), [(20, 80), (45, 80), (68, 80), (20, 32)])
def test_long_names_stay_whole_and_within_the_width(length, width):
    name = "n" * length
    lines = lines_of(["a", name], width)
    assert max(len(line.text) for line in lines) <= width
    assert {f"{name}.dxf", f"out/{name}.nc"} <= {
        word for line in lines for word in line.text.split()
    }
    assert [line.text[slice(*line.tone_span)] for line in lines if line.tone == "good"] == [
        "ok",
        "ok",
    ]
