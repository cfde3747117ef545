"""Refusals and warnings. Each has a stable code, a message and, where it has one, a place."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_ORIGIN = ContextVar("origin", default=0j)


class CamroundError(Exception):
    """Raised when a part cannot be done. The message names the cause, the place and the remedy."""

    def __init__(self, code: str, message: str, position: complex | None = None) -> None:
        super().__init__(code, message, position)
        self.code = code
        self.message = message
        self.position = position

    def __str__(self) -> str:
        return self.message


class SettingsError(CamroundError):
    """Raised when the settings make no sense, whatever the drawing."""


def bad_setting(message: str) -> SettingsError:
    """Return the usual error for an option whose value is refused."""
    return SettingsError("bad-setting", message)


@dataclass(frozen=True)
class Notice:
    """A notice is a warning or a note: the part is done, but someone should look."""

    code: str
    message: str
    position: complex | None = None


@contextmanager
def measured_from(origin: complex) -> Iterator[None]:
    """Make `place` add `origin` to every point that it is given within the block."""
    token = _ORIGIN.set(origin)
    try:
        yield
    finally:
        _ORIGIN.reset(token)


def place(point: complex) -> str:
    """Format a point for a message, in the drawing's own coordinates so that CAD can find it."""
    point += _ORIGIN.get()
    return f"({round(point.real, 3) + 0.0:.3f}, {round(point.imag, 3) + 0.0:.3f}) mm"
