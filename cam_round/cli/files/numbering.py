"""Choose program numbers.

A control holds one program under each number, so no two programs in a batch may share one.
"""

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
from cam_round.cli.task import MAX_SHEETS, Task
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.posts import POSTS

# These lie above a single program's 1001, and below the 8000s and 9000s of a machine's own macros.
_NUMBERS_FOR_NAMES = range(1002, 8000)
# Short of thousands of parts, a batch finds a free number this close above the number of a name.
_MAX_SHIFT = 50
# A number this far above the config file's, or farther, belongs to another series of programs.
_SERIES_LENGTH = 1000
_HEAD_BYTES = 64  # The number is on the second line.


def numbered(tasks: Sequence[Task], is_batch: bool, shared: int | None) -> list[Task]:
    """Return the tasks in their order, each with its own program number if its post has them.

    Parts that were given the same number count up from it in the order of their paths. The others
    get a number from their file's name, which stays the same as parts come and go. `shared` is the
    number at the top of the config file, unless a flag replaces it.
    """
    programs = [task for task in tasks if _has_number(task)]
    if is_batch:
        numbers = _assign_numbers(sorted(programs, key=_path_order))
        tasks = [
            task._replace(last_number=_block(task, numbers[str(task.path)])[-1])
            if _has_number(task)
            else task
            for task in tasks
        ]
    else:
        numbers = {
            str(task.path): number
            for task in programs
            if (number := _from_earlier_batch(task, shared))
        }
    return [_with_number(task, numbers.get(str(task.path))) for task in tasks]


def _has_number(task: Task) -> bool:
    post = POSTS[task.options.settings.post]
    return task.file_format == "nc" and post.program_numbers is not None


def _path_order(task: Task) -> tuple[list[str], str]:
    """Return a key that sorts tasks by path, however the inputs were typed."""
    path = Path(os.path.realpath(task.path.parent), task.path.name)
    return [folded(step) for step in path.parts], str(path)


def _number_of_name(task: Task) -> int:
    name = folded(task.path.name).encode("utf-8", "backslashreplace")
    return _NUMBERS_FOR_NAMES[zlib.crc32(name) % len(_NUMBERS_FOR_NAMES)]


def _assign_numbers(tasks: Sequence[Task]) -> dict[str, int]:
    """Return a different number for each task, by the path of its drawing."""
    given = [(task, number) for task in tasks if (number := task.options.settings.program_number)]
    named = [
        (task, _number_of_name(task)) for task in tasks if not task.options.settings.program_number
    ]
    numbers: dict[str, int] = {}
    taken: set[int] = set()

    def claim(task: Task, number: int) -> bool:
        if not taken.isdisjoint(block := _block(task, number)):
            return False
        taken.update(block)
        numbers[str(task.path)] = number
        return True

    for preferences in (given, named):
        # First choices go first, so that a part that must move displaces no other.
        waiting = [(task, number) for task, number in preferences if not claim(task, number)]
        for task, preferred in waiting:
            wrapping_round = itertools.chain(
                range(preferred, _NUMBERS_FOR_NAMES.stop), _NUMBERS_FOR_NAMES
            )
            candidates = _counting_up(task, preferred) if preferences is given else wrapping_round
            if not any(claim(task, number) for number in candidates):
                message = f"there are not enough program numbers for {len(tasks)} parts."
                raise bad_setting(f"{message} Split the batch.")
    return numbers


def _block(task: Task, first: int) -> range:
    """Return the numbers that a task keeps. Its sheets count up, and are not yet counted."""
    return range(first, first + (MAX_SHEETS if task.makes_sheets else 1))


def _counting_up(task: Task, start: int) -> Iterator[int]:
    """Yield the numbers from `start` upward.

    Those reserved for the machine builder's programs are skipped, unless `start` is one of them.
    """
    reserved = POSTS[task.options.settings.post].reserved_numbers
    return (
        number for number in itertools.count(start) if number not in reserved or start in reserved
    )


def _from_earlier_batch(task: Task, shared: int | None) -> int | None:
    """Return the number in the task's existing output, if a batch could have given it.

    A part that is run alone keeps that number.
    """
    given = task.options.settings.program_number
    output = task.for_sheet(1).output if task.makes_sheets else task.output
    if given not in (None, shared) or (number := _number_in(output)) is None:
        return None
    if given:
        allowed = POSTS[task.options.settings.post].program_numbers or ()
        return number if number in allowed and 0 < number - given < _SERIES_LENGTH else None
    shift = (number - _number_of_name(task)) % len(_NUMBERS_FOR_NAMES)
    return number if number in _NUMBERS_FOR_NAMES and shift <= _MAX_SHIFT else None


def _number_in(program: Path) -> int | None:
    found = re.match(rb"%\s+O(\d+)", first_bytes(program, _HEAD_BYTES))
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
