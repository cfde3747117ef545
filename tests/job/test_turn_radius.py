"""The turn radius from the limits of the tool and the machine."""

import pytest

from cam_round.errors import SettingsError
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings

SIXTY = {"radial_depth": 0.5, "max_engagement": 60}


def turn_of(settings):
    return to_job(settings).steps[0].wall.turn


@pytest.mark.parametrize(
    ("options", "value", "source"),
    [
        ({}, 1, "default"),
        ({"radial_depth": 0.5}, 1, "default"),
        ({"turn_radius": 0}, 0, "turn-radius"),
        (SIXTY, 1.375, "max-engagement"),
        ({"radial_depth": 0.5, "max_engagement": 180}, 0.25, "max-engagement"),
        ({"max_accel": 500}, 0.2, "max-accel"),
        ({**SIXTY, "turn_radius": 0}, 1.375, "max-engagement"),
        ({**SIXTY, "turn_radius": 2, "max_accel": 500}, 2, "turn-radius"),
        ({**SIXTY, "turn_radius": 2, "max_accel": 500, "feed": 3000}, 5, "max-accel"),
    ],
)
def test_the_largest_bound_wins(options, value, source):
    assert turn_of(Settings(tool_radius=3, **options)) == (pytest.approx(value), source)


@pytest.mark.parametrize(("depth", "limit", "least"), [(0.5, 30, "33.6"), (1.5, 60, "60.1")])
def test_a_limit_that_a_straight_wall_reaches_names_the_least_that_works(depth, limit, least):
    with pytest.raises(SettingsError, match=f"least possible value is {least}"):
        turn_of(Settings(tool_radius=3, radial_depth=depth, max_engagement=limit))
    possible = Settings(tool_radius=3, radial_depth=depth, max_engagement=float(least))
    assert turn_of(possible).value > 100


def test_no_turn_radius_helps_a_full_width_cut():
    with pytest.raises(SettingsError, match="--radial-depth"):
        turn_of(Settings(tool_radius=3, radial_depth=6, max_engagement=170))
