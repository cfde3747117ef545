"""Tabs that stand under the floor of a deeper cut, near tabs of full height."""

import pytest
import shapely

from tests.end_to_end.test_whole_parts import make


@pytest.mark.parametrize("corner", [9, 10, 10.7, 11])
def test_a_low_tab_is_found_between_two_tabs_on_a_round_end(corner):
    part = shapely.box(corner, corner, 22.877 - corner, 26.933 - corner).buffer(corner, 64)
    layers = {"PART": [part], "NOTCH": [shapely.box(12, 7, 24.877, 19.933)]}
    fine = {"tool-diameter": 3, "tool-number": 2}
    notch = {"layer": "NOTCH", "clear": True, "depth": 2.76, **fine}
    outline = {"layer": "PART", "cut": "part", "tabs": 4, "rest-tool-diameter": 3}
    result = make(layers, notch, outline | {"tool-diameter": 8}, thickness=4)[0]
    assert result.report["simulation"]["loose_pieces"] == []
    assert any("only 1.24 mm high" in warning.message for warning in result.warnings)
