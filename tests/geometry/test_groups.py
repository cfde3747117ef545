"""Connected groups and nesting depth."""

from cam_round.geometry.groups import group_labels, nesting_depth


def test_each_item_is_labelled_with_the_least_of_its_group():
    assert group_labels(7, [(5, 6), (4, 2), (6, 4), (3, 3), (1, 0)]) == [0, 0, 2, 3, 2, 2, 2]


def test_depth_counts_the_items_round_one():
    assert [nesting_depth([2, 0, None, 2], item) for item in range(4)] == [1, 2, 0, 1]


def test_a_cycle_ends_the_count():
    assert nesting_depth([1, 0], 0) == 2
