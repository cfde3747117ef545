"""Names, counts and measures as people read them, in the terminal and in previews."""

from __future__ import annotations

import re

from cam_round.units import MM_PER_UNIT

# Controls, line and direction marks, undecodable bytes, and what XML forbids.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_UNDECODED = range(0xDC80, 0xDD00)  # where Python keeps the bytes of a name that is not UTF-8


def printable(text: object) -> str:
    """Return the text with every character escaped that could act on a terminal or a parser."""
    return _UNSAFE.sub(_spelt_out, str(text))


def _spelt_out(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code & 0xFF:02x}" if code < 0x100 or code in _UNDECODED else f"\\u{code:04x}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 tab" or "2 tabs". The plural must take an s."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def trimmed(number: float, decimals: int) -> str:
    """Format a number with at most so many decimals, and without trailing zeros."""
    text = f"{round(number, decimals) + 0.0:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def length_text(mm: float, units: str = "mm", decimals: int = 3) -> str:
    """Format a length in the given units, with their name. Inches get one more decimal."""
    return f"{trimmed(mm / MM_PER_UNIT[units], decimals + (units == 'in'))} {units}"


def size_text(width: float, height: float, units: str = "mm") -> str:
    """Format a width and a height in the given units, such as "60 x 40 mm"."""
    across = length_text(width, units, 2).removesuffix(f" {units}")
    return f"{across} x {length_text(height, units, 2)}"


def area_text(mm2: float, unit: str = "mm2") -> str:
    """Format an area in square millimetres, as --max-leftover takes it. `unit` is only a label."""
    return f"{trimmed(mm2, 2 if mm2 >= 1 else 4)} {unit}"


def duration_text(seconds: float) -> str:
    """Format a time in its two largest units, such as "3 min 5 s"."""
    minutes, seconds = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
