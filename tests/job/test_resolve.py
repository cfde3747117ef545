"""From the user's words to operations."""

import dataclasses
import math
import pickle

import pytest
from pytest import approx

from cam_round import Settings, SettingsError
from cam_round.job.operations import Drill, Engrave, Finish, Pocket, Profile, Rest, Rough
from cam_round.job.resolve import to_job, values_in_force

TOOLS = {
    "rough": {"number": 1, "diameter": 8, "feed": 1500, "step-down": 5, "flute-length": 22},
    "fine": {"number": 2, "diameter": 2, "feed": 300, "rpm": 20000},
    "drill": {"number": 3, "diameter": 5, "kind": "drill"},
}
TIP = 2.5 / math.tan(math.radians(59))


def operations(**fields):
    return to_job(Settings(**fields)).operations


def listed(*tables, **fields):
    return operations(tools=TOOLS, operations=tables, **fields)


def test_thickness_sets_the_depth_of_a_part_unless_one_is_given():
    settings = pickle.loads(pickle.dumps(Settings(tool_radius=3, cut="part", tabs=2)))
    assert settings.depth == 1
    [part] = to_job(dataclasses.replace(settings, thickness=12)).operations
    assert (part.depth, part.through, part.tabs.top) == (12, True, -10)
    [part] = operations(tool_radius=3, cut="part", thickness=12, depth=1)
    assert (part.depth, part.through) == (1, False)
    [part] = operations(tool_radius=3, cut="part", thickness=6, depth=6.5, tabs=2, tab_height=1)
    assert (part.depth, part.tabs.top) == (6.5, -5)
    assert operations(tool_radius=3, thickness=12)[0].depth == 1


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"adaptive": True}, math.degrees(math.acos(0.6))),
        ({"adaptive": True, "stepover": 3}, 90),
        ({"adaptive": True, "max_engagement": 70}, 70),
        ({"clear": True, "max_engagement": 40}, 40),
        ({"clear": True}, None),
    ],
)
def test_the_engagement_limit(fields, limit):
    [pocket] = operations(tool_radius=3, **fields)
    assert (pocket.clear, pocket.engagement_limit) == (True, limit and approx(limit))


@pytest.mark.parametrize(
    ("fields", "depth", "peck"),
    [
        ({"tool": "drill"}, 12 + TIP, None),
        ({"tool": "drill", "depth": 12, "peck": 3}, 12 + TIP, 3),
        ({"tool": "drill", "depth": 7}, 7, None),
        ({"tool": "rough"}, 12, 5),
        ({"tool_radius": 2.5}, 12 + TIP, 2.5),
    ],
)
def test_drilling(fields, depth, peck):
    [drill] = operations(tools=TOOLS, cut="drill", thickness=12, **fields)
    assert (type(drill), drill.selection.takes) == (Drill, "holes")
    assert (drill.depth, drill.steps[0].peck) == (approx(depth), peck)


def test_finishing_comes_between_roughing_and_rest_tools():
    fields = {"cut": "part", "thickness": 9, "leave": 0.1, "finish": 0.3}
    [part] = operations(tool_radius=3, rest_tool_diameters=[2], **fields)
    chain = rough, finish, rest = part.steps
    assert [step.wall.leave for step in chain] == approx([0.4, 0.1, 0.1])
    assert ([type(step) for step in chain], finish.pass_depth) == ([Rough, Finish, Rest], 9)
    assert [step.is_last for step in chain] == [False, False, True]
    assert (rest.steps_so_far, finish.tool, rest.tool.number) == (chain, rough.tool, 2)
    assert part.skin_top == -8
    assert len({step.name for step in chain} - {""}) == 3


def test_each_named_tool_has_its_own_cutting_data():
    table = {"tool": "rough", "rest-tool": "fine", "depth": 4, "feed": 1200, "clear": True}
    first, rest = listed(table, feed=900, rpm=8000, stepover=2)[0].steps
    assert (first.cutting.feed, first.cutting.rpm, first.cutting.step_down) == (1200, 8000, 5)
    assert (rest.cutting.feed, rest.cutting.rpm, rest.cutting.step_down) == (300, 20000, 1)
    assert (rest.cutting.plunge_feed, rest.stepover, rest.tool.number) == (100, 0.5, 2)


