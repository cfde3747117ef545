"""A load that lasts only just long enough for the check to see it."""

import random

import shapely

from cam_round.geometry.path import loop_from_vertices
from tests.support.jobs import job_for, pocket
from tools.fuzz.stock import with_files
from tools.fuzz.wear import _outline


def test_a_finishing_lap_slows_for_a_short_bump():
    chance = random.Random(109)
    radius = chance.choice((1, 1.5, 3, 5))
    wall = loop_from_vertices(shapely.get_coordinates(_outline(chance, radius))[:-1].tolist())
    cut = {"depth": 3, "clear": True, "finish": 0.2, "relief": "dogbone", "conventional": True}
    job = job_for(pocket(wall), material="aluminium", machine="mill", post="fanuc", **cut)
    lap = with_files(job).toolpaths[-1].moves
    at_the_bump = [move for move in lap if move.segment.distance_to(11.617 + 8.893j) < 0.01]
    assert at_the_bump[0].feed < max(move.feed for move in lap if move.kind == "cut")
