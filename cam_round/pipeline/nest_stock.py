"""Which drawings of a nest may share sheets, and what space their parts have on one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from cam_round.errors import CamroundError, Notice
from cam_round.geometry.segment import Box
from cam_round.job.materials import material_named
from cam_round.job.operations import Operation
from cam_round.job.setup import Clamp
from cam_round.nesting.parts import DrawnPart
from cam_round.nesting.space import SAME_LENGTH, SheetSpace, cut_width, default_gap
from cam_round.pipeline.nest_reading import NestDrawing
from cam_round.text import counted, length_text, size_text
from cam_round.verify.setup import CLEARANCE

_MOST_NAMED = 10  # parts in one message


class SheetStack(NamedTuple):
    """These are the drawings that are cut from one kind of sheet, and the space on it."""

    drawings: list[NestDrawing]
    space: SheetSpace
    margin: float
    notes: list[Notice]


def stacks_of(drawings: Sequence[NestDrawing]) -> list[SheetStack]:
    """Return the drawings in groups that may share sheets, in the order of their first members."""
    groups: dict[tuple[object, ...], list[NestDrawing]] = {}
    for read in drawings:
        groups.setdefault(tuple(_stock_facts(read).values()), []).append(read)
    return [_stack(group, list(_kept_apart(group[0], drawings[0]))) for group in groups.values()]


def thickness_of(read: NestDrawing) -> float:
    """Return the stock's thickness. If none is given, it is the depth to which parts are cut."""
    return read.job.thickness or max(cut.depth for cut in read.operations if cut.cuts_out)


def _stock_facts(read: NestDrawing) -> dict[str, object]:
    """Return all that the parts of one sheet must agree in, by the words for it."""
    job, material = read.job, read.given.settings.material
    return {
        "thickness": round(thickness_of(read), 6),
        "material": material and material_named(material, read.given.settings.materials),
        "stock": job.setup.stock,
        "clamps": job.setup.clamps,
        "machine settings": replace(job.machine, safe_z=0.0, program_number=None, stock_top=0.0),
        "Z0": read.given.settings.z_zero,
    }


def _kept_apart(read: NestDrawing, first: NestDrawing) -> Iterator[Notice]:
    own, others = _stock_facts(read), _stock_facts(first)
    if differences := [words for words in own if own[words] != others[words]]:
        yield Notice(
            "sheets-kept-apart",
            f"{read.given.name} shares no sheet with {first.given.name}, since they differ in "
            f"{' and '.join(differences)}.",
        )


def _stack(drawings: list[NestDrawing], notes: list[Notice]) -> SheetStack:
    """Return the space that suits every drawing: that of the widest spacing and margin."""
    gaps = [(read.given.settings, default_gap(read.operations)) for read in drawings]
    spacing = max(default if own.spacing is None else own.spacing for own, default in gaps)
    margin = max(default if own.margin is None else own.margin for own, default in gaps)
    setup = drawings[0].job.setup
    assert setup.stock, "the settings refuse a nest without a stock"
    left, bottom, right, top = setup.stock
    operations = [operation for read in drawings for operation in read.operations]
    clamps = [_room_round(clamp, operations) for clamp in setup.clamps]
    if any("bottom" in read.sides for read in drawings):
        # The clamps stay where they are when the sheet is turned over.
        clamps += [(left + right - x1, y0, left + right - x0, y1) for x0, y0, x1, y1 in clamps]
    box = left + margin, bottom + margin, right - margin, top - margin
    return SheetStack(drawings, SheetSpace(box, spacing, tuple(clamps)), margin, notes)


def _room_round(clamp: Clamp, operations: Sequence[Operation]) -> Box:
    """Return the box round a clamp that keeps it from every cut, and from a low holder."""
    web = gap = default_gap(operations)
    for operation in operations:
        for tool in (step.tool for step in operation.steps):
            is_low = tool.stick_out and tool.stick_out - operation.depth < clamp.height + CLEARANCE
            body = tool.holder_radius if is_low else tool.radius
            gap = max(gap, body + (web - tool.radius if operation.cuts_out else 2 * CLEARANCE))
    xs, ys = zip(*((corner.real, corner.imag) for corner in clamp.outline), strict=True)
    return min(xs) - gap, min(ys) - gap, max(xs) + gap, max(ys) + gap


def check_spacing(read: NestDrawing, stack: SheetStack) -> None:
    """Raise CamroundError if a drawing's tool cannot pass between the parts of its sheets."""
    width, units = cut_width(read.operations), read.given.settings.units
    if stack.space.spacing < width - SAME_LENGTH:
        raise CamroundError(
            "spacing-too-small",
            f"--spacing is {length_text(stack.space.spacing, units)}, and the cut round these "
            f"parts is {length_text(width, units)} wide. Raise it, or leave it out to get "
            f"{length_text(default_gap(read.operations), units)}, which leaves a web for tabs.",
        )


def too_large(parts: Sequence[DrawnPart], read: NestDrawing, stack: SheetStack) -> CamroundError:
    """Return the refusal of a drawing's parts that fit no sheet."""
    settings = read.given.settings
    units, (left, bottom, right, top) = settings.units, stack.space.box

    def described(part: DrawnPart) -> str:
        x0, y0, x1, y1 = part.footprint.bounds
        return f"{part.name} ({size_text(x1 - x0, y1 - y0, units)})"

    names = ", ".join(map(described, parts[:_MOST_NAMED]))
    names += f" and {len(parts) - _MOST_NAMED} more" * (len(parts) > _MOST_NAMED)
    room = size_text(max(right - left, 0), max(top - bottom, 0), units)
    corner = parts[0].footprint.point_on_surface()
    return CamroundError(
        "part-fits-no-sheet",
        f"no sheet has room for {names}, in {counted(settings.rotations, 'turn')}. Within its "
        f"margin of {length_text(stack.margin, units)}, a sheet is {room}"
        f"{', less the clamps' * bool(stack.space.clamps)}. Use a larger --stock, a smaller "
        "--margin or more --rotations. Nothing is written.",
        complex(corner.x, corner.y),
    )
