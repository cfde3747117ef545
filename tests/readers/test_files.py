"""Whatever form the file takes, it is read alike or refused by name."""

import codecs
import math
import os
import subprocess
import sys

import pytest

from cam_round.readers import files
from tests.support.sheets import Sheet, area, bare_file, box, codes, read, refusal, sides

AREA = 60.5 * 40 - math.pi * 25


def plate(folder, version="R2010", layer="0"):
    sheet = Sheet(folder, version)
    sheet.lines(sides(box(0, 0, 60.5, 40)), layer=layer)
    sheet.space.add_circle((20, 20), 5, {"layer": layer})
    return sheet


def rewritten(folder, change):
    path = plate(folder).save()
    path.write_bytes(change(path.read_bytes()))
    return path


@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_every_version_as_text_and_binary(tmp_path, version, form):
    path = tmp_path / "PART.DXF"
    plate(tmp_path, version).doc.saveas(path, fmt=form)
    assert area(read(path)) == pytest.approx(AREA)


HARMLESS = {
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "cr": lambda data: data.replace(b"\n", b"\r"),
    "crlf twice": lambda data: data.replace(b"\n", b"\r\r\n"),
    "mixed endings": lambda data: data.replace(b"\n", b"\r\n", 999),
    "utf-8 mark": lambda data: codecs.BOM_UTF8 + data,
    "utf-16": lambda data: data.decode().encode("utf-16"),
    "utf-16 with no mark": lambda data: data.decode().encode("utf-16-be"),
    "utf-32": lambda data: data.decode().encode("utf-32"),
    "trailing spaces": lambda data: data.replace(b"\n", b" \t\n"),
    "blank lines first": lambda data: b"\n\n\n" + data,
    "blank line within": lambda data: data.replace(b"  0\nCIRCLE", b"\n  0\nCIRCLE"),
    "comment first": lambda data: b"999\nfrom a script\n" + data,
    "junk after the end": lambda data: data.rstrip() + b"\x1a\0\0junk",
    "lower case": bytes.lower,
    "bad handles": lambda data: data.replace(b"LINE\n  5\n", b"LINE\n  5\nzz"),
    "integers as floats": lambda data: data.replace(b"$INSUNITS\n 70\n4", b"$INSUNITS\n 70\n4.0"),
}


@pytest.mark.parametrize("change", HARMLESS)
def test_harmless_changes(tmp_path, change):
    drawing = read(rewritten(tmp_path, HARMLESS[change]))
    assert area(drawing) == pytest.approx(AREA)
    assert codes(drawing) == []


MENDABLE = {
    "decimal commas": lambda data: data.replace(b"60.5", b"60,5"),
    "junk after a number": lambda data: data.replace(b"60.5", b"60.5mm"),
    "no EOF": lambda data: data.replace(b"  0\nEOF\n", b""),
    "no last ENDSEC": lambda data: data.replace(b"  0\nENDSEC\n  0\nEOF", b"  0\nEOF"),
    "no section start": lambda data: data.replace(b"  0\nSECTION\n  2\nENTITIES\n", b""),
    "broken text": lambda data: data.replace(
        b"  0\nCIRCLE", b"0\nTEXT\n8\nNOTES\n1\none\ntwo\n0\nCIRCLE"
    ),
}


@pytest.mark.parametrize("change", MENDABLE)
def test_mendable_damage_is_read_with_a_warning(tmp_path, change):
    drawing = read(rewritten(tmp_path, MENDABLE[change]))
    assert area(drawing) == pytest.approx(AREA)
    assert codes(drawing) == ["file-mended"]


def test_coordinates_out_of_order(tmp_path):
    pairs = sides(box(0, 0, 30, 20))
    lines = " ".join(f"0 LINE 10 {a[0]} 11 {b[0]} 20 {a[1]} 21 {b[1]}" for a, b in pairs)
    assert area(read(bare_file(tmp_path, lines))) == 600


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Fräsen"),
        ("cp1251", "Контур"),
        ("cp932", "彫刻表"),
        ("gbk", "图"),
        ("cp1252", "Ω"),
    ],
)
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_layer_names_in_any_code_page(tmp_path, encoding, name, form):
    sheet = plate(tmp_path, "R2000", name)
    sheet.doc.encoding = encoding
    sheet.doc.saveas(sheet.path, fmt=form)
    assert area(read(sheet.path, layers=(name,))) == pytest.approx(AREA)


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_file_cut_short_never_gives_part_of_the_drawing(tmp_path, form):
    sheet = plate(tmp_path)
    sheet.doc.saveas(sheet.path, fmt=form)
    data = sheet.path.read_bytes()
    entities = data.index(b"ENTITIES")
    for size in [*range(100, len(data) - 40, 997), *range(entities, data.index(b"CIRCLE") + 70, 7)]:
        sheet.path.write_bytes(data[:size])
        refusal(sheet.path, "truncated-file")


