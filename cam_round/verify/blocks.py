"""Splitting a line of G-code into its words, and refusing those that the check does not know."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from cam_round.job.posts import WORK_OFFSETS, Post
from cam_round.verify.cycles import CYCLES, SYNCHRONISED_TAP, TAP_CYCLE
from cam_round.verify.moves import failure

MOTIONS = {"G0": 0, "G1": 1, "G2": 2, "G3": 3}
ENDS = ("M2", "M30")
_LENGTHS_AND_FEED = "XYZIJKRQF"
_OTHER_LETTERS = "STHPD"
_LARGEST = 1e9  # No machine's travel or feed comes near this.
_EVERYWHERE = (
    *MOTIONS,
    *WORK_OFFSETS,
    *("G4", "G17", "G20", "G21", "G40", "G49", "G80", "G90", "G91", "G94"),
    *("M0", "M1", "M3", "M5", "M7", "M8", "M9"),
)
_TAPPING_CODES = {
    None: (),
    "G84": (TAP_CYCLE,),
    "floating": (TAP_CYCLE,),
    "M29": ("M29", TAP_CYCLE),
    "G33.1": (SYNCHRONISED_TAP,),  # LinuxCNC's G84 does not follow the spindle.
}
# A control refuses a line that has two codes of one group.
_GROUPS = (
    {*MOTIONS, *CYCLES, SYNCHRONISED_TAP},
    {*WORK_OFFSETS},
    {"G4", "G28", "G53"},
    {"G20", "G21"},
    {"G40", "G41", "G42"},
    {"G43", "G49"},
    {"G61", "G64"},
    {"G90", "G91"},
    {"G98", "G99"},
    {"M0", "M1", *ENDS},
    {"M3", "M5"},
    {"M7", "M8", "M9"},
)

_WORD = re.compile(r"([A-Z])([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))")
_COMMENT = re.compile(r"\([^()]*\)|;.*")
_COMMAND_IN_A_COMMENT = re.compile(r"[(;]\s*(?:abort|py|pyrun),", re.IGNORECASE)  # in LinuxCNC

_NUMBER = r"-?[0-9]{1,9}(?:\.[0-9]*)?"
_INERT = re.compile(r"(?![A-Za-z]+,)[A-Za-z][A-Za-z0-9 .,_-]*")
# These are the only forms of line that the writer may produce. G43 stands with Z alone, since
# without a Z some controls move by the offset there and then.
_OWN_FORMS = re.compile(
    "|".join(
        [
            "N[0-9]+",
            "G[0-3](?: G43 H\\d+(?= Z))?(?: X#)?(?: Y#)?(?: Z#)?(?: I# J#)?(?: F#)?",
            r"G1 (?:G4[12] D[1-9]\d*|G40) X# Y#(?: F#)?",
            "G98 G8[1345] X# Y# Z# R#(?: Q#)? F#",
            r"M29 S[1-9]\d*|X# Y# Z# R#|G33\.1 Z# K#",
            r"G28 G91 Z0\.|G53 G0 Z0\.|T\d+ M6",
            r"S[1-9]\d* M3|M3 S[1-9]\d*|M5|M106 S255|M107|G4 [PS][1-9]\d*|M[1789]",
            r"%|O\d+|G2[01]|G64 P[\d.]+ Q0|M2|M30|(?: ?G(?:17|40|5[4-9]|80|90|91\.1|94))+",
        ]
    ).replace("#", _NUMBER)
)


class PlainMove(NamedTuple):
    """Most lines are one move and nothing else. Its numbers are in the program's units."""

    motion: str
    x: float | None
    y: float | None
    z: float | None
    i: float | None
    j: float | None
    feed: float | None


class GcodeBlock(NamedTuple):
    """This holds the words of any other line. A blank line has none."""

    codes: frozenset[str]  # such as G0 and M3, without leading zeros
    values: Mapping[str, float]  # by letter
    comment: str = ""  # in capitals, and only in a program that camround has just written


