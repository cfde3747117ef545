"""No byte of a program changes unseen. After a change that is meant, run `make golden`."""

import re

import pytest

from tests.end_to_end.goldens import FOLDER, JOBS, POSTS, outputs


@pytest.mark.parametrize("job", JOBS)
def test_the_output_is_the_stored_one(job, tmp_path):
    files = outputs(job, tmp_path)
    stored = {p.name for p in FOLDER.iterdir() if re.sub(r"-T\d+", "", p.name) == job}
    assert set(files) == stored
    for name, data in files.items():
        # Line by line, so that a failure shows the first line that differs.
        assert data.split(b"\n") == (FOLDER / name).read_bytes().split(b"\n"), name


def test_every_post_has_a_stored_program(camround):
    offered = re.search(r"--post ([\w|]+)", camround("--help").out)[1]
    assert set(offered.split("|")) == set(POSTS)
