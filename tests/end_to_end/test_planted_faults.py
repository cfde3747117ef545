"""Faults are planted in the planner and the writer, and the self-check must refuse each one.

The target and the check are never touched. Each fault wraps one stage, and spoils what goes into it
or what comes out, so that the rest of the planner agrees with the mistake.
"""

import re
from dataclasses import replace
from functools import partial

import pytest

from cam_round import CamroundError, Settings, make_toolpath
from cam_round.pipeline import planning, writing
from cam_round.toolpath import planner
from tests.end_to_end.drawings import box, circle, draw, line, point, polyline

PLATE = (
    box(0, 0, 130, 80, layer="OUTLINE"),
    box(75, 15, 42, 50, layer="OUTLINE"),
    box(10, 10, 50, 40, layer="POCKETS"),
    circle(35, 30, 4, "POCKETS"),
    box(10, 56, 22, 16, layer="POCKETS"),
    box(40, -5, 24, 12, layer="REBATE"),
    box(38, 56, 24, 16, layer="MORTISE"),
    *(circle(68, y, 2.5, "HOLES") for y in (20, 40)),
    point(68, 60, "HOLES"),
    line(80, 72, 100, 72, "MARKS"),
    polyline([(104, 72, 0.4), (116, 72)], "MARKS", closed=False),
)
FEEDS = {"feed": 800, "plunge-feed": 200, "rpm": 16000, "step-down": 2}
TOOLS = {
    "six": {"number": 1, "diameter": 6, **FEEDS},
    "three": {"number": 2, "diameter": 3, **FEEDS},
    "drill": {"number": 3, "diameter": 5, "kind": "drill", "plunge-feed": 150, "rpm": 3000},
}
POCKET = {"cut": "pocket", "tool": "six", "depth": 4, "clear": True}
OUTLINE = {"layer": "OUTLINE", "cut": "part", "tool": "six", "tabs": 4, "slugs": "tab"}
OUTLINE |= {"tab-width": 8, "tab-height": 2}
JOBS = {
    "pockets": [{"layer": "POCKETS", **POCKET}],
    "rest": [{"layer": "MORTISE", **POCKET, "rest-tool": ["three"]}],
    "finish": [{"layer": "MORTISE", **POCKET, "finish": 0.3}],
    "dogbones": [{"layer": "MORTISE", **POCKET, "relief": "dogbone"}],
    "rebate": [{"layer": "REBATE", **POCKET}, OUTLINE],
    "outline": [OUTLINE],
    "no tabs": [{"layer": "OUTLINE", "cut": "part", "tool": "six"}],
    "holes": [
        {"layer": "HOLES", "cut": "drill", "tool": "drill", "peck": 4},
        {"layer": "MARKS", "cut": "engrave", "tool": "three", "depth": 0.5},
    ],
}


def cut(job):
    settings = Settings(thickness=18, post="linuxcnc", tools=TOOLS, operations=JOBS[job])
    return make_toolpath(draw("plate.dxf", *PLATE), settings)


def wrap(module, name, wrapper):
    """Return a fault that puts `wrapper(function, ...)` in the place of a module's function."""
    return lambda patch: patch.setattr(module, name, partial(wrapper, getattr(module, name)))


def with_steps(toolpaths, steps):
    return [replace(path, step=steps.get(path.step, path.step)) for path in toolpaths]


def features(**changes):
    """The planner is given other features: each keyword changes the field of its name."""

    def spoilt(found):
        return replace(found, **{key: edit(getattr(found, key)) for key, edit in changes.items()})

    def plan(real, by_operation, *rest):
        return real({operation: spoilt(found) for operation, found in by_operation.items()}, *rest)

    return wrap(planning, "plan_passes", plan)


def passes_for(misread):
    """The passes are planned for operations that have been misread."""

    def plan(real, by_operation, *rest):
        wrong = {operation: misread(operation) for operation in by_operation}
        toolpaths, warnings = real({wrong[key]: by_operation[key] for key in wrong}, *rest)
        back = {b: a for key in wrong for a, b in zip(key.steps, wrong[key].steps, strict=True)}
        return with_steps(toolpaths, back), warnings

    return wrap(planning, "plan_passes", plan)


