"""This module lists the units that a DXF header can state."""

from cam_round.units import MM_PER_UNIT

UNITS_BY_CODE = {  # $INSUNITS: a name, and millimetres in one
    1: ("in", MM_PER_UNIT["in"]),
    2: ("ft", 304.8),
    3: ("miles", 1609344.0),
    4: ("mm", MM_PER_UNIT["mm"]),
    5: ("cm", MM_PER_UNIT["cm"]),
    6: ("m", MM_PER_UNIT["m"]),
    7: ("km", 1e6),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yd", 914.4),
    11: ("angstroms", 1e-7),
    12: ("nm", 1e-6),
    13: ("microns", 1e-3),
    14: ("dm", 100.0),
    15: ("dam", 1e4),
    16: ("hm", 1e5),
    17: ("Gm", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.0856775814914e19),
    21: ("US survey feet", 304.8006096),
    22: ("US survey inches", 25.4000508),
    23: ("US survey yards", 914.4018288),
    24: ("US survey miles", 1609347.219),
}
