"""One declaration gives an option its flag, its parser, its check and its help."""

from dataclasses import dataclass
from typing import Literal

import pytest

from cam_round import SettingsError
from cam_round.job.options.declaration import declare, options_of
from cam_round.job.options.kinds import CHOICE, LENGTH


@dataclass
class Example:
    peck_depth: float = declare("Drilling", LENGTH.within(0.5, 20), "Each peck.", 2.0)
    cycle: Literal["plain", "canned"] | None = declare("Drilling", CHOICE, "How.", shown="by post")
    sizes: tuple[float, ...] = declare("Drilling", LENGTH, "Drills.", (), each="size")


PECK, CYCLE, SIZES = options_of(Example).values()


def test_the_help_follows_from_the_declaration():
    assert [(option.usage, option.default_text) for option in (PECK, CYCLE, SIZES)] == [
        ("--peck-depth LENGTH", "2 mm"),
        ("--cycle plain|canned", "by post"),
        ("--size LENGTH", ""),
    ]


def test_parsing_follows_from_the_declaration():
    assert PECK.parse(["1/8in"], "") == 3.175
    assert CYCLE.parse([" CANNED"], "") == "canned"
    assert SIZES.parse(["1mm", "1cm"], "") == (1, 10)
    assert PECK.parse(["none"], "") is None
    with pytest.raises(SettingsError, match="here: 'x' is not one of plain, canned"):
        CYCLE.parse(["x"], "here")


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        (PECK, 21, "--peck-depth must be at most 20 mm"),
        (PECK, None, "--peck-depth must be a number"),
        (CYCLE, "deep", "--cycle must be one of plain, canned"),
        (SIZES, [1, 0], "--size must be greater than 0"),
        (SIZES, 1, "--size takes a list"),
    ],
)
def test_the_check_follows_from_the_declaration(option, value, message):
    with pytest.raises(SettingsError, match=message):
        option.check(value)
