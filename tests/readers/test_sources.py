"""A file is read once, whatever its format, and its drawing can show every layer."""

import pytest

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.layers import RawDrawing
from cam_round.drawing.model import DrawingError, DrawnPath, Layer
from cam_round.drawing.units import Units
from cam_round.geometry.path import circle, path_box
from cam_round.job.operations import Selection
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.readers import formats
from cam_round.readers.formats import open_source
from cam_round.readers.reading import make_drawing, read_drawing
from tests.support.sheets import Sheet, bare_file, box


def options(**settings):
    return to_job(Settings(tool_radius=3, **settings)).read


@pytest.fixture
def two_layers(tmp_path):
    sheet = Sheet(tmp_path, units=1)
    sheet.loop(box(1, 1, 2, 2), layer="A")
    sheet.loop(box(4, 1, 1, 3), layer="B")
    sheet.space.add_point((2, 3), {"layer": "B"})
    return sheet.save()


def test_a_source_gives_several_drawings_after_its_file_is_gone(two_layers):
    selections = [Selection(("A",)), Selection(("B",)), Selection(("A",))]
    expected = [read_drawing(two_layers, options(), [selection]) for selection in selections]
    source = open_source(two_layers)
    two_layers.unlink()
    assert [make_drawing(source, options(), [selection]) for selection in selections] == expected
    assert expected[1].box == pytest.approx((101.6, 25.4, 127, 101.6))


def test_a_layer_that_was_not_chosen_has_the_units_and_origin_of_the_drawing(two_layers):
    drawing = read_drawing(two_layers, options(origin="lower-left"), [Selection(("A",))])
    two_layers.unlink()
    (outline,), (point,) = drawing.paths_on(["B"], 0.05)["B"]
    assert path_box(outline) == pytest.approx((76.2, 0, 101.6, 76.2))
    assert point == pytest.approx(25.4 + 50.8j)


def test_damage_to_another_layer_shows_only_when_its_paths_are_asked_for(tmp_path):
    path = bare_file(tmp_path, "0 CIRCLE 8 A 10 0 20 0 40 30 0 CIRCLE 8 B 10 0 20 0 40 nan")
    drawing = read_drawing(path, options(), [Selection(("A",))])
    assert len(drawing.paths_on(["A"], 0.05)["A"].paths) == 1
    with pytest.raises(DrawingError, match="layer 'B'"):
        drawing.paths_on(["B"], 0.05)


class DiscFile:
    """This is a whole format: the file holds the radius of one circle."""

    stated_units, hidden_layers, is_empty = Units("mm", 1.0, "header"), (), False

    def __init__(self, path):
        self.radius = float(path.read_text())

    def candidates(self, selections):
        self.log = EntityLog()
        yield self

    def read(self, options, units=None):
        drawn = DrawnPath(circle(0j, self.radius), (self.log.enter("disc", "0", False),))
        return RawDrawing((Layer("0", False, 1, 0),), {}, [drawn], {}, self.stated_units, self.log)

    def warn_of_left_out(self, raw):
        pass


def test_the_suffix_chooses_the_reader(tmp_path, monkeypatch):
    monkeypatch.setitem(formats._READERS, ".disc", DiscFile)
    path = tmp_path / "part.DISC"
    path.write_text("20")
    assert read_drawing(path, options(), [Selection()]).box == pytest.approx((-20, -20, 20, 20))


def test_an_unknown_suffix_is_read_as_dxf(two_layers):
    source = open_source(two_layers.rename(two_layers.with_suffix(".txt")))
    assert source.stated_units.name == "in"
