"""Turn Ctrl-C and the other stop signals into one exception, or hold them back for a moment."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STOP_SIGNALS = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
)


class Interrupted(KeyboardInterrupt):
    """This is raised for a signal that asks the process to stop, and carries its number."""

    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def interrupts_raised() -> Iterator[None]:
    """Raise Interrupted on any stop signal, so that files and workers are cleaned up."""

    def stop(number: int) -> None:
        raise Interrupted(number)

    with _handled_by(stop):
        yield


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Delay stop signals until the block ends. Use it for a short step that must be finished."""
    held: list[int] = []
    try:
        with _handled_by(held.append):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


@contextmanager
def _handled_by(handler: Callable[[int], None]) -> Iterator[None]:
    """Pass stop signals to a handler within the block. Ignored ones, as under nohup, stay so."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, lambda caught, _: handler(caught))
        for number in STOP_SIGNALS
        if in_main_thread and signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
