"""The order of the sites of one step."""

from cam_round.reach.areas import waste_areas
from cam_round.toolpath.order import Order, Phase, order_above_skin, order_of
from tests.support.jobs import box, pocket


def test_nested_parts_go_through_every_phase_before_the_parts_round_them():
    phases = [Phase.INSIDE, Phase.DETAILS, Phase.OUTLINES, Phase.FOLLOW_UP]
    expected = [Order(nesting, phase) for nesting in (2, 1, 0) for phase in phases]
    backward = expected[::-1]
    assert sorted(backward) == expected


def test_a_hole_is_cut_after_the_part_in_it_and_before_the_part_round_it():
    frame = pocket(box(90, 90), box(70, 70, 10, 10))
    washer = pocket(box(30, 30, 30, 30), box(10, 10, 40, 40))
    window, bore, outside = waste_areas([frame, washer])
    washer_free, frame_free = (Order(area.nesting, Phase.OUTLINES) for area in (window, outside))
    assert order_above_skin(window) < order_of(bore) < washer_free
    assert washer_free < order_above_skin(outside) < order_of(window) < frame_free
