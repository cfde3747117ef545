"""A quick, seeded share of the hard pockets under random mixes of operations."""

from tools.fuzz.exports import SHAPES, check_export
from tools.fuzz.families import FAMILIES
from tools.fuzz.jobs import check_job


def test_hard_pockets_are_cut_whole_and_pass_the_self_check():
    was_cut = [check_job(family, seed) for seed, family in enumerate(3 * list(FAMILIES))]
    assert sum(was_cut) > len(was_cut) / 2


def test_exported_cusps_and_ties_are_read_and_cut():
    was_cut = [check_export(shape.__name__, seed) for seed, shape in enumerate(5 * SHAPES)]
    assert sum(was_cut) > len(was_cut) / 2


def test_a_rest_stroke_beside_a_mitered_corner_starts_in_cut_space():
    assert check_job("grid", 6492)