def test_shared_options_go_to_the_operations_that_can_use_them():
    found = listed(
        {"layer": "A", "cut": "drill", "tool": "drill"},
        {"layer": "B", "cut": "engrave", "tool": "fine", "depth": 0.5},
        {"layer": "C", "depth": "1/8in", "stepover": "25%", "rest_tool_radii": [0.5]},
        {"layer": "D", "cut": "part", "clear": False},
        **{"tool": "rough", "thickness": 6, "tabs": 3, "adaptive": True, "peck": 2},
    )
    drill, _, pocket, part = found
    first, rest = pocket.steps
    assert [type(operation) for operation in found] == [Drill, Engrave, Pocket, Profile]
    assert (drill.steps[0].peck, pocket.depth, first.stepover, rest.tool.number) == (2, 3.175, 2, 4)
    assert (pocket.tabs.count, part.tabs.count, part.clear) == (0, 3, False)
    assert all(operation.name and operation.selection.optional for operation in found)


def test_settings_with_tables_stay_values():
    tables = [{"layer": ["A"], "tool": "rough", "depth": 2, "clear": True, "stepover": "30%"}]
    settings = Settings(tools=TOOLS, operations=tables)
    tables[0]["depth"] = 50
    copy = dataclasses.replace(pickle.loads(pickle.dumps(settings)))
    assert (copy, hash(copy)) == (settings, hash(settings))
    assert to_job(copy).steps[0].depth == 2
    assert values_in_force(copy)["tool_radius"] == 4


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"tool": "ruogh"}, "no tool 'ruogh'.*Did you mean 'rough'"),
        ({"tool": "drill"}, "'drill' is a drill, which cannot mill"),
        ({"rest-tool": "drill"}, "cannot mill"),
        ({"tool": "fine", "rest-tool": "rough"}, "not smaller"),
        ({"tool": None}, "no tool"),
        ({"depth": 12.5}, "deeper than the stock"),
        ({"depth": None}, "no depth"),
        ({"depth": -1}, "depth must be greater than 0"),
        ({"tabs": 2}, "--tabs does nothing"),
        ({"slugs": "auto"}, "goes through"),
        ({"cut": "engrave", "finish": 0.2}, "--finish does nothing"),
        ({"post": "grbl"}, "whole job"),
        ({"deph": 1}, "Did you mean 'depth'"),
        ({"tool": None, "tool-diameter": 6}, "both be tool number 1"),
        ({"clear": True, "max-engagement": 9}, "Raise --max-engagement"),
    ],
)
def test_a_mistake_names_its_operation(table, words):
    good = {"tool": "rough", "depth": 1}
    with pytest.raises(SettingsError, match=rf"^operation 2 \('Web'\): .*{words}"):
        listed(good, {**good, "name": "Web", **table}, thickness=12)


def test_two_tools_cannot_share_a_number():
    with pytest.raises(SettingsError, match="'rough' and 'other' both have number 1"):
        Settings(tool="rough", tools={**TOOLS, "other": {"number": 1, "diameter": 3}})


def test_a_tool_is_still_a_required_argument():
    with pytest.raises(TypeError, match="size is missing"):
        Settings()


@pytest.mark.parametrize(("max_engagement", "limit"), [(70, 70), (120, 90)])
def test_the_smaller_of_two_engagement_limits_holds(max_engagement, limit):
    # A stepover of one radius engages 90 degrees.
    [pocket] = operations(tool_radius=3, adaptive=True, stepover=3, max_engagement=max_engagement)
    assert pocket.engagement_limit == approx(limit)


def test_a_rest_tool_turns_in_proportion_to_its_size_unless_it_has_its_own_radius():
    tools = {"middle": {"diameter": 4}, "fine": {"diameter": 2, "turn-radius": 0}}
    fields = {"tool_radius": 4, "tool_number": 9, "max_accel": 50, "feed": 600}
    [pocket] = operations(tools=tools, rest_tools=["middle", "fine"], **fields)
    turns = [step.wall.turn for step in pocket.steps]
    assert turns == [(2, "max-accel"), (1, "max-accel"), (0, "turn-radius")]
