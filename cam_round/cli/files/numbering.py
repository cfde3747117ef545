"""Program numbers. A control holds one program under each, so no two in a batch may share one."""

from __future__ import annotations

import itertools
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from cam_round.cli.config.encoding import folded
from cam_round.cli.files.atomic_write import first_bytes, is_stream
from cam_round.cli.task import Task
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.posts import POSTS

# Above a lone program's 1001, and below the 8000s and 9000s that hold a machine's own macros.
_BY_NAME = range(1002, 8000)
_FARTHEST_MOVE = 50  # from a name's number to a free one, in any batch short of thousands
_LARGEST_BLOCK = 1000  # numbers; one further from the config file's is from another series
_HEAD = 64  # bytes; the number is on the second line


def numbered(tasks: Sequence[Task], is_batch: bool, shared: int | None) -> list[Task]:
    """The tasks in their order, each program with a number of its own where its post has them.

    Parts that were given one number count up from it in the order of their paths. The others get
    a number from their file's name, which stays as parts come and go. `shared` is the number
    at the top of the config file, unless a flag replaces it.
    """
    programs = [task for task in tasks if _has_number(task)]
    if is_batch:
        numbers = _share_out(sorted(programs, key=_rank))
    else:
        numbers = {
            str(task.path): n for task in programs if (n := _from_earlier_batch(task, shared))
        }
    return [_with_number(task, numbers.get(str(task.path))) for task in tasks]


def _has_number(task: Task) -> bool:
    post = POSTS[task.options.settings.post]
    return task.file_format == "nc" and post.program_numbers is not None


def _rank(task: Task) -> tuple[list[str], str]:
    path = Path(os.path.realpath(task.path.parent), task.path.name)
    return [folded(step) for step in path.parts], str(path)


def _number_of_name(task: Task) -> int:
    name = folded(task.path.name).encode("utf-8", "backslashreplace")
    return _BY_NAME[zlib.crc32(name) % len(_BY_NAME)]


def _share_out(tasks: Sequence[Task]) -> dict[str, int]:
    given = [(task, n) for task in tasks if (n := task.options.settings.program_number)]
    named = [(t, _number_of_name(t)) for t in tasks if not t.options.settings.program_number]
    owners: dict[int, Task] = {}
    for wishes in (given, named):
        # First choices go first, so that a part that must move displaces no other.
        waiting = [(task, n) for task, n in wishes if owners.setdefault(n, task) is not task]
        for task, wish in waiting:
            round_again = itertools.chain(range(wish, _BY_NAME.stop), _BY_NAME)
            candidates = _counting_up(task, wish) if wishes is given else round_again
            free = next((number for number in candidates if number not in owners), None)
            if free is None:
                message = f"there are not enough program numbers for {len(tasks)} parts."
                raise bad_setting(f"{message} Split the batch.")
            owners[free] = task
    return {str(task.path): number for number, task in owners.items()}


def _counting_up(task: Task, start: int) -> Iterator[int]:
    """Never into the numbers of the machine builder's programs, unless it starts among them."""
    reserved = POSTS[task.options.settings.post].reserved_numbers
    return (n for n in itertools.count(start) if n not in reserved or start in reserved)


def _from_earlier_batch(task: Task, shared: int | None) -> int | None:
    """A part that is run alone keeps the number that a batch gave the program it replaces."""
    given = task.options.settings.program_number
    if given not in (None, shared) or (number := _number_in(task.output)) is None:
        return None
    if given:
        could_be = POSTS[task.options.settings.post].program_numbers or ()
        return number if number in could_be and 0 < number - given < _LARGEST_BLOCK else None
    moved = (number - _number_of_name(task)) % len(_BY_NAME)
    return number if number in _BY_NAME and moved <= _FARTHEST_MOVE else None


def _number_in(program: Path) -> int | None:
    found = re.match(rb"%\s+O(\d+)", first_bytes(program, _HEAD))
    return int(found[1]) if found and not is_stream(program) else None


def _with_number(task: Task, number: int | None) -> Task:
    if number is None:
        return task
    try:
        settings = replace(task.options.settings, program_number=number)
    except SettingsError as error:
        message = f"counting up, {task.path} would be program {number}: {error.message}"
        raise SettingsError(error.code, message) from None
    return task._replace(options=task.options._replace(settings=settings))
