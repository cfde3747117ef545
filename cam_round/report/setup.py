"""The report's entry for the stock, the clamps and what each tool must reach."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cam_round.report.values import Json, number, point

if TYPE_CHECKING:
    from cam_round.result import PartResult


def setup_entry(result: PartResult, complete: bool) -> Json | None:
    """Return the `setup` entry. The tools' least lengths are measured only if `complete`."""
    if not (machine := result.machine):
        return None
    setup = result.setup
    return {
        "stock_box_mm": setup.stock and [number(edge) for edge in setup.stock],
        "stock_top_z_mm": number(machine.stock_top),
        "safe_z_mm": number(machine.safe_z),
        "sheet": setup.sheet,
        "clamps": [
            {"outline_mm": list(map(point, clamp.outline)), "height_mm": number(clamp.height)}
            for clamp in setup.clamps
        ],
        "tools": [
            {
                "number": tool.number,
                "least_flute_length_mm": lengths.flute_length,
                "least_stick_out_mm": lengths.stick_out,
            }
            for tool, lengths in (result.least_lengths if complete else {}).items()
        ],
    }
