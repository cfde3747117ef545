"""Build the summary's rows about the stock, the clamps and a restart."""

from __future__ import annotations

from collections.abc import Iterator

from cam_round.cli.terminal.tables import Row
from cam_round.report.batch_table import share_text
from cam_round.report.entries import Json
from cam_round.text import length_text, size_text


def setup_rows(part: Json) -> Iterator[Row]:
    """Yield a row for each thing that the job says of its setup."""
    setup, settings = part["setup"], part["settings"]
    units = settings["units"]
    if setup["stock_box_mm"]:
        left, bottom, right, top = setup["stock_box_mm"]
        corner = f"({length_text(left, units)}, {length_text(bottom, units)})"
        yield Row(("Stock", f"{size_text(right - left, top - bottom, units)}, from {corner}"))
    if settings["side"] == "bottom":
        yield Row(("Side", "bottom: turn the stock over from left to right"))
    if setup["stock_top_z_mm"]:
        yield Row(("Z0", "on the table, under the stock"))
    if settings["breakthrough"]:
        yield Row(
            ("Through cuts", f"{length_text(settings['breakthrough'], units)} past the underside")
        )
    if setup["clamps"]:
        height = length_text(setup["safe_z_mm"], units)
        yield Row(("Clamps", f"{len(setup['clamps'])}; rapids cross {height} above the stock"))
    if share := share_text(part):
        yield Row(("This run", share))
