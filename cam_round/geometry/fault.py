"""The error raised when a geometric invariant fails."""

from __future__ import annotations

from cam_round.errors import CamroundError, place


class GeometryError(CamroundError):
    """Raised when camround's geometry fails its own check, so that no wrong cut is written."""

    def __init__(self, problem: str, position: complex) -> None:
        message = (
            f"the geometry failed its own check at {place(position)}: {problem}. This is a fault "
            "in camround; please report it with the drawing. A slightly different radius may "
            "get past it."
        )
        super().__init__("geometry-check", message, position)
        self.args = (problem, position)
        self.problem, self.where = problem, position
