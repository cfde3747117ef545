"""These are the sizes of paper and sheet stock, in millimetres, with the longer side first."""

from __future__ import annotations

from cam_round.units import MM_PER_UNIT

_INCH = MM_PER_UNIT["in"]
_PAPERS = (
    *((297, 210), (420, 297), (594, 420), (841, 594), (1189, 841)),
    *(
        (length * _INCH, breadth * _INCH)
        for length, breadth in ((11, 8.5), (17, 11), (22, 17), (34, 22), (44, 34))
    ),
)
# What a border takes off the two sides: even margins, or a wider one for filing on either side.
_MARGINS = ((0, 0), (10, 10), (20, 20), (30, 20), (20, 30), (25, 10), (10, 25), (25.4, 25.4))
_SHEETS = (
    *((2440, 1220), (2500, 1250), (2400, 1200), (2500, 1220), (2440, 610), (1220, 1220)),
    *((3050, 1220), (3050, 1525), (3000, 1500), (2800, 2070), (2000, 1000), (1525, 1525)),
    *((1220, 610), (1200, 600), (1200, 900), (1000, 600), (900, 600), (600, 400), (600, 300)),
    *((length * _INCH, breadth * _INCH) for length, breadth in ((24, 12), (24, 18), (36, 24))),
)
_PAPER_SLACK = 0.6
_SHEET_SLACK = 2.1  # 8 ft is sold as 2440 mm


def is_paper(width: float, height: float) -> bool:
    """Return whether this is the size of a standard page, or of the usual border on one."""
    long, short = max(width, height), min(width, height)
    return any(
        max(abs(length - off_a - long), abs(breadth - off_b - short)) <= _PAPER_SLACK
        for length, breadth in _PAPERS
        for off_a, off_b in _MARGINS
    )


def is_sheet(width: float, height: float) -> bool:
    """Return whether sheet stock is commonly sold in this size."""
    long, short = max(width, height), min(width, height)
    return any(
        max(abs(length - long), abs(breadth - short)) <= _SHEET_SLACK for length, breadth in _SHEETS
    )
