"""Loading the programs that --verify is given, and finding the tool of each."""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence
from pathlib import Path

from cam_round.errors import CamroundError
from cam_round.job.spec import JobSpec
from cam_round.result import StoredProgram

_LARGEST = 200_000_000  # bytes
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_DXF_START = re.compile(rb"^\s*0\s+SECTION\s", re.MULTILINE)
_TOOL_IN_A_NAME = re.compile(r"-T([0-9]{1,9})(?![0-9A-Z])", re.IGNORECASE)


def load_programs(paths: Sequence[Path]) -> tuple[StoredProgram, ...]:
    """Return the files' contents, or raise CamroundError for one that is not a program."""
    return tuple(StoredProgram(path, _contents(path)) for path in paths)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise _unreadable(path, f"cannot be read: {str(error.strerror).lower()}") from None
    if len(data) > _LARGEST:
        raise _unreadable(path, f"is over {_LARGEST // 1_000_000} MB, which is too large to check")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        cause = "is saved as UTF-16, which no control reads"
        raise _unreadable(path, cause, "Save it as plain text (ASCII or UTF-8)")
    if _CONTROL_BYTES.search(data):
        raise _unreadable(path, "is not plain text")
    if not data.removeprefix(codecs.BOM_UTF8).strip():
        raise _unreadable(path, "is empty")
    if _DXF_START.search(data[:4096]):
        raise _unreadable(path, "is a DXF file, which holds no depths or feeds")
    return data


def _unreadable(path: Path, cause: str, remedy: str = "") -> CamroundError:
    remedy = remedy or "Give --verify the name of a G-code file"
    return CamroundError("program-unreadable", f"the program {path} {cause}. {remedy}.")


def tool_of(path: Path, job: JobSpec) -> int:
    """Return the tool that is in the spindle when a file starts, on a post without a changer."""
    numbers = sorted({step.tool.number for step in job.steps})
    if len(numbers) == 1 or job.machine.post.tool_changer:
        return numbers[0]
    named = [int(number) for number in _TOOL_IN_A_NAME.findall(path.stem)]
    # Camround puts the tool last in a name, after the drawing's own name.
    if named and named[-1] in numbers:
        return named[-1]
    cause = f"gives tool {named[-1]}, which the job does not use" if named else "gives no tool"
    raise CamroundError(
        "program-tool-unknown",
        f"the name of {path} {cause}. --post {job.machine.post_name} has no tool changer, so each "
        f"file's name must end in its tool: {' or '.join(f'-T{number}' for number in numbers)}.",
    )
