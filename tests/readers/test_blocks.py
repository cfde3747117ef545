import math

import pytest

from cam_round.drawing.limits import MAX_BLOCK_DEPTH, MAX_SEGMENTS
from tests.support.sheets import account, area, bare_file, box, read, refusal, segments

D_AREA = 100 + math.pi * 12.5


def d_block(sheet, name="D", **attributes):
    """Add a D-shaped block that is 15 by 10 from its base point, and round on the right."""
    block = sheet.doc.blocks.new(name, base_point=(10, 20))
    points = [(10, 20, 0), (20, 20, 1), (20, 30, 0), (10, 30, 0)]
    block.add_lwpolyline(points, "xyb", close=True, dxfattribs=attributes)
    return block


@pytest.mark.parametrize(
    ("attributes", "scale", "expected"),
    [
        ({}, 1, (100, 0, 115, 10)),
        ({"rotation": 90}, 1, (90, 0, 100, 15)),
        ({"xscale": -1}, 1, (85, 0, 100, 10)),
        ({"xscale": 2, "yscale": -2, "rotation": -90}, 4, (80, -30, 100, 0)),
        ({"extrusion": (0, 0, -1)}, 1, (-115, 0, -100, 10)),
    ],
)
def test_placement_keeps_arcs_exact(sheet, attributes, scale, expected):
    d_block(sheet)
    sheet.space.add_blockref("d", (100, 0), attributes)
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(D_AREA * scale)
    assert drawing.box == pytest.approx(expected)
    assert len(segments(drawing)) == 4


@pytest.mark.parametrize("yscale", [3, -3])
def test_uneven_scale_makes_ellipses(sheet, yscale):
    d_block(sheet).add_circle((15, 25), 2)
    sheet.space.add_blockref("D", (0, 0), {"xscale": 2, "yscale": yscale})
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(6 * (D_AREA - 4 * math.pi), abs=0.3)
    assert drawing.box[2] == pytest.approx(30, abs=0.0075)


def test_a_turned_block_in_an_unevenly_scaled_one_is_sheared(sheet):
    d_block(sheet)
    sheet.doc.blocks.new("outer").add_blockref("D", (0, 0), {"rotation": 45})
    sheet.space.add_blockref("outer", (0, 0), {"xscale": 3})
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(3 * D_AREA, abs=0.3)
    assert drawing.box[2] == pytest.approx(3 * (5 / math.sqrt(2) + 5), abs=0.0075)


def test_arrays_turn_with_the_insert_and_do_not_scale(sheet):
    d_block(sheet)
    insert = sheet.space.add_blockref("D", (0, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    insert.grid((2, 3), (25, 40))
    drawing = sheet.read()
    assert len(drawing.faces) == account(drawing)["LWPOLYLINE", "0", None] == 6
    assert drawing.box == pytest.approx((-45, 0, 0, 110))


def test_z_scale_of_zero(tmp_path):
    blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 CIRCLE 10 0 20 0 40 5 0 ENDBLK 0 ENDSEC"
    path = bare_file(tmp_path, "0 INSERT 2 B 10 9 20 9 43 0", blocks)
    assert read(path).box == pytest.approx((4, 4, 14, 14))


def test_layer_0_takes_the_layer_of_the_insert(sheet):
    d_block(sheet).add_circle((15, 25), 2, {"layer": "holes"})
    sheet.doc.blocks.new("outer").add_blockref("D", (0, 0))
    sheet.space.add_blockref("outer", (0, 0), {"layer": "cut"})
    assert area(sheet.read(layers=("cut",))) == pytest.approx(D_AREA)
    assert area(sheet.read(layers=("holes",))) == pytest.approx(4 * math.pi)
    sheet.doc.layers.add("cut").off()
    assert area(sheet.read()) == pytest.approx(4 * math.pi)
    sheet.doc.layers.get("cut").freeze()
    sheet.refusal("no-closed-loop")


def test_a_block_that_contains_itself(sheet):
    d_block(sheet).add_blockref("other", (0, 0))
    sheet.doc.blocks.new("other").add_blockref("D", (1, 1))
    sheet.space.add_blockref("D", (0, 0))
    assert "'D'" in sheet.refusal("recursive-block").message


def test_a_missing_block(tmp_path):
    path = bare_file(tmp_path, "0 CIRCLE 10 0 20 0 40 9 0 INSERT 8 logo 2 gone 10 0 20 0")
    assert "'gone'" in refusal(path, "missing-block").message
    assert len(read(path, skip_layers=("logo",)).faces) == 1


def tower(sheet, depth, copies, bottom):
    for level in range(depth):
        block = sheet.doc.blocks.new(f"level{level}")
        for _ in range(copies if level else 0):
            block.add_blockref(f"level{level - 1}", (1, 0))
    bottom(sheet.doc.blocks.get("level0"))
    sheet.space.add_blockref(f"level{depth - 1}", (0, 0))


def test_depth_at_the_limit(sheet):
    tower(sheet, MAX_BLOCK_DEPTH, 1, lambda block: block.add_circle((0, 0), 5))
    assert sheet.read().box[0] == MAX_BLOCK_DEPTH - 6


def test_depth_past_the_limit(sheet):
    tower(sheet, MAX_BLOCK_DEPTH + 1, 1, lambda block: block.add_circle((0, 0), 5))
    sheet.refusal("blocks-too-deep")


def test_blocks_that_multiply_are_refused_unexpanded(sheet):
    assert MAX_SEGMENTS >= 1_000_000
    tower(sheet, 30, 10, lambda block: block.add_circle((0, 0), 5))
    sheet.refusal("too-many-segments")


def test_blocks_that_multiply_only_text_are_counted_unexpanded(sheet):
    tower(sheet, 30, 10, lambda block: block.add_text("x"))
    sheet.loop(box(0, 0, 9, 9))
    assert account(sheet.read())["TEXT", "0", "text"] == 10**29


def test_a_huge_array(sheet):
    d_block(sheet)
    sheet.space.add_blockref("D", (0, 0)).grid((30000, 30000), (20, 20))
    sheet.refusal("too-many-segments")
