import math

import numpy as np
import pytest

from cam_round import Settings, SettingsError
from cam_round.job.options import kinds
from cam_round.job.options.job_options import JOB_OPTIONS
from cam_round.job.resolve import values_in_force

NUMBERS = [
    key
    for key, option in JOB_OPTIONS.items()
    if isinstance(option.kind, kinds.Quantity | kinds.Count) and not option.each
]


def test_derived_defaults():
    values = values_in_force(Settings(tool_radius=3, feed=900, depth=3))
    assert values["miter_limit"] == 6
    assert values["plunge_feed"] == pytest.approx(300)
    assert values["step_down"] == 3
    assert values["stepover"] == pytest.approx(2.4)
    assert values["tab_width"] == 6
    assert values["tab_height"] == pytest.approx(1)
    assert values_in_force(Settings(tool_radius=3, depth=18))["tab_height"] == 2


@pytest.mark.parametrize("name", NUMBERS)
@pytest.mark.parametrize("value", [math.nan, math.inf, -1, 10**400, "3", True])
def test_no_number_may_be_nonsense(name, value):
    if (name, value) == ("leave", -1):  # An allowance may be negative, within reason.
        value = -1e6
    with pytest.raises(SettingsError, match=f"--{name.replace('_', '-')} must be"):
        Settings(**{"tool_radius": 3, name: value})


def test_values_become_plain_and_hashable():
    loose = Settings(tool_radius=np.float32(3), layers=["a"], rest_tool_radii=np.array([1]))
    plain = Settings(tool_radius=3.0, layers=("a",), rest_tool_radii=(1.0,))
    assert repr(loose) == repr(plain)
    assert hash(loose) == hash(plain)


@pytest.mark.parametrize(
    "fields", [{"layers": "CUT"}, {"post": "heidenhain"}, {"clear": "no"}, {"depth": None}]
)
def test_wrong_types_are_refused(fields):
    with pytest.raises(SettingsError):
        Settings(tool_radius=3, **fields)


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        ("3mm", 3),
        (" 3 MM ", 3),
        ("0.125in", 3.175),
        ("3/8in", 9.525),
        ('1/8"', 3.175),
        ("1 1/4in", 31.75),
        ("1-1/4 inch", 31.75),
        (".5cm", 5),
        ("1e-3m", 1),
        ("-2.mm", -2),
    ],
)
def test_a_length_with_a_unit_is_exact(text, mm):
    assert kinds.LENGTH.parse(text) == mm


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "3,5", "1_0", "3ft", "3 4", "mm", "40%", "1.5/2"]
)
def test_what_is_not_a_length_is_refused(text):
    with pytest.raises(ValueError, match="is not a length"):
        kinds.LENGTH.parse(text)
