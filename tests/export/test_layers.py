"""The layers of a toolpath drawing tell kinds of pass apart, and operations too."""

import collections
import io

import ezdxf
import pytest

from tests.support.operations import made


@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("peck", {("DRILL", "POINT"): 3}),
        ("engrave", {("ENGRAVE", "LWPOLYLINE"): 2}),
        ("tbone", {("TOOLPATH", "LWPOLYLINE"): 1, ("RELIEF", "LWPOLYLINE"): 4}),
        ("finish", {("TOOLPATH_01_T1", "LWPOLYLINE"): 1, ("TOOLPATH_02_T1", "LWPOLYLINE"): 1}),
        (
            "whole",
            {
                ("CLEARING_01_T1_RECESS", "LWPOLYLINE"): 1,
                ("TOOLPATH_01_T1_RECESS", "LWPOLYLINE"): 1,
                ("ENGRAVE_02_T1_MSG_E_M3", "LWPOLYLINE"): 2,
                ("DRILL_03_T3_HOLES", "POINT"): 3,
                ("TOOLPATH_04_T1_OUTLINE", "LWPOLYLINE"): 1,
            },
        ),
    ],
)
def test_each_pass_is_on_its_layer(kind, expected, units):
    data = made(kind, units=units, file_format="dxf")[1].files[""]
    document = ezdxf.read(io.StringIO(data.decode("ascii")))
    passes = [x for x in document.modelspace() if x.dxf.layer not in ("POCKET", "LEFTOVER")]
    assert collections.Counter((x.dxf.layer, x.dxftype()) for x in passes) == expected
    assert all(layer in document.layers for layer, _ in expected)
    assert not document.audit().has_errors
