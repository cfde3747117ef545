"""A part's picture carries this data to the HTML page, beside its SVG."""

from __future__ import annotations

from typing import NamedTuple

from cam_round.geometry.segment import Box


class StockNeeded(NamedTuple):
    """This is the stock that a program needs, in the program's coordinates."""

    box: Box  # round `swept`, and round the real stock if that is known
    thickness: float | None  # as given, or else as deep as the cuts that go through
    deepest: float  # that a tool's tip goes
    swept: Box  # round the drawing and all that the tools sweep in the stock


class Playback(NamedTuple):
    """This is a part's simulation, as plain data that a worker process can send back."""

    packed: str  # base64 of deflate: the JSON's length, the JSON, then the columns of moves
    stock: StockNeeded
    plan: str  # of the stock, as SVG markup
    sets_offset: bool  # the program selects a work offset
    files: list[int]  # for each step in cutting order, its file, from 0
    coolants: list[str]  # likewise
    pass_depths: list[float | None]  # likewise, the most that one pass or peck goes deeper
    uncut: list[tuple[str, bool]]  # the layers that are not cut, and whether each is drawn
    faulty_move: int | None = None  # of a program that has failed --verify
