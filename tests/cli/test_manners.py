"""Test what only a real process shows: signals, pipes, terminals, locales and limits."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.drawings import draw, files_in

pty = pytest.importorskip("pty")
resource = pytest.importorskip("resource")

COMMAND = [sys.executable, "-m", "cam_round", "--tool-radius", "3"]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
COLOUR = re.compile(r"\x1b\[[\d;]*m")
CONTROL = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")


def on_terminal(*arguments, **variables):
    ours, theirs = pty.openpty()
    inherited = {
        name: value
        for name, value in os.environ.items()
        if "COLOR" not in name and "TTY_" not in name
    }
    environment = {**inherited, "TERM": "xterm", "COLUMNS": "100", **variables}
    with subprocess.Popen([*COMMAND, *arguments], stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0, shown
    return shown.decode()


def test_a_terminal_gets_colour_a_bar_and_names_as_typed():
    name = "[red]x [b] :smile:.dxf"
    draw(name)
    shown = on_terminal(name)
    assert COLOUR.search(shown)
    assert "self-check" in shown
    assert name in shown


def test_a_narrow_plain_ascii_terminal():
    draw("Größe.dxf")
    shown = on_terminal(".", COLUMNS="40", NO_COLOR="1", **ASCII_LOCALE)
    assert shown.isascii()
    assert not COLOUR.search(shown)
    assert "2/2 parts" in shown
    assert max(map(len, CONTROL.sub("", shown).splitlines())) <= 40
    assert Path("Größe.nc").exists()


def test_a_closed_output_pipe_is_one_message():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "part.dxf", "-o", "-"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 1
    assert re.fullmatch(rb"error: .*the pipe was closed.*\n", done.stderr)


def test_a_closed_message_pipe_does_not_stop_the_work():
    draw("second.dxf")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "."], stderr=writer)
    os.close(writer)
    assert done.returncode == 0
    assert {"part.nc", "second.nc"} <= set(files_in())


def test_a_write_that_runs_out_of_room_leaves_the_old_file():
    Path("part.nc").write_text("old")
    before = files_in()
    done = subprocess.run(
        [*COMMAND, "part.dxf"],
        capture_output=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 1
    assert b"cannot write part.nc" in done.stderr
    assert files_in() == before


@pytest.mark.parametrize(
    ("send", "number", "status"),
    [
        (os.killpg, signal.SIGINT, 130),
        (os.kill, signal.SIGTERM, 143),
        (os.kill, signal.SIGKILL, -signal.SIGKILL),
    ],
)
def test_stopping_a_batch_leaves_no_worker_and_no_partial_file(send, number, status):
    for index in range(100):
        draw(f"parts/{index}.dxf")
    with subprocess.Popen(
        [*COMMAND, "parts", "--clear", "-o", "out", "--jobs", "2"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"[1/100]" in process.stderr.readline()
        send(process.pid, number)
        # The pipe closes only when every worker, each of which holds it too, has ended.
        _, said = process.communicate(timeout=60)
    assert process.returncode == status
    assert b"Traceback" not in said
    programs = {name: data for name, data in files_in("out").items() if name.endswith(".nc")}
    assert 0 < len(programs) < 100
    assert all(data.endswith(b"M2\n") for data in programs.values())
    assert number == signal.SIGKILL or programs == files_in("out")


def test_standard_output_sent_to_the_input_is_refused():
    before = files_in()
    with Path("part.dxf").open("ab") as file:
        done = subprocess.run(
            [*COMMAND, "part.dxf", "-o", "-"], stdout=file, stderr=subprocess.PIPE
        )
    assert done.returncode == 2
    assert files_in() == before


def test_a_quiet_terminal_wraps_between_words():
    draw("part.dxf", circles=[(0, 0, 20), (50, 0, 1)])
    shown = on_terminal("part.dxf", "-q", COLUMNS="40")
    assert max(map(len, shown.splitlines())) <= 40
    assert {"--rest-tool-diameter.", "[pocket-not-cut]"} <= set(shown.split())
