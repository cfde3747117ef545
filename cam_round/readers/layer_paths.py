"""This module reads layers in order to show them, whether or not they could be cut."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cam_round.drawing.model import LayerPaths
from cam_round.drawing.units import Units
from cam_round.geometry.path import moved_path
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.source import Candidate, DrawingSource


def candidate_with(source: DrawingSource, names: Sequence[str]) -> Candidate:
    """Return the first candidate with curves or points on the named layers, or else the first."""
    # A selection of lines takes points and text as well as curves.
    candidates = list(source.candidates([Selection(tuple(names), takes="lines", optional=True)]))
    return next((candidate for candidate in candidates if not candidate.is_empty), candidates[0])


def read_layer_paths(
    source: DrawingSource,
    options: ReadOptions,
    units: Units,
    origin: complex,
    names: Sequence[str],
    tolerance: float,
) -> dict[str, LayerPaths]:
    """Return what is drawn on each named layer, measured from `origin`."""
    options = replace(options, tolerance=tolerance, layers_apart=True)
    raw = candidate_with(source, names).read(options, units)
    paths, points = raw.paths_by_layer(), raw.points_by_layer()
    return {
        name: LayerPaths(
            tuple(moved_path(drawn.path, -origin) for drawn in paths.get(name, ())),
            tuple(point - origin for point in points.get(name, ())),
        )
        for name in names
    }
