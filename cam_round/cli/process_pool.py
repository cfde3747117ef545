"""Run parts in worker processes.

Each worker has one part at a time, so a worker that dies loses only that part. The standard
library's pools are not used, because one killed worker breaks or hangs them.
"""

from __future__ import annotations

import contextlib
import gc
import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, cast

from cam_round.cli.signals import STOP_SIGNALS, interrupts_held
from cam_round.cli.task import Task
from cam_round.cli.work import Outcome, failed_outcome, work_on
from cam_round.errors import CamroundError

# A forked worker starts with everything imported. macOS has fork, but its libraries crash in one.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_IMPORTED_BEFORE_FORK = (
    "cam_round.readers.reading",
    "cam_round.pipeline.planning",
    "cam_round.pipeline.writing",
)
_MAX_WORKERS_ON_WINDOWS = 60  # Windows cannot wait for more pipes at once.
_TICK_SECONDS = 0.25


class _Worker:
    def __init__(self) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.pipe, worker_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(worker_end, gc.get_threshold()))
        self.process.start()
        worker_end.close()
        self.task_index = -1

    def give(self, index: int, task: Task) -> None:
        self.task_index = index
        with contextlib.suppress(OSError):  # If the worker is dead, `receive` finds out.
            self.pipe.send(task)

    def receive(self) -> Outcome | None:
        """Return the outcome of the worker's task, or None if the worker has died."""
        with contextlib.suppress(EOFError, OSError):
            return cast(Outcome, self.pipe.recv())
        return None

    def stop(self) -> int:
        """End the process, and return its exit code."""
        self.process.kill()
        self.process.join()
        self.pipe.close()
        return int(self.process.exitcode)


def work_in_parallel(
    tasks: Sequence[Task], jobs: int, tick: Callable[[], None]
) -> Generator[tuple[int, Outcome]]:
    """Yield each task's index and outcome as it finishes.

    `tick` is called several times a second while waiting. Closing the generator ends every worker.
    """
    if START_METHOD == "fork":
        with contextlib.suppress(CamroundError):  # Each part will report the error.
            for name in _IMPORTED_BEFORE_FORK:
                importlib.import_module(name)
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WORKERS_ON_WINDOWS)
    waiting = deque(enumerate(tasks))
    busy: dict[object, _Worker] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                with interrupts_held():
                    worker = _Worker()
                    busy[worker.pipe] = worker
                worker.give(*waiting.popleft())
            tick()
            for pipe in wait([worker.pipe for worker in busy.values()], _TICK_SECONDS):
                worker = busy[pipe]
                index, outcome = worker.task_index, worker.receive()
                if outcome and waiting:
                    worker.give(*waiting.popleft())
                else:
                    status = worker.stop()
                    del busy[pipe]
                    outcome = outcome or failed_outcome(tasks[index], _worker_died(status))
                yield index, outcome
    finally:
        with interrupts_held():
            for worker in busy.values():
                worker.stop()


def _worker_died(status: int) -> CamroundError:
    how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    return CamroundError(
        "worker-died",
        f"the process working on this part {how}, perhaps for lack of memory. "
        "Run the part alone, or use fewer --jobs.",
    )


def _serve(pipe: Connection, collection_thresholds: tuple[int, int, int]) -> None:
    """Do the tasks that arrive on the pipe, and send back their outcomes, until it closes."""
    for number in STOP_SIGNALS:  # The terminal's signals are for the parent, which cleans up.
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    gc.freeze()
    gc.set_threshold(*collection_thresholds)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(work_on(pipe.recv()))


def _end_with_parent() -> None:
    """Exit when the parent does, since a parent that is killed cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
