from pathlib import Path

import ezdxf
import pytest

from cam_round.job.labels import default_name
from tests.support.drawings import box


@pytest.fixture
def plate():
    document = ezdxf.new(units=4)
    space = document.modelspace()
    space.add_lwpolyline(box(0, 0, 60, 40), close=True, dxfattribs={"layer": "OUTLINE"})
    space.add_circle((20, 20), 3, dxfattribs={"layer": "HOLES"})
    document.saveas("part.dxf")


@pytest.mark.parametrize(
    ("verb", "layer", "name"),
    [
        ("Pocket", "POCKET", "POCKET"),
        ("Pocket", "top-pockets_9mm", "top-pockets_9mm"),
        ("Engrave", "ENGRAVING", "ENGRAVING"),
        ("Cut out", "CUT_OUTSIDE", "CUT_OUTSIDE"),
        ("Cut out", "OUTLINE", "Cut out OUTLINE"),
        ("Drill", "HOLES", "Drill HOLES"),
    ],
)
def test_a_default_name_repeats_no_word(verb, layer, name):
    assert default_name(verb, [layer]) == name


def test_lines_that_are_not_drilled_are_blamed_on_their_own_layer(plate, reported):
    [part] = reported("part.dxf --tool-diameter 6 --cut drill")
    [warning] = part["warnings"]
    assert "1 line on 'OUTLINE' uncut" in warning["message"]


def test_lines_that_another_operation_mills_get_no_warning(plate, reported):
    operations = '[[operations]]\ncut = "drill"\n[[operations]]\ncut = "part"\nlayer = "OUTLINE"\n'
    Path("camround.toml").write_text(operations)
    [part] = reported("part.dxf --tool-diameter 6 --thickness 3")
    assert part["warnings"] == []


def test_a_tool_that_drills_first_is_shown_with_its_turn_radius(plate, camround):
    said = camround("part.dxf --tool-diameter 6 --by-layer --thickness 3").err
    assert "diameter 6 mm, turn radius 1 mm" in said
