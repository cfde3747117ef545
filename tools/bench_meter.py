"""Run a command within limits, and print its seconds, peak megabytes and exit status.

A child's peak memory starts at its parent's, so this parent is a process of its own and small.
"""

from __future__ import annotations

import os
import resource
import signal
import subprocess
import sys
import time


def main() -> None:
    seconds, gigabytes, *command = sys.argv[1:]
    if sys.platform == "linux" and int(gigabytes):
        resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes) << 30,) * 2)
    started = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child.pid, signal.SIGKILL))
    signal.alarm(int(seconds))
    _, status, usage = os.wait4(child.pid, 0)
    signal.alarm(0)
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    print(time.perf_counter() - started, megabytes, os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    main()
