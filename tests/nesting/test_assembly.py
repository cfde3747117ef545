"""Making one job of the parts on a sheet."""

import pytest

from cam_round.errors import CamroundError
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.job.tools import Tool
from cam_round.nesting.assembly import assemble
from cam_round.nesting.merging import merge_operations
from cam_round.nesting.parts import split_into_parts
from cam_round.nesting.placement import PartPlacement
from cam_round.nesting.tool_numbers import renumbered_tools
from tests.support.nests import faces, operation


def test_operations_with_the_same_settings_merge_whatever_their_layers():
    one, other = operation(layers=("CUT",)), operation(layers=("OUTLINE",))
    ((merged, members),) = merge_operations({"a": [one], "b": [other]}).items()
    assert members == [one, other]
    assert merged.steps[0].operation is merged


def test_a_part_keeps_its_overrides():
    merged = merge_operations({"a": [operation()], "b": [operation(feed=300.0)]})
    assert [(cut.name, cut.steps[0].cutting.feed) for cut in merged] == [
        ("Cut out of a", 600),
        ("Cut out of b", 300),
    ]
    assert len({cut.selection for cut in merged}) == 2


def test_each_drawing_keeps_its_order_and_its_own_operations_stay_apart():
    def cuts(*kinds):
        return [operation(kind) for kind in kinds]

    drawings = {
        "a": cuts("drill", "pocket", "pocket", "part"),
        "b": cuts("pocket", "drill", "part"),
    }
    groups = list(merge_operations(drawings).values())
    for own in drawings.values():
        assert [member for group in groups for member in group if member in own] == own
        assert all(sum(member in own for member in group) <= 1 for group in groups)
    assert len(groups) == 5


def test_an_operation_joins_those_that_use_its_tool():
    first = [operation("pocket", 2.0), operation("pocket", 3.0), operation()]
    second = [operation("pocket", 2.0, depth=2.0), operation()]
    merged = merge_operations({"a": first, "b": second})
    assert [cut.steps[0].tool.radius for cut in merged] == [2, 2, 3, 1]


def test_a_sheet_has_only_the_operations_of_its_parts_with_their_features_moved():
    pocket, outline = operation("pocket"), operation()
    drawn = {pocket: faces((5, 5, 9, 9)), outline: faces((0, 0, 50, 30), (100, 0, 40, 30))}
    (pocketed, plain), _, _ = split_into_parts("a", drawn)
    written = {"a": [pocket, outline]}
    assert [cut.cut for cut in assemble([PartPlacement(plain, 0, 0)], written)] == ["part"]
    sheet = assemble([PartPlacement(plain, 0, -100), PartPlacement(pocketed, 90, 80)], written)
    assert [(cut.cut, len(found.faces), found.box) for cut, found in sheet.items()] == [
        ("pocket", 1, (66, 5, 75, 14)),
        ("part", 2, (0, 0, 80, 50)),
    ]


def test_each_tool_gets_one_number_and_named_tools_keep_theirs():
    wide, fine, named = (
        Tool(number=1, radius=3),
        Tool(number=1, radius=1),
        Tool(number=2, radius=2, name="a"),
    )
    assert renumbered_tools([wide, fine, named], reserved=[7]) == {fine: Tool(number=8, radius=1)}
    as_rest = Tool(number=3, radius=1)
    assert renumbered_tools([wide, as_rest, fine]) == {fine: as_rest}
    assert renumbered_tools([Tool(number=2, radius=3), named]) == {
        Tool(number=2, radius=3): Tool(number=3, radius=3)
    }
    with pytest.raises(CamroundError, match="different tools as T2"):
        renumbered_tools([named, Tool(number=2, radius=4, name="b")])


def test_a_chamfer_follows_its_own_parts_and_no_others():
    def cuts(**options):
        tools = {"vee": {"kind": "vbit", "diameter": 6, "angle": 90, "number": 2}}
        settings = Settings(cut="part", tool_radius=1, thickness=3, tools=tools, **options)
        return to_job(settings).operations

    chamfered = {"chamfer": 0.5, "chamfer_tool": "vee"}
    drawings = {"a": cuts(**chamfered), "b": cuts(), "c": cuts(**chamfered)}
    merged = merge_operations(drawings)
    (chamfer,) = (cut for cut in merged if cut.cut == "chamfer")
    (outline,) = chamfer.edges_of
    assert len(merged) == 3
    assert merged[outline] == [cut for name in "ac" for cut in drawings[name] if cut.cuts_out]
