"""The skin that holds parts without tabs."""

from tools.fuzz.jobs import check_job


def test_enclosed_waste_is_cut_down_to_the_skin_before_the_lap_through_it():
    assert check_job("thresholds", 251)
