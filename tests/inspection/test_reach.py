import pytest

from cam_round.geometry.path import circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Face
from cam_round.inspection.reach import reach_of

NOTCHED = [(0, 0), (60, 0), (60, 40), (32, 40), (32, 20), (28, 20), (28, 40), (0, 40)]


@pytest.mark.parametrize(
    ("faces", "outside", "expected"),
    [
        ([Face(loop_from_vertices(NOTCHED))], True, (4, 2)),
        ([Face(loop_from_vertices(NOTCHED))], False, (20, 6)),
        ([Face(circle(0j, 20)), Face(circle(45 + 0j, 20))], True, (5, 0)),
        ([Face(circle(0j, 20), (reversed_path(circle(3 + 0j, 10)),))], False, (7, 0)),
        ([Face(circle(0j, 20), (reversed_path(circle(0j, 3.175)),))], True, (6.35, 0)),
        ([Face(circle(0j, 20))], True, (25.4, 0)),
    ],
)
def test_the_largest_tool(faces, outside, expected):
    assert reach_of(faces, outside) == expected