def moves_for(misread):
    """The moves are planned for operations that have been misread."""

    def plan(real, toolpaths, *rest):
        wrong = {}
        for operation in {toolpath.step.operation for toolpath in toolpaths}:
            wrong.update(zip(operation.steps, misread(operation).steps, strict=True))
        toolpaths, warnings = real(with_steps(toolpaths, wrong), *rest)
        return with_steps(toolpaths, {b: a for a, b in wrong.items()}), warnings

    return wrap(planning, "plan_moves", plan)


def operation(**fields):
    return lambda old: replace(old, **fields)


def steps(change):
    return lambda old: replace(old, steps=tuple(map(change, old.steps)))


def cutting(**fields):
    return steps(lambda step: replace(step, cutting=replace(step.cutting, **fields)))


def wall(**fields):
    return steps(lambda step: replace(step, wall=replace(step.wall, **fields)))


def tab_size(**fields):
    return lambda old: replace(old, tabs=replace(old.tabs, **fields))


def without_peck(step):
    return replace(step, peck=None) if hasattr(step, "peck") else step


def output_of(module, name, change):
    """A stage that returns a list and its warnings has its list changed."""

    def plan(real, *arguments):
        found, warnings = real(*arguments)
        return change(found), warnings

    return wrap(module, name, plan)


toolpaths = partial(output_of, planning, "plan_moves")
tabs = partial(output_of, planner, "plan_tabs")


def without_passes(role):
    def thinned(site):
        return replace(site, passes=tuple(pass_ for pass_ in site.passes if pass_.role != role))

    def plan(real, planned, *rest):
        return real([replace(path, sites=(*map(thinned, path.sites),)) for path in planned], *rest)

    return wrap(planning, "plan_moves", plan)


def moves(kinds, **fields):
    def spoilt(toolpath):
        edited = (
            move._replace(**fields) if move.kind in kinds else move for move in toolpath.moves
        )
        return replace(toolpath, moves=tuple(edited))

    return toolpaths(lambda planned: list(map(spoilt, planned)))


def text(pattern, replacement, count=0):
    """The writer prints something else, which must change the program."""

    def write(real, *arguments):
        program = real(*arguments).decode()
        spoilt = re.sub(pattern, replacement, program, count=count, flags=re.MULTILINE)
        assert spoilt != program
        return spoilt.encode()

    return wrap(writing, "write_gcode", write)


def without_islands(faces):
    return tuple(type(face)(face.wall, ()) for face in faces)


