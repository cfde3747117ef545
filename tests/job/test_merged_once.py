import gc

from cam_round.job.options import merge
from cam_round.job.settings import Settings


def test_each_of_many_short_lived_settings_gets_its_own_cuts():
    kept = len(merge._MERGED)
    for radius in range(1, 30):  # A later one often takes the address of an earlier one.
        assert merge.merge_cuts(Settings(tool_radius=radius))[0].tool.radius == radius
    gc.collect()
    assert len(merge._MERGED) <= kept


def test_changing_the_returned_list_does_not_change_the_next_answer():
    settings = Settings(tool_radius=2)
    merge.merge_cuts(settings).clear()
    assert len(merge.merge_cuts(settings)) == 1
