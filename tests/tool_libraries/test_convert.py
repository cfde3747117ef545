"""Libraries of Fusion and FreeCAD, converted to tables."""

import json
import tomllib
import zipfile

import pytest

from cam_round.errors import CamroundError
from cam_round.tool_libraries.convert import convert_library

OAK = {"name": "Hardwood", "n": 17999.7, "v_f": 100, "v_f_plunge": 20, "stepdown": 0.125}
OAK |= {"use-stepdown": True, "stepover": 0.1, "use-stepover": False}
STAINLESS = {"name": "Stainless steel", "n": 24000, "v_f": 20}


def fusion_tool(name="Quarter inch", shape="flat end mill", presets=(OAK,), **geometry):
    return {
        "description": name,
        "type": shape,
        "unit": "inches",
        "geometry": {"DC": 0.25, "NOF": 3, "LCF": 1, "LB": 1.5} | geometry,
        "post-process": {"number": 7},
        "start-values": {"presets": list(presets)},
    }


@pytest.fixture
def converted(tmp_path):
    def convert(*tools, material=None):
        with zipfile.ZipFile(tmp_path / "shop.tools", "w") as archive:
            archive.writestr("tools.json", json.dumps({"data": tools, "version": 36}))
        conversion = convert_library(tmp_path / "shop.tools", material)
        return tomllib.loads(conversion.text)["tools"], conversion

    return convert


def test_a_tool_in_inches_keeps_its_sizes_and_its_only_preset(converted):
    tools, conversion = converted(fusion_tool())
    assert tools["quarter-inch"] == {
        **{"kind": "endmill", "number": 7, "diameter": "6.35mm", "flutes": 3, "rpm": 18000},
        **{"flute-length": "25.4mm", "stick-out": "38.1mm", "step-down": "3.175mm"},
        **{"feed": "2540mm/min", "plunge-feed": "508mm/min"},
    }
    assert conversion.warnings == conversion.notes == ()


def test_a_chamfer_mill_has_twice_its_taper(converted):
    tools, _ = converted(fusion_tool("V", "chamfer mill", TA=30))
    assert (tools["v"]["kind"], tools["v"]["angle"]) == ("vbit", 60)


def test_each_tool_that_is_left_out_is_named(converted):
    others = fusion_tool("Ball", "ball end mill"), fusion_tool("Odd", DC="wide"), 5
    tools, conversion = converted(fusion_tool(), *others)
    assert list(tools) == ["quarter-inch"]
    names = [warning.message.split("'")[1] for warning in conversion.warnings]
    assert names == ["Ball", "Odd", "entry 4"]


def test_repeated_names_and_numbers_are_told_apart(converted):
    tools, conversion = converted(fusion_tool(), fusion_tool())
    numbers = {name: table.get("number") for name, table in tools.items()}
    assert numbers == {"quarter-inch": 7, "quarter-inch-2": None}
    assert [note.code for note in conversion.notes] == ["tool-numbers-repeat"]


@pytest.mark.parametrize(
    ("material", "rpm"), [("plywood", 18000), (None, None), ("steel", None), ("stainless", None)]
)
def test_the_material_chooses_a_preset_unless_it_is_implausible(converted, material, rpm):
    tools, conversion = converted(fusion_tool(presets=(STAINLESS, OAK)), material=material)
    assert tools["quarter-inch"].get("rpm") == rpm
    assert "the edge would run at 479 m/min" in conversion.warnings[0].message


def test_a_name_cannot_add_a_line(converted):
    tools, _ = converted(fusion_tool('a"]\n[tools.b]\nfeed = 9'))
    assert list(tools) == ["a-tools-b-feed-9"]


def test_a_freecad_library_finds_its_bits(tmp_path):
    for folder in ("Bit", "Library"):
        (tmp_path / folder).mkdir()
    sizes = {"Diameter": "12,5 mm", "CuttingEdgeAngle": "90,0 °", "TipDiameter": "1", "Flutes": "0"}
    bit = {"name": "Vee", "shape": "V-Bit.fcstd", "parameter": sizes}
    (tmp_path / "Bit/vee.fctb").write_text(json.dumps(bit))
    listed = [{"nr": 4, "path": "vee.fctb"}, {"nr": 5, "path": "lost.fctb"}]
    (tmp_path / "Library/all.fctl").write_text(json.dumps({"tools": listed}))
    conversion = convert_library(tmp_path / "Library/all.fctl")
    vee = {"kind": "vbit", "number": 4, "diameter": "12.5mm", "angle": 90, "tip-diameter": "1mm"}
    assert tomllib.loads(conversion.text)["tools"] == {"vee": vee}
    assert "'lost.fctb' is left out" in conversion.warnings[0].message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b'{"data": [\n', "is not valid JSON, at line 2"),
        (b"\xff\xfe\xfa", "is not valid JSON"),
        (b"PK\x03\x04 cut short", "is a damaged archive"),
        (b'{"tools": {"a": 1}}', "is not a tool library"),
        (b"[1]", "is not a tool library"),
        (b'{"data": []}', "has no tool to import"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "shop.tools").write_bytes(content)
    with pytest.raises(CamroundError, match=f"shop.tools {cause}"):
        convert_library(tmp_path / "shop.tools")
