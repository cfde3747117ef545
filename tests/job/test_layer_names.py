"""Layer names from public drawings, and names that must not be guessed at."""

import pytest

from cam_round.job.by_layer.names import LayerMeaning, is_not_to_cut, meaning_of

THROUGH = (None, True)
NAMES = {
    "TOP-CUT-OUTSIDE_18MM": ("outline", 18),
    "TOP-CUT-INSIDE_18MM": ("inside", 18),
    "TOP-POCKET-INSIDE_09MM": ("pocket", 9),
    "TOP-HOLE-6MM-DIAM_14MM": ("hole", 14, False, 6),
    "HOLE_6MM_DIAM_18MM_DEEP": ("hole", 18, False, 6),
    "hole dia 5 depth 7.5": ("hole", 7.5, False, 5),
    "POCKET_.375": ("pocket", 0.375),
    "Pocket 1/2in": ("pocket", 12.7),
    "pocket 2,5 mm": ("pocket", 2.5),
    "CUT_THRU": ("cut", *THROUGH),
    "CUT_HOLE": ("inside", *THROUGH),
    "CUT_18MM_PLY": ("cut", *THROUGH),
    "inside cuts": ("inside", *THROUGH),
    "outer": ("outline", *THROUGH),
    "DRILL": ("hole", *THROUGH),
    "4_ANYTOOL_CUTTHROUGH_OUTSI": ("outline", *THROUGH),
    "2_ANYTOOL_2MMCUTTHROUGH_SC": ("cut", *THROUGH),
    "1_ANYTOOL_1MMDEEP_LABELS": ("engrave", 1),
    "pocket z0p25": ("pocket", 0.25),
    "drill z0p5": ("hole", 0.5),
    "outline z0p75": ("outline", 0.75),
    "MILL: 1 Md: 2": ("engrave", 2),
    # Only one of the numbers is the depth.
    "POCKET 2 DEPTH 4": ("pocket", 4),
    "POCKET 2 DEPTH 4 WIDTH 6": ("pocket", 4),
    "SLOT_6MM_WIDE_3MM_DEEP": ("pocket", 3),
    "HOLE_5MM_DEPTH_10MM": ("hole", 10),
    "POCKET_4MM_DEPTH_6MM_TOOL": ("pocket", 4),
    "POCKET_3MM_6MM_ENDMILL": ("pocket", 3),
    "PLY_18MM_POCKET_6MM": ("pocket", 6),
    "CUT_MDF_18MM": ("cut", 18),
    "CUT_OUTSIDE_REV_2": ("outline", *THROUGH),
    "POCKET_LONG_6MM_DEEP": ("pocket", 6),
    **{
        f"POCKET_6MM{ending}": ("pocket", 6)
        for ending in ("_REV_2", "_R3", "_X2", "_2X", "_W10", "_SHELF", "_DEEP_2", ".001", "_T2")
    },
    # The depth is open.
    **{
        f"POCKET_{ending}": ("pocket",)
        for ending in (
            *("18MM_WIDE", "DEEP_18MM_WIDE", "WIDTH_18MM", "REV_2", "R3", "R_3", "X2", "QTY_4"),
            *("2_OFF", "V1_2", "TOOL_6MM", "6MM_TOOL_3MM", "20MMX30MM", "01", "2024", "2_LEFT"),
            *("PLY_18MM", "10MM_MAGNET"),
        )
    },
    "SHELF_2_POCKET": ("pocket",),
    "LABEL_10MM_HIGH": ("engrave",),
    "CUT_TABS_3MM": ("cut",),
    "POCKET": ("pocket",),
    "POCKET2": ("pocket",),
    "3_POCKET": ("pocket",),
    "HOLE_6MM": ("hole",),
    "CUT6MM": ("cut",),
    "POCKET_18MM_OSB": ("pocket",),
    "POCKET_6MM_12MM": ("pocket",),
    "POCKET_20X30": ("pocket",),
}


@pytest.mark.parametrize("name", NAMES)
def test_meanings(name):
    assert meaning_of(name) == LayerMeaning(*NAMES[name])
    assert not is_not_to_cut(name)


def test_a_bare_number_is_in_the_units_of_the_drawing():
    assert meaning_of("POCKET_.375", 25.4).depth == pytest.approx(9.525)
    assert meaning_of("POCKET_6MM", 25.4).depth == 6


@pytest.mark.parametrize(
    "name", ["0", "RACK_HOLDDOWN_18MM_OSB", "BOTTOM-POCKET-INSIDE_6MM", "Text", "Board", "Sheet1"]
)
def test_names_that_say_nothing_that_can_be_cut(name):
    assert (meaning_of(name), is_not_to_cut(name)) == (None, False)


@pytest.mark.parametrize(
    "name",
    [
        *("00_NOPRINT_TEXT", "DONOTCUT", "do not cut", "000_NOTES", "000_TEXT", "TitleBlock"),
        *("BOARD_18MM-NOMINAL", "BOARD_$TH-NOMINAL", "0_SHEET_SPRUCEPLY_2440X122"),
    ],
)
def test_names_that_are_not_to_be_cut(name):
    assert (meaning_of(name), is_not_to_cut(name)) == (None, True)


@pytest.mark.parametrize(("prefix", "kind"), [("MILL", "engrave"), ("DRILL", "hole")])
def test_a_dxf2gcode_depth_is_in_the_units_of_the_drawing(prefix, kind):
    assert meaning_of(f"{prefix}: 1 Md: -0.25", 25.4) == LayerMeaning(kind, 6.35)
