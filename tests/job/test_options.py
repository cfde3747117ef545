"""One declaration gives an option its flag, its parser, its check and its help."""

from dataclasses import dataclass, fields
from typing import Literal

import pytest

from cam_round import Settings, SettingsError
from cam_round.job.options.declaration import declare, options_of
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions
from cam_round.job.options.kinds import CHOICE, LENGTH
from cam_round.job.options.needs import NEEDS
from cam_round.job.options.tables import OF_A_TOOL, TABLE_READERS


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


def test_no_two_groups_declare_the_same_option():
    names = [field.name for group in JobOptions.__bases__ for field in fields(group)]
    assert sorted(names) == sorted(field.name for field in fields(Settings))


def test_needs_and_tools_name_only_options_that_exist():
    named = {key for need in NEEDS for key in (*need.keys, *need.switches)} | set(OF_A_TOOL)
    assert named - JOB_OPTIONS.keys() == set()


def test_every_field_that_is_no_option_is_a_table_with_a_reader():
    assert {field.name for field in fields(Settings)} - JOB_OPTIONS.keys() == set(TABLE_READERS)
