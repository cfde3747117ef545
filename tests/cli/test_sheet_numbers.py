"""The program numbers of drawn sheets in a batch."""

import ezdxf
import pytest

from cam_round.cli.files import numbering
from tests.support.drawings import box

LINE = "a.dxf b.dxf --sheet all --layer CUT --tool-radius 1 --post fanuc --program-number 100"


@pytest.fixture(autouse=True)
def two_sheets_each(shop):
    document = ezdxf.new(units=4)
    for left in (0, 100):
        for layer, points in (("SHEET", box(left, 0, 80, 60)), ("CUT", box(left + 9, 9, 20, 20))):
            document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.saveas("a.dxf")
    document.saveas("b.dxf")


def test_sheets_take_no_number_of_another_drawing(reported):
    assert [part["settings"]["program_number"] for part in reported(LINE)] == [100, 101, 130, 131]


def test_more_sheets_than_a_batch_has_numbers_for_are_refused(reported, monkeypatch):
    monkeypatch.setattr(numbering, "MAX_SHEETS", 1)
    assert [part["error"]["code"] for part in reported(LINE, status=1)] == ["too-many-sheets"] * 2
