"""The report's entry for one sheet of a nest, and the words in which it is shown."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cam_round.report.values import Json, number, point
from cam_round.text import counted, length_text, size_text, trimmed

if TYPE_CHECKING:
    from cam_round.result import NestedSheet

PART_HEADINGS = ("Part", "Copy", "Middle X", "Middle Y", "Turn", "Size")


def nest_entry(sheet: NestedSheet) -> Json:
    """Return the `nest` entry."""
    left, bottom, right, top = sheet.stock
    # The parts are packed towards one end of the longer side.
    axis = int(top - bottom > right - left)
    from_low_end = max(part.box[2 + axis] for part in sheet.parts) - sheet.stock[axis]
    from_high_end = sheet.stock[2 + axis] - min(part.box[axis] for part in sheet.parts)
    area = sum(part.area for part in sheet.parts)
    return {
        "sheet": sheet.number,
        "sheet_count": sheet.sheet_count,
        "thickness_mm": number(sheet.thickness),
        "spacing_mm": number(sheet.spacing),
        "margin_mm": number(sheet.margin),
        "used_share": round(area / (right - left) / (top - bottom), 4),
        "used_length_mm": number(min(from_low_end, from_high_end)),
        "parts": [
            {
                "name": part.name,
                "input": str(part.path),
                "copy": part.copy,
                "position_mm": point(complex(sum(part.box[::2]), sum(part.box[1::2])) / 2),
                "box_mm": [number(edge) for edge in part.box],
                "turn_deg": number(part.degrees),
                "shift_mm": point(part.shift),
                "area_mm2": number(part.area),
            }
            for part in sheet.parts
        ],
    }


def nest_facts(nest: Json, units: str) -> list[str]:
    """Return what is said of a sheet as a whole, given its `nest` entry."""
    return [
        f"sheet {nest['sheet']} of {nest['sheet_count']}",
        f"{length_text(nest['thickness_mm'], units)} thick",
        counted(len(nest["parts"]), "part"),
        f"{nest['used_share']:.0%} of the sheet",
        f"{length_text(nest['used_length_mm'], units, 1)} of its length",
        f"spacing {length_text(nest['spacing_mm'], units)}",
        f"margin {length_text(nest['margin_mm'], units)}",
    ]


def part_rows(nest: Json, units: str) -> Iterator[tuple[str, ...]]:
    """Yield the cells under PART_HEADINGS for each part. The preview marks their numbers."""
    for index, part in enumerate(nest["parts"], 1):
        left, bottom, right, top = part["box_mm"]
        yield (
            f"{index} {part['name']}",
            str(part["copy"]),
            *(length_text(coordinate, units, 1) for coordinate in part["position_mm"]),
            f"{trimmed(part['turn_deg'], 1)} deg",
            size_text(round(right - left, 2), round(top - bottom, 2), units),
        )