def test_a_lost_line_is_refused_with_its_place(tmp_path):
    path = bare_file(tmp_path, "0 CIRCLE 10 0.5 20 0.5 40 9.5 0 CIRCLE 10 20 0.5 40 1.5")
    assert "line 17" in refusal(path, "damaged-file").message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"AC1032\0\0\0\0\0\x01", "DWG"),
        (b"%PDF-1.7\n", "PDF"),
        (b'<?xml version="1.0"?>\n<!-- a -->\n<svg xmlns="x"/>', "SVG"),
        (b"<svg/>", "SVG"),
        (b"<!DOCTYPE html><html><svg/></html>", "web page"),
        (b"version https://git-lfs", "LFS"),
        (b"G0 X0 Y0\n", "not a DXF"),
        (b"1\n2\n3\n", "not a DXF"),
        (bytes(range(256)), "not a DXF"),
    ],
)
def test_other_formats_are_named(tmp_path, content, words):
    path = tmp_path / "part.dxf"
    path.write_bytes(content)
    assert words in refusal(path, "not-dxf").message


def test_missing_empty_and_folder(tmp_path):
    refusal(tmp_path / "part.dxf", "missing-file")
    refusal(tmp_path, "unreadable-file")
    (tmp_path / "part.dxf").write_text(" \n")
    refusal(tmp_path / "part.dxf", "empty-file")


def test_an_empty_drawing(sheet):
    sheet.refusal("no-closed-loop")


def test_a_toolpath_is_not_a_drawing(tmp_path):
    refusal(rewritten(tmp_path, lambda data: b"999\ncamround toolpath\n" + data), "toolpath-input")


def test_file_size_limit(tmp_path):
    path = plate(tmp_path).save()
    os.truncate(path, files.MAX_FILE_BYTES + 1)
    refusal(path, "file-too-large")


@pytest.mark.parametrize("number", ["nan", "inf", "-1e999", "1.#INF", "-1.#IND00"])
def test_numbers_that_are_not_finite(tmp_path, number):
    path = bare_file(tmp_path, f"0 CIRCLE 10 0 20 0 40 9 0 CIRCLE 8 bad 10 {number} 20 0 40 1")
    assert "'bad'" in refusal(path, "not-finite").message
    assert area(read(path, skip_layers=("bad",))) == pytest.approx(81 * math.pi)


@pytest.mark.parametrize(
    "entity",
    [
        "0 CIRCLE 10 0 20 0",
        "0 CIRCLE 10 x 20 0 40 1",
        "0 CIRCLE 10 1,000.5 20 0 40 1",
        "0 CIRCLE 10 0 20 0 40 1 10 5 20 5 40 1",
        "0 LWPOLYLINE 70 1 10 0 20 0 10 5 10 5 20 5",
        "0 SPLINE 71 3 40 0 40 1 10 0 20 0 10 1 20 1 10 2 20 0 10 3 20 1",
    ],
)
def test_a_damaged_entity_is_never_dropped(tmp_path, entity):
    refusal(bare_file(tmp_path, f"0 CIRCLE 10 0 20 0 40 9 {entity}"), "damaged-entity")


def test_coordinates_too_far_out(tmp_path):
    refusal(bare_file(tmp_path, "0 CIRCLE 10 1e20 20 0 40 9"), "out-of-range")


@pytest.mark.parametrize("settings", [b"no section", b"\xff\xfe[\0"])
def test_broken_ezdxf_settings_and_font_cache(tmp_path, settings):
    plate(tmp_path, layer="Fräsen").save()  # Decoding this name loads ezdxf.
    (tmp_path / "ezdxf.ini").write_bytes(settings)
    script = (
        "import cam_round as c;"
        "print(len(c.make_toolpath('part.dxf', c.Settings(tool_radius=1)).report['pockets']))"
    )
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "part.dxf")}
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("1\n", "")
