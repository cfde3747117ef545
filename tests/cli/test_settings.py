import dataclasses
import math

import numpy as np
import pytest

from cam_round import Settings, SettingsError
from cam_round.cli.config import quantities

NUMBERS = [f.name for f in dataclasses.fields(Settings) if f.type.startswith(("float", "int"))]


def test_derived_defaults():
    settings = Settings(tool_radius=3, feed=900, depth=3)
    assert settings.miter_limit_or_default == 6
    assert settings.plunge_feed_or_default == pytest.approx(300)
    assert settings.step_down_or_default == 3
    assert settings.stepover_or_default == pytest.approx(2.4)
    assert settings.tab_width_or_default == 6
    assert settings.tab_height_or_default == pytest.approx(1)
    assert Settings(tool_radius=3, depth=18).tab_height_or_default == 2


@pytest.mark.parametrize("name", NUMBERS)
@pytest.mark.parametrize("value", [math.nan, math.inf, -1, 10**400, "3", True])
def test_no_number_may_be_nonsense(name, value):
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
    assert quantities.LENGTH(text) == mm


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "3,5", "1_0", "3ft", "3 4", "mm", "40%", "1.5/2"]
)
def test_what_is_not_a_length_is_refused(text):
    with pytest.raises(ValueError, match="is not a length"):
        quantities.LENGTH(text)
