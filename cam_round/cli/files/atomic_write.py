"""Write files so that a failure at any moment leaves the old ones as they were.

Each file is first written as a draft under a temporary name, and then renamed into place.
"""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import stat
import sys
import unicodedata
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path

from cam_round.cli.signals import interrupts_held
from cam_round.errors import CamroundError

STDOUT, NOWHERE = Path("-"), Path(os.devnull)

_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")
_REMEDIES = {
    errno.ENOENT: "its folder does not exist. Create the folder or choose another place",
    errno.ENOTDIR: "a file stands where its folder should be. Choose another place",
    errno.EEXIST: "a file stands where its folder should be. Choose another place",
    errno.EISDIR: "it is a folder. Choose another name",
    errno.EACCES: "permission is denied. Make it writable or choose another place",
    errno.ENOSPC: "the disk is full. Free some space or choose another place",
    errno.EPIPE: "the pipe was closed before all of it was read",
}


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write all of the files or none. Devices and pipes are written to, and never replaced."""
    streams = [path for path in files if is_stream(path)]
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            if path not in streams:
                with _explaining_errors(path):
                    drafts[path] = _temporary_path(path)
                    _write_draft(drafts[path], path, data)
        for path in streams:
            with _explaining_errors(path):
                _write_stream(path, files[path])
        with interrupts_held():
            _put_in_place(drafts)
    finally:
        with interrupts_held():
            for draft in drafts.values():
                _discard(draft)


def make_folder_for(path: Path) -> None:
    """Create the folders above a file, or raise CamroundError."""
    with _explaining_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)


def is_stream(path: Path) -> bool:
    """Return whether the path is standard output, a device, a FIFO or a socket."""
    if path == STDOUT or path.as_posix().startswith(_DESCRIPTORS):
        return True
    return os.path.exists(path) and not is_file(path) and not is_folder(path)  # noqa: PTH110


def is_file(path: Path) -> bool:
    """Return whether the path is a regular file.

    Unlike Path.is_file, this does not raise for a name that is too long or not accessible.
    """
    return path != STDOUT and os.path.isfile(path)  # noqa: PTH113


def is_folder(path: Path) -> bool:
    """Return whether the path is a folder. Like `is_file`, this does not raise for a bad name."""
    return path != STDOUT and os.path.isdir(path)  # noqa: PTH112


def first_bytes(path: Path, count: int) -> bytes:
    """Return up to `count` bytes from the start of a regular file.

    The result is empty if the file is unreadable. It is also empty for a pipe, which reading would
    drain.
    """
    if is_file(path):
        with contextlib.suppress(OSError), path.open("rb") as file:
            return file.read(count)
    return b""


def identities(path: Path) -> Iterator[Hashable]:
    """Yield keys that identify the file at a path.

    Two paths that share a key may be one file, either here or on a machine's memory card, which
    ignores letter case.
    """
    if path in (STDOUT, Path("/dev/stdout")):
        yield STDOUT
        with contextlib.suppress(OSError):  # The shell may have redirected it to a file.
            status = os.fstat(1)
            if stat.S_ISREG(status.st_mode):
                yield status.st_dev, status.st_ino
    elif path != NOWHERE:
        yield unicodedata.normalize("NFC", os.path.realpath(path)).casefold()
        with contextlib.suppress(OSError):
            status = path.stat()
            if status.st_ino:  # Some network drives number every file 0.
                yield status.st_dev, status.st_ino


def _temporary_path(path: Path) -> Path:
    """Return an unused name beside the file that the path leads to.

    It must be in that folder, since a rename cannot cross disks.
    """
    return Path(os.path.realpath(path)).parent / f".camround-{os.urandom(6).hex()}.tmp"


def _write_draft(draft: Path, path: Path, data: bytes) -> None:
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old and stat.S_ISDIR(old.st_mode):
        raise OSError(errno.EISDIR, "")
    if old and not (old.st_mode & 0o222 and os.access(path, os.W_OK)):
        # A rename would replace a program that the user has made read-only.
        raise OSError(errno.EACCES, "")
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if old:
        with contextlib.suppress(OSError):  # FAT has no permissions.
            draft.chmod(stat.S_IMODE(old.st_mode))


def _write_stream(path: Path, data: bytes) -> None:
    if path != STDOUT:
        with path.open("ab") as stream:
            stream.write(data)
    elif sys.stdout is None:
        raise OSError(errno.EPIPE, "")
    else:
        # A separate buffer leaves nothing for Python to flush into a closed pipe at exit.
        with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
            stream.write(data)


def _put_in_place(drafts: Mapping[Path, Path]) -> None:
    """Rename each draft to its path. If one rename fails, undo the earlier ones.

    Otherwise a new program for one tool could lie beside an old program for the next.
    """
    backups: dict[Path, Path] = {}
    placed: list[Path] = []
    try:
        for path, draft in drafts.items():
            with _explaining_errors(path):
                target = Path(os.path.realpath(path))
                if len(placed) + 1 < len(drafts) and target.exists():
                    backups[target] = _temporary_path(target)
                    shutil.copy2(target, backups[target])
                draft.replace(target)
                placed.append(target)
    except CamroundError:
        for target in placed:
            if target in backups:
                backups.pop(target).replace(target)
            else:
                _discard(target)
        raise
    finally:
        for backup in backups.values():
            _discard(backup)


def _discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


@contextlib.contextmanager
def _explaining_errors(path: Path) -> Iterator[None]:
    """Turn an OSError in the block into a `cannot-write` error that names the remedy."""
    try:
        yield
    except OSError as error:
        why = _REMEDIES.get(error.errno or 0) or (error.strerror or str(error)).lower()
        name = "standard output" if path == STDOUT else path
        raise CamroundError("cannot-write", f"cannot write {name}: {why}.") from error
