"""Making one job and one drawing of the parts that a nest lays on a sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cam_round.drawing.model import Drawing, EntityCount, Features
from cam_round.drawing.origin import box_round
from cam_round.errors import Notice
from cam_round.job.operations import Operation
from cam_round.job.setup import Side
from cam_round.job.spec import JobSpec
from cam_round.nesting.assembly import assemble
from cam_round.nesting.parts import DrawnPart
from cam_round.nesting.placement import PartPlacement
from cam_round.pipeline.nest_reading import NestDrawing
from cam_round.pipeline.turning import turned_over
from cam_round.result import NestedPart
from cam_round.target.hollows import hollows_of


def job_of_sheet(
    sheet: Sequence[PartPlacement], drawings: Sequence[NestDrawing], side: Side
) -> tuple[JobSpec, Drawing] | None:
    """Return the job and the drawing of one side of a sheet, or None if it has nothing to cut.

    `drawings` are those that have a part on it.
    """
    features = _side_of(sheet, drawings, side)
    if not features:
        return None
    jobs = [read.sides[side][0] for read in drawings if side in read.sides]
    stock = jobs[0].setup.stock
    assert stock, "the settings refuse a nest without a stock"
    drawing = _drawing(features, [read for read in drawings if side in read.sides], side)
    down = _side_of(sheet, drawings, "top" if side == "bottom" else "bottom")
    if side == "bottom":
        drawing = turned_over(drawing, stock)
        as_drawn = replace(drawing, features={cut.selection: own for cut, own in down.items()})
        turned = turned_over(as_drawn, stock).features
        down = {operation: turned[operation.selection] for operation in down}
    job = replace(
        jobs[0],
        operations=tuple(features),
        turned_over=(),
        machine=replace(jobs[0].machine, safe_z=max(job.machine.safe_z for job in jobs)),
        tolerance=min(job.tolerance for job in jobs),
        lists_operations=len(features) > 1 or any(job.lists_operations for job in jobs),
        setup=replace(jobs[0].setup, other_side=tuple(hollows_of(down))),
    )
    return job, drawing


def _side_of(
    sheet: Sequence[PartPlacement], drawings: Sequence[NestDrawing], side: Side
) -> dict[Operation, Features]:
    written = {
        read.given.name: read.sides[side][0].operations for read in drawings if side in read.sides
    }
    return assemble(sheet, written)


def _drawing(
    features: dict[Operation, Features], drawings: Sequence[NestDrawing], side: Side
) -> Drawing:
    named = {read.given.name: read.sides[side][1] for read in drawings}
    entities: Counter[EntityCount] = Counter()
    for row in (row for drawing in named.values() for row in drawing.entities):
        entities[replace(row, count=0)] += row.count
    first = next(iter(named.values()))
    return Drawing(
        features={operation.selection: own for operation, own in features.items()},
        box=box_round(own.box for own in features.values() if own.box),
        units=first.units,
        units_source=first.units_source,
        entities=tuple(replace(row, count=count) for row, count in entities.items()),
        warnings=tuple(_by_name({name: own.warnings for name, own in named.items()})),
        notes=tuple(_by_name({name: own.notes for name, own in named.items()})),
    )


def _by_name(notices: dict[str, Sequence[Notice]]) -> Iterator[Notice]:
    """Yield each notice once, after the names of the drawings that have it.

    A message gives its place in its own drawing, which is no place on the sheet.
    """
    names: dict[tuple[str, str], list[str]] = {}
    for name, own in notices.items():
        for notice in own:
            names.setdefault((notice.code, notice.message), []).append(name)
    for (code, message), (first, *others) in names.items():
        more = f" and {others[0]}" if len(others) == 1 else f" and {len(others)} more drawings"
        yield Notice(code, f"in {first}{more * bool(others)}, {message}")


def nested_parts(
    sheet: Sequence[PartPlacement], drawings: Sequence[NestDrawing], earlier: Counter[DrawnPart]
) -> Iterator[NestedPart]:
    """Yield what is told of each part of a sheet. `earlier` counts the copies, and is updated."""
    given = {read.given.name: read.given for read in drawings}
    left, _, right, _ = drawings[0].job.setup.stock or (0, 0, 0, 0)
    for placement in sheet:
        part, footprint = placement.part, placement.footprint
        earlier[part] += 1
        x0, y0, x1, y1 = footprint.bounds
        inside = placement.point(part.inner_point)
        if given[part.source].settings.side == "bottom":
            x0, x1, inside = left + right - x1, left + right - x0, left + right - inside.conjugate()
        yield NestedPart(
            name=part.name,
            path=given[part.source].path,
            copy=earlier[part],
            box=(x0, y0, x1, y1),
            inner_point=inside,
            degrees=placement.degrees,
            shift=placement.shift,
            area=part.area,
        )
