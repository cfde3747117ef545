"""These limits say how much drawing is accepted, and what counts as the same place.

Lengths are millimetres.
"""

from __future__ import annotations

from cam_round.drawing.model import DrawingError

MAX_FILE_BYTES = 300_000_000  # a million LINEs as AutoCAD writes them take about 200 MB
MAX_SEGMENTS = 1_500_000
MAX_BLOCK_DEPTH = 100
MAX_COORDINATE = 1e9  # further out, doubles are more than 1e-7 mm apart
MAX_SPLINE_DEGREE = 25  # the most that any common CAD program writes

# Ends this close are one vertex, whatever --gap is. That covers a file saved with six decimals.
COINCIDENT = 2.3e-6

# Outlines this close over a stretch run along each other: six decimals of an inch.
SEAM = 4.1e-5

# However coarse --tolerance is, loops further apart than this are not copies of each other.
FINEST_FEATURE = 0.02

# An arc that rises less than this above its chord is a line.
LEAST_SAGITTA = 1e-9


def check_segment_count(count: int) -> None:
    """Raise DrawingError for a count of segments, entities or copies over the limit."""
    if count > MAX_SEGMENTS:
        raise too_many_segments()


def too_many_segments() -> DrawingError:
    """Return the error for a drawing that expands to too many segments."""
    return DrawingError(
        "too-many-segments",
        f"the drawing has more than the limit of {MAX_SEGMENTS:,} segments once its blocks and "
        "curves are expanded. Export only the outlines to be cut, or split the drawing.",
    )
