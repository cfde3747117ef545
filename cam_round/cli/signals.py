"""Ctrl-C and its kin: turning them into one exception, and making them wait."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STOP_SIGNALS = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
)


class Interrupted(KeyboardInterrupt):
    """A request to stop, with the number of its signal."""

    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def interrupts_raised() -> Iterator[None]:
    """Any request to stop unwinds the stack, so that files and workers are cleaned up."""

    def stop(number: int) -> None:
        raise Interrupted(number)

    with _handled_by(stop):
        yield


@contextmanager
def interrupts_held() -> Iterator[None]:
    """For a short step that must not be left half done."""
    held: list[int] = []
    try:
        with _handled_by(held.append):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


@contextmanager
def _handled_by(handler: Callable[[int], None]) -> Iterator[None]:
    in_main_thread = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, lambda caught, _: handler(caught))
        for number in STOP_SIGNALS
        if in_main_thread and signal.getsignal(number) != signal.SIG_IGN  # as under nohup
    }
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