class Dialect:
    """A dialect is the G-code that one post's control takes.

    A program that `is_own` has just been written, and must also keep to the writer's exact forms.
    """

    def __init__(self, post: Post, is_own: bool) -> None:
        self._post, self._is_own = post, is_own
        written = " ".join([*post.modes, *post.spindle_on, *post.spindle_off]).split()
        self._codes = {
            *_EVERYWHERE,
            *{"G91.1", "G64", "M106", "M107"}.intersection(written),
            *["G61"] * ("G64" in written),
            *ENDS * bool(post.closing),
            # Without a changer, the machine may never have been homed.
            *("G28", "G43", "G53", "M6") * post.tool_changer,
            *(*set(CYCLES) - {TAP_CYCLE}, "G98", "G99") * post.drill_cycles,
            *_TAPPING_CODES[post.tapping],
            *("G41", "G42") * bool(post.wear_entry),
        }
        number = r"(-?[0-9]{1,9}\.[0-9]*)" if post.needs_point else f"({_NUMBER})"
        form = "(G[0-3])(?: X#)?(?: Y#)?(?: Z#)?(?: I# J#)?(?: F#)?"
        self._plain = re.compile(form.replace("#", number)).fullmatch

    def read(self, line: str) -> PlainMove | GcodeBlock:
        """Return the words of a line, or raise CheckError if it has one that is not known."""
        if found := self._plain(line):
            motion, x, y, z, i, j, feed = found.groups()
            return PlainMove(
                motion,
                float(x) if x else None,
                float(y) if y else None,
                float(z) if z else None,
                float(i) if i else None,
                float(j) if j else None,
                float(feed) if feed else None,
            )
        if self._is_own and not _OWN_FORMS.fullmatch(line):
            opens, closes = self._post.comment.split("{}")
            text = line.removeprefix(opens).removesuffix(closes)
            if line == opens + text + closes and _INERT.fullmatch(text):
                return GcodeBlock(frozenset(), {}, text.upper())
            raise failure(f"a line that it does not know, {line[:60]!a}")
        if _COMMAND_IN_A_COMMENT.search(line):
            raise failure("a comment that LinuxCNC runs as a command")
        code = re.sub("[ \t]", "", _COMMENT.sub("", line))
        if re.fullmatch("%|[Oo][0-9]+", code):
            return GcodeBlock(frozenset(), {})
        if "(" in code or ")" in code:
            raise failure("a comment whose brackets do not pair up")
        if not code.isascii() or _WORD.sub("", code.upper()):
            rest = _WORD.sub("", code.upper()) if code.isascii() else code
            raise failure(f"text that the check does not know, {rest[:20]!a}")
        return self._block(_WORD.findall(code.upper()))

    def _block(self, words: list[tuple[str, str]]) -> GcodeBlock:
        codes: set[str] = set()
        values: dict[str, float] = {}
        for letter, digits in words[bool(words) and words[0][0] == "N" :]:
            word, value = (letter + digits)[:20], float(digits)
            if (code := f"{letter}{value:.12g}") in self._codes:
                codes.add(code)
            elif letter not in _LENGTHS_AND_FEED + _OTHER_LETTERS:
                raise failure(f"a word that the check does not know for this post, {word}")
            elif letter in values:
                raise failure(f"two {letter} words on one line")
            elif abs(value) >= _LARGEST or (letter in "THD" and value % 1):
                raise failure(f"a number that no control takes, {word}")
            elif letter in "FSTHPDK" and value < 0:
                raise failure(f"a number that must not be negative, {word}")
            elif self._post.needs_point and letter in _LENGTHS_AND_FEED and _lacks_point(digits):
                raise failure(
                    f"a number without a decimal point, {word}, which this control may count in "
                    "its smallest steps,"
                )
            else:
                values[letter] = value
        for group in _GROUPS if len(codes) > 1 else ():
            if len(rivals := sorted(codes & group)) > 1:
                raise failure(f"both {rivals[0]} and {rivals[1]} on one line")
        if self._post.one_command_a_line and len(codes) > 1:
            raise failure("several commands on one line, of which this control obeys only one,")
        return GcodeBlock(frozenset(codes), values)


def _lacks_point(digits: str) -> bool:
    return "." not in digits and float(digits) != 0
