from pathlib import Path

import pytest

from cam_round import SettingsError
from cam_round.cli.config.precedence import options_for
from tests.support.drawings import draw, files_in

SHOP = """\
# Größen
version = 1
tool-diameter = "1/4in"
depth = 2.5
skip_layer = ["Maße", "notes*"]
"""


def configure(text, name="camround.toml"):
    Path(name).write_text(text, encoding="utf-8")


def settings_of(parts, *names):
    return [tuple(part["settings"][name] for name in names) for part in parts]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_config_opens_however_it_was_saved(reported, encoding, newline):
    Path("camround.toml").write_bytes(SHOP.replace("\n", newline).encode(encoding))
    found = settings_of(reported("part.dxf"), "tool_radius", "depth", "skip_layers")
    assert found == [(3.175, 2.5, ["Maße", "notes*"])]


def test_it_is_found_upward_and_its_paths_are_its_own(camround, monkeypatch):
    configure('tool-radius = 3\noutput = "nc/"\npreview = "jobs.html"')
    draw("a/b/lid.dxf")
    with monkeypatch.context() as moved:
        moved.chdir("a/b")
        assert "../../camround.toml" in camround("lid.dxf").err
        assert camround("lid.dxf --no-config").status == 2
    assert {"nc/lid.nc", "jobs.html"} <= set(files_in())


def test_a_given_config_replaces_the_one_that_would_be_found(reported):
    configure("tool-radius = 3\ndepth = 2")
    configure("tool-radius = 2", "fine.toml")
    assert settings_of(reported("part.dxf --config fine.toml"), "tool_radius", "depth") == [(2, 1)]


def test_flags_beat_overrides_which_beat_the_top(reported):
    configure(
        'tool-radius = 3\ndepth = 1.5\nrpm = 1000\n[parts."lids/"]\ndepth = 2\nrpm = 2000\n'
        '[parts."deep*.dxf"]\ndepth = 3\ntool-diameter = 4'
    )
    for name in ("lids/DEEP.DXF", "lids/flat.dxf"):
        draw(name)
    found = settings_of(reported(". --rpm 9000"), "depth", "tool_radius", "rpm")
    assert found == [(3, 2, 9000), (2, 3, 9000), (1.5, 3, 9000)]


@pytest.mark.parametrize(
    ("glob", "matches"),
    [
        ("*.dxf", True),
        ("b", True),
        ("a/**/*.dxf", True),
        ("a/b/x[1].dxf", True),
        ("./a", True),
        ("a/*.dxf", False),
        ("b/*.dxf", False),
        ("y*", False),
    ],
)
def test_globs(reported, glob, matches):
    configure(f'tool-radius = 3\n[parts."{glob}"]\ndepth = 2')
    path = draw("a/b/x[1].dxf").absolute()
    assert settings_of(reported(f"'{path}'"), "depth") == [(2 if matches else 1,)]


def test_a_flag_cannot_change_what_the_configs_numbers_mean(reported):
    configure('units = "in"\ntool-radius = 0.125\nfeed = 20')
    names = ("tool_radius", "feed", "depth")
    assert settings_of(reported("part.dxf --units mm --depth 2"), *names) == [(3.175, 508, 2)]
    assert settings_of(reported("part.dxf --depth 0.1"), *names) == [(3.175, 508, 2.54)]


def test_a_bare_flag_is_refused_where_a_part_has_its_own_units(camround):
    configure('[parts."part.dxf"]\nunits = "in"')
    assert "ambiguous" in camround("part.dxf --tool-radius 3").err
    assert camround("part.dxf --tool-radius 3mm").status == 0


def test_flags_switch_off_what_the_config_switched_on(reported):
    plain = reported("part.dxf --tool-radius 3")
    configure(
        'tool-diameter = 4\nclear = true\nstepover = "30%"\nmiter = true\nmiter-limit = 5\n'
        'cut = "part"\ntabs = 3\ntab-width = 4\nrest-tool-radius = [1]\nlayer = "CUT"\n'
        'radial-depth = 0.5\nmax-engagement = 60\ncheck = true\nmax-leftover = 0\noutput = "nc/"'
    )
    undone = reported(
        "part.dxf --tool-radius 3 --no-clear --no-miter --cut pocket --rest-tool-radius none "
        "--layer '' --radial-depth none --no-check --max-leftover none -o ''"
    )
    assert undone == plain


def test_a_standing_stepover_waits_for_clear(reported):
    configure('tool-radius = 3\nstepover = "50%"')
    assert settings_of(reported("part.dxf"), "clear") == [(False,)]
    assert settings_of(reported("part.dxf --clear"), "stepover") == [(3,)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("step-dwon = 1", "unknown key 'step-dwon'. Did you mean 'step-down'?"),
        ('[parts."other.dxf"]\nfed = 1', "Did you mean 'feed'?"),
        ("[machine]\nfeed = 1", "above the first table"),
        ("[parts.part.dxf]\nfeed = 1", "quoted glob"),
        ('[[parts]]\nglob = "*"', "write each override as a table"),
        ('[parts."*"]\nreport = "r.json"', "holds for the whole call"),
        ("version = 2", "reads version 1"),
        ("depth = 3mm", "need quotes"),
        ("depth = 1,5", "with a point"),
        ("post = \u201cgrbl\u201d", "straight quotes"),
        ("depth = nan", "is not a length"),
        ("depth = -1", "minus sign"),
        ("depth = [1]", "takes a number or text"),
        ('clear = "no"', "true or false"),
        ("safe-z = 1\nsafe_z = 2", "given twice"),
        ("tabs = 4", "without --cut part"),
    ],
)
def test_a_bad_config_is_named_with_the_cause(camround, text, said):
    configure(text)
    result = camround("part.dxf --tool-radius 3")
    assert result.status == 2
    assert "camround.toml" in result.err
    assert said in result.err


def test_a_flag_that_no_layer_can_use_is_refused():
    flags = {"tool_radius": 3.0, "by_layer": True, "cut": "part"}
    with pytest.raises(SettingsError, match="--cut does nothing with --by-layer and these options"):
        options_for(Path("part.dxf"), flags, None)
