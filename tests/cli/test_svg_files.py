"""The names of an SVG drawing's files, and the drawings that no output may replace."""

from pathlib import Path

import pytest

from tests.support.drawings import files_in

LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="30mm" viewBox="0 0 40 30">'
    '<rect x="5" y="5" width="30" height="20"/></svg>'
)


@pytest.fixture(autouse=True)
def logo(shop):
    Path("logo.svg").write_text(LOGO)


def test_the_program_takes_the_name_without_the_ending_and_is_no_orphan(camround):
    assert camround("logo.svg --tool-radius 1").status == 0
    assert Path("logo.nc").is_file()
    assert "orphan" not in camround(". --tool-radius 1 --check").err


@pytest.mark.parametrize("flag", ["--preview", "--report"])
def test_no_output_replaces_a_drawing(camround, flag):
    before = files_in()
    assert camround(f"part.dxf --tool-radius 1 {flag} logo.svg").status == 2
    assert files_in() == before


def test_a_preview_replaces_an_older_preview(camround):
    for _ in range(2):
        assert camround("part.dxf --tool-radius 1 --preview part.svg").status == 0
