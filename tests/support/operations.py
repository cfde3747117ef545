"""Jobs of several operations, built without a file. Each has been through the self-check."""

import dataclasses
import functools
from pathlib import Path

from cam_round import Settings
from cam_round.drawing.model import Drawing, Features, Hole
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Drill, Drilling, Engrave, Engraving, Selection
from cam_round.job.resolve import to_job
from cam_round.job.tools import Tool
from cam_round.pipeline.planning import planned
from cam_round.pipeline.writing import written
from cam_round.result import PartResult
from tests.support.jobs import box, pocket

END_MILL = Tool(number=1, radius=3, name="rough")
DRILL = Tool(number=3, radius=2.5, name="five", kind="drill")
STROKE = (Segment.line(50 + 10j, 70 + 10j), Segment.from_bulge(70 + 10j, 70 + 20j, 0.5))
FEATURES = {
    "recess": Features((pocket(box(30, 20, 10, 10)),)),
    "holes": Features(holes=(Hole(25 + 20j, 5), Hole(5 + 5j, 0), Hole(60 + 33j, 0))),
    "lines": Features(paths=(STROKE, circle(55 + 20j, 4))),
    "plate": Features((pocket(box(80, 40)),)),
    "spacer": Features((pocket(box(20, 40, 95)),)),
}


def milling(layer, name="", changes=(), **options):
    (only,) = to_job(Settings(**{"tool_radius": 3, **options})).operations
    steps = tuple(dataclasses.replace(step, name=name, tool=END_MILL) for step in only.steps)
    return dataclasses.replace(
        only, selection=Selection((layer,)), name=name, steps=steps, **dict(changes)
    )


def other(kind, layer, tool, depth, name="", changes=(), **options):
    cutting = milling(layer, **options).steps[0].cutting
    step_kind = Drilling if kind is Drill else Engraving
    step = step_kind(name=name, tool=tool, cutting=cutting, **dict(changes))
    return kind(name=name, selection=Selection((layer,)), depth=depth, steps=(step,))


KINDS = {
    "drill": lambda: [other(Drill, "holes", DRILL, 6)],
    "peck": lambda: [other(Drill, "holes", DRILL, 6, changes={"peck": 2.5})],
    "engrave": lambda: [other(Engrave, "lines", END_MILL, 1, step_down=0.5)],
    "finish": lambda: [milling("recess", depth=4, finish=0.3)],
    "dogbone": lambda: [milling("recess", changes={"relief": "dogbone"}, depth=2)],
    "tbone": lambda: [milling("recess", changes={"relief": "tbone"}, depth=2)],
    "two parts": lambda: [milling(x, x, cut="part", depth=2) for x in ("plate", "spacer")],
    "whole": lambda: [
        milling("recess", "Recess", depth=3, clear=True, coolant="flood"),
        other(Engrave, "lines", END_MILL, 0.5, "MSG,(é)!\nM3", rpm=12000, coolant="flood"),
        other(Drill, "holes", DRILL, 8, "Holes", {"peck": 3}, rpm=2000),
        milling("plate", "Outline", cut="part", depth=6, tabs=2),
    ],
}


def run(operations, features=FEATURES, file_format="nc", **options):
    """The job and its result."""
    settings = Settings(tool_radius=3, **options)
    job = dataclasses.replace(to_job(settings), operations=tuple(operations), lists_operations=True)
    drawn = {x.selection: features[x.selection.chosen[0]] for x in operations}
    drawing = Drawing(drawn, (0, 0, 115, 40), "mm", "header", (), ())
    result = planned(PartResult(Path("plate.dxf"), settings), drawing, job, lambda _: None)
    return job, written(result, drawing, job, file_format)


@functools.cache
def made(kind, post="linuxcnc", units="mm", file_format="nc"):
    return run(KINDS[kind](), FEATURES, file_format, post=post, units=units)


def program(kind, post="linuxcnc"):
    (data,) = made(kind, post)[1].files.values()
    return data.decode()
