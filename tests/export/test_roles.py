"""Every role of a pass has its place in each output, so none is left out in silence."""

from typing import get_args

import pytest

from cam_round.export.dxf import _LAYERS
from cam_round.gcode.comments import HEADINGS
from cam_round.preview.layers import _PASSES
from cam_round.toolpath.model import Role


@pytest.mark.parametrize("table", [HEADINGS, _LAYERS, _PASSES], ids=["G-code", "DXF", "preview"])
def test_every_role_has_an_entry(table):
    assert set(table) == set(get_args(Role))
