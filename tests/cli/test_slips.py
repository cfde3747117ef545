"""Test that mistakes in a config file or on a Windows command line do not pass in silence."""

from pathlib import Path

import pytest

from cam_round.cli.config.reading import read_config
from tests.support.drawings import draw, files_in


def configure(text, encoding="utf-8"):
    Path("camround.toml").write_bytes(f"tool-radius = 3\n{text}".encode(encoding))


def codes(part):
    return [warning["code"] for warning in part["warnings"]]


@pytest.mark.parametrize("glob", ["prat.dxf", "part", "trays/part.dxf", "part.nc", "*.toolpath.*"])
def test_an_override_that_matches_no_drawing_fails_strict(camround, reported, glob):
    camround("part.dxf --tool-radius 3")
    camround("part.dxf --tool-radius 3 --format dxf")
    configure(f'[parts."{glob}"]\ndepth = 2')
    [part] = reported("part.dxf --strict", status=3)
    assert codes(part) == ["override-unmatched"]
    assert glob in part["warnings"][0]["message"]


def test_an_unmatched_override_is_told_once_with_a_suggestion(camround):
    draw("trays/front.dxf")
    configure('[parts."tray/front.dxf"]\ndepth = 2')
    result = camround(". -q --jobs 1")
    assert result.status == 0
    assert result.err.count("[override-unmatched]") == 1
    assert 'Did you mean "trays/front.dxf"?' in result.err


def test_an_override_for_a_part_outside_this_run_is_no_mistake(reported, monkeypatch):
    draw("trays/deep/FRONT.DXF")
    draw("lids/lid.dxf")
    configure('[parts."trays/"]\ndepth = 2\n[parts."front.dxf"]\ndepth = 3')
    monkeypatch.chdir("lids")
    assert codes(*reported("lid.dxf --strict")) == []


def test_an_override_may_match_an_input_outside_the_configs_folder(reported):
    Path("shop").mkdir()
    Path("shop/a.toml").write_text('tool-radius = 3\n[parts."part.dxf"]\ndepth = 2')
    assert codes(*reported("part.dxf --config shop/a.toml --strict")) == []


@pytest.mark.parametrize("name", ["front", "back", "top", "new", "rear"])
@pytest.mark.parametrize("form", ['[parts."trays\\{}.dxf"]\ndepth = 2', 'output = "trays\\{}.nc"'])
def test_a_backslash_read_as_an_escape_is_refused(camround, form, name):
    configure(form.format(name))
    result = camround("part.dxf")
    assert result.status == 2
    assert f'"trays\\{name}.' in result.err
    assert f'"trays/{name}.' in result.err
    assert set(files_in()) == {"camround.toml", "part.dxf"}


@pytest.mark.parametrize("key", [r"'trays\front.dxf'", r'"trays\\front.dxf"', r'"tr\u0061ys"'])
def test_a_backslash_that_toml_keeps_still_works(reported, key):
    draw("trays/front.dxf")
    configure(f"[parts.{key}]\ndepth = 2")
    assert reported("trays --strict")[0]["settings"]["depth"] == 2


@pytest.mark.parametrize(
    ("system", "encoding", "name"),
    [("UTF-8", "cp1252", "Größe"), ("cp1251", "cp1251", "крышка"), ("cp932", "cp932", "表")],
)
def test_a_windows_code_page_is_read(camround, reported, monkeypatch, system, encoding, name):
    monkeypatch.setattr("locale.getencoding", lambda: system)
    draw(f"{name}.dxf")
    configure(f'[parts."{name}.dxf"]\ndepth = 2', encoding)
    assert reported(f"{name}.dxf --strict")[0]["settings"]["depth"] == 2
    assert f'code page {encoding}, which gives "{name}.dxf"' in camround(f"{name}.dxf").err


@pytest.mark.parametrize(("comment", "encoding"), [("Größe", "cp1252"), ("工具、刃", "cp932")])
def test_the_code_page_of_a_comment_does_not_matter(camround, comment, encoding):
    configure(f"depth = 2  # {comment}", encoding)
    result = camround("part.dxf --strict")
    assert result.status == 0
    assert "code page" not in result.err


def test_a_name_that_the_code_page_cannot_spell_is_refused(camround, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
    configure('output = "、/"', "cp932")
    result = camround("part.dxf")
    assert result.status == 2
    assert "Save the file as UTF-8" in result.err


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("job [2]/*.dxf", ["a.dxf", "b.DXF", "x[1].dxf"]),
        ("job [2]/*", ["a.dxf", "b.DXF", "c.dxf", "x[1].dxf"]),
        ("job [2]/x[1].dxf", ["x[1].dxf"]),
        ("job*/?.dxf", ["a.dxf", "b.DXF"]),
        ("job*/[b-z].dxf", ["b.DXF"]),
        ("**/c.dxf", ["c.dxf"]),
    ],
)
def test_wildcards_are_expanded(reported, pattern, expected):
    for name in ("a.dxf", "b.DXF", "x[1].dxf", "sub/c.dxf", ".hidden.dxf", "a.nc"):
        draw(f"job [2]/{name}")
    parts = reported(f"'{pattern}' --tool-radius 3 --jobs 1 -o out/")
    assert [Path(part["input"]).name for part in parts] == expected


def test_a_wildcard_that_matches_nothing_fails(camround):
    result = camround("part.dxf 'lid*.dxf' --tool-radius 3 --jobs 1")
    assert result.status == 1
    assert "no file matches lid*.dxf" in result.err


@pytest.mark.parametrize(
    ("arguments", "advised"),
    [
        ("part.dxf", True),
        (".", True),
        ("part.dxf --post generic", False),
        (". --post grbl", False),
        ("part.dxf --format dxf", False),
    ],
)
def test_a_post_is_recommended_until_one_is_chosen(camround, arguments, advised):
    result = camround(f"{arguments} --tool-radius 3 --strict")
    assert result.status == 0
    assert ("Name your control with --post" in result.err) == advised


def test_an_override_matches_a_name_that_an_ascii_locale_left_undecoded():
    configure('[parts."tür.dxf"]\ndepth = 2')
    name = "TÜR.dxf".encode().decode("ascii", "surrogateescape")
    assert read_config(Path("camround.toml")).globs_for(Path(name)) == ["tür.dxf"]
