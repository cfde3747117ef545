"""What each operation must make, and what the whole job must make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cam_round.carving.surface import CarvedSurface, Cone
from cam_round.drawing.model import Features, Hole
from cam_round.errors import Notice
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.path import Path
from cam_round.geometry.region import Face, Region
from cam_round.geometry.segment import Box
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Engrave,
    FaceTop,
    Milling,
    MillingStep,
    Operation,
)
from cam_round.job.setup import Hollow
from cam_round.reach.areas import Area, areas_of, finished_walls
from cam_round.reach.centre_region import Reach, reach
from cam_round.reach.near_fits import with_near_fits
from cam_round.target.places import Opening, Places


@dataclass(frozen=True, eq=False)
class MilledTarget:
    """The walls and floors that a pocket or a profile must make."""

    operation: Milling
    faces: tuple[Face, ...]  # As they are drawn, so that the check covers arc fitting too.
    tolerance: float

    @cached_property
    def fitted(self) -> tuple[Face, ...]:
        """The faces with arcs in place of runs of short lines."""
        return fit_faces(self.faces, self.tolerance * DRAWING_SHARE)

    @cached_property
    def areas(self) -> list[Area]:
        """Each pocket, or each connected stretch of the waste round and inside parts."""
        return areas_of(self.operation.steps[0], self.fitted) if self.faces else []

    @cached_property
    def reaches(self) -> Mapping[MillingStep, list[Reach]]:
        """Where each step's tool can go in each area, within its turn radius."""
        return {
            step: [reach(area.region, step.clearance, step.turn_radius) for area in self.areas]
            for step in self.operation.steps
        }

    @cached_property
    def last_reaches(self) -> list[Reach]:
        """Where the last tool can go, with the near fits that `--tight-spots slow` asks for."""
        last = self.operation.steps[-1]
        if not last.wall.cuts_tight_spots:
            return self.reaches[last]
        return [
            with_near_fits(area, reached, last.clearance, self.tolerance)
            for area, reached in zip(self.areas, self.reaches[last], strict=True)
        ]

    @cached_property
    def walls(self) -> Region:
        """The finished surface, after `--leave`, with the waste on its left."""
        return finished_walls(self.fitted, self.operation.steps[-1])

    def centre_region(self, step: MillingStep) -> Region:
        """Return where a step's tool can go, in all areas together."""
        return tuple(loop for reached in self.reaches[step] for loop in reached.rounded)

    def is_cleared(self, area: Area) -> bool:
        """Return whether no stock may stay on an area's floor."""
        operation = self.operation
        clears_slugs = operation.through and operation.slugs == "clear"
        return not area.outlines and (operation.clear or clears_slugs)

    def floors(self, step: MillingStep) -> list[Region]:
        """Return where a step's tool can go in each area whose floor is cleared."""
        pairs = zip(self.areas, self.reaches[step], strict=True)
        return [reached.rounded for area, reached in pairs if self.is_cleared(area)]


@dataclass(frozen=True, eq=False)
class DrilledTarget:
    """The holes that a drill must make."""

    operation: Drill
    holes: tuple[Hole, ...]


@dataclass(frozen=True, eq=False)
class EngravedTarget:
    """The lines that the tool's centre must follow."""

    operation: Engrave
    paths: tuple[Path, ...]


@dataclass(frozen=True, eq=False)
class CarvedTarget:
    """The sloping walls and flat floors that a V-bit must leave."""

    operation: Carve
    surface: CarvedSurface
    tolerance: float


@dataclass(frozen=True, eq=False)
class ChamferedTarget:
    """The edges to break depend on the whole job, so `target/edges.py` finds them."""

    operation: Chamfer


@dataclass(frozen=True, eq=False)
class FacedTarget:
    """The rectangle in which no stock may stay above Z0."""

    operation: FaceTop
    box: Box


OperationTarget = (
    MilledTarget | DrilledTarget | EngravedTarget | CarvedTarget | ChamferedTarget | FacedTarget
)


def surface_of(carve: Carve, faces: Sequence[Face]) -> CarvedSurface:
    """Return the surface that a carving makes of some faces."""
    tool = carve.steps[0].tool
    cone = Cone(tool.rise, tool.tip_radius)
    return CarvedSurface(tuple(faces), cone, carve.depth, carve.outline_depth)


@dataclass(frozen=True, eq=False)
class Target:
    """All that must result from a job. The planner may read it, but never changes it."""

    of: Mapping[Operation, OperationTarget]  # in the order written
    features: Mapping[Operation, Features]  # what of the drawing each operation takes
    tolerance: float
    thickness: float | None
    warnings: tuple[Notice, ...]  # of what is drawn on a layer that is cut, and is left out
    hollows: tuple[Hollow, ...] = ()

    @cached_property
    def milled(self) -> list[MilledTarget]:
        """The targets of the pockets and profiles that have a face to cut."""
        return [own for own in self.of.values() if isinstance(own, MilledTarget) and own.faces]

    def find_reaches(self) -> None:
        """Work out where every tool can go now, so that the planner need not do it again."""
        for own in self.milled:
            _ = own.last_reaches

    @cached_property
    def places(self) -> Places:
        """Where each operation removes stock, and to what depth."""
        return Places(self.features, self.tolerance)

    @cached_property
    def openings(self) -> Mapping[Operation, Opening]:
        """The operations whose pockets adjoin a place that is cut as deep or deeper."""
        pockets = (own.operation for own in self.milled if not own.operation.cuts_out)
        found = {pocket: self.places.opening(pocket) for pocket in pockets if len(self.of) > 1}
        return {pocket: opening for pocket, opening in found.items() if opening}