UNCUT_WALL, UNCUT_FLOOR = "a wall that is not cut to depth", "a floor that is not cut to depth"
DEEP_BITE, GOUGE = "deeper than the step-down of 2 mm", r"a gouge of \d"
OVER_FEED, BELOW = "over the feed of 800", "a move below the depth"
PLUNGE = "a straight plunge, steeper than the ramp angle of 3 degrees"
FAULTS = {
    "hole dropped": ("holes", features(holes=lambda old: old[1:]), "a hole that is not drilled"),
    "drilling dropped": ("holes", toolpaths(lambda old: old[1:]), "a hole that is not"),
    "engraved line dropped": ("holes", features(paths=lambda old: old[1:]), "a line that is not"),
    "peck forgotten": ("holes", moves_for(steps(without_peck)), "a peck that is deeper"),
    "pocket dropped": ("pockets", features(faces=lambda old: old[1:]), UNCUT_WALL),
    "island ignored": ("pockets", features(faces=without_islands), GOUGE),
    "rings skipped": ("pockets", without_passes("clearing"), UNCUT_FLOOR),
    "offset too small": ("pockets", passes_for(wall(leave=-0.1)), r"a gouge of 0\.1"),
    "offset too large": ("pockets", passes_for(wall(leave=0.1)), UNCUT_WALL),
    "wrong direction": ("pockets", passes_for(wall(conventional=True)), "conventional milling"),
    "floor too shallow": ("pockets", moves_for(operation(depth=3.9)), UNCUT_WALL),
    "floor too deep": ("pockets", moves_for(operation(depth=4.1)), BELOW),
    "level skipped": ("pockets", moves_for(cutting(step_down=4)), DEEP_BITE),
    "feed 25 times too high": ("pockets", moves_for(cutting(feed=20000)), OVER_FEED),
    "link feed through stock": ("pockets", moves(["cut"], feed=2400), OVER_FEED),
    "fast plunge": (
        "pockets",
        moves_for(cutting(plunge_feed=800, ramp_angle=None)),
        "over the plunge feed of 200",
    ),
    "plunge for a ramp": ("pockets", moves_for(cutting(ramp_angle=None)), PLUNGE),
    "plunge beside tabs": ("outline", moves_for(cutting(ramp_angle=None)), PLUNGE),
    "plunge into a line": ("holes", moves_for(cutting(ramp_angle=None)), PLUNGE),
    "steep ramp": ("pockets", moves_for(cutting(ramp_angle=4)), "ramp of 4 degrees, steeper"),
    "ramp like a tab's flank": ("outline", moves_for(cutting(ramp_angle=30)), "ramp of 30 degrees"),
    "steep engraving ramp": ("holes", moves_for(cutting(ramp_angle=20)), "ramp of 20 degrees"),
    "rapid into the stock": ("holes", moves(["plunge"], feed=0), "a rapid into the stock"),
    "sideways rapid in the cut": ("pockets", moves(["cut"], feed=0), "a sideways rapid"),
    "rest pass dropped": ("rest", toolpaths(lambda old: old[:1]), UNCUT_WALL),
    "finishing allowance not taken": ("finish", toolpaths(lambda old: old[:1]), UNCUT_WALL),
    "reliefs dropped": ("dogbones", passes_for(operation(relief="none")), "without its relief"),
    "T-bones for dogbones": ("dogbones", passes_for(operation(relief="tbone")), "a relief that"),
    "reliefs not asked for": ("pockets", passes_for(operation(relief="dogbone")), "not asked for"),
    "rebate dropped": ("rebate", toolpaths(lambda old: old[1:]), UNCUT_WALL),
    "one 18 mm pass": ("outline", moves_for(cutting(step_down=18)), DEEP_BITE),
    "not cut through": ("no tabs", moves_for(operation(depth=17.8)), UNCUT_WALL),
    "tabbed outline not cut through": ("outline", moves_for(operation(depth=17.8)), UNCUT_WALL),
    "window dropped": ("outline", features(faces=without_islands), UNCUT_WALL),
    "0.5 mm tabs for 2 mm ones": (
        "outline",
        moves_for(tab_size(height=0.5, top=-17.5)),
        "a tab that is 0.5 mm high, not 2",
    ),
    "tabs too high": ("outline", moves_for(tab_size(height=6, top=-12)), UNCUT_WALL),
    "narrow tabs": ("outline", moves_for(tab_size(width=3)), r"is 3[.\d]* mm wide, not 8"),
    "tab missing": ("outline", moves_for(tab_size(count=3)), "an outline with 3 of 4 tabs"),
    "no tabs": ("outline", tabs(lambda _: []), "an outline with 0 of 4 tabs"),
    "slug not held": ("outline", moves_for(operation(slugs="leave")), "a slug that is neither"),
    "wrong speed": ("pockets", text("S16000", "S1600"), "another speed"),
    "spindle not started": ("pockets", text("^S16000 M3\n", ""), "speed|spindle"),
    "wrong tool": ("rest", text(r"\b([TH])2\b", r"\g<1>1"), "a tool that is not the job's"),
    "wrong length offset": ("rest", text(r"\bH2\b", "H1"), "length offset"),
    "arc flipped": ("pockets", text("^G3 ", "G2 ", 1), "the long way round"),
    "arc printed as a line": ("holes", text(r"^G[23]( .*) I\S+ J\S+", r"G1\1"), "leaves its line"),
    "wrong units": ("pockets", text("G21", "G20"), BELOW),
    "hole misplaced": ("holes", text(r"X68\b", "X68.5"), "a hole that is not in the drawing"),
    "cycle not cancelled": ("holes", text("^G80\n", ""), "cycle that is not cancelled"),
    "program cut short": ("pockets", text(r"^M(2|30)\n", ""), "does not end"),
}


@pytest.mark.parametrize("job", JOBS)
def test_each_job_passes_without_a_fault(job):
    assert cut(job).files


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_refused(monkeypatch, name):
    job, plant, reason = FAULTS[name]
    plant(monkeypatch)
    with pytest.raises(CamroundError) as refusal:
        cut(job)
    assert refusal.value.code == "self-check-failed", refusal.value.message
    assert re.search(reason, refusal.value.fault)
