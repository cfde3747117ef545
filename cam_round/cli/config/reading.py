"""camround.toml: options for a folder of work, with overrides for parts by glob."""

from __future__ import annotations

import fnmatch
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cam_round.cli.config.encoding import decode_config, folded
from cam_round.cli.config.options import OPTIONS, RUN_KEYS
from cam_round.cli.files.atomic_write import is_file
from cam_round.errors import SettingsError
from cam_round.job.options.declaration import Option, Values
from cam_round.job.options.kinds import PATH, SWITCH, ChoiceOrPoint
from cam_round.job.options.setup_kinds import Lengths
from cam_round.job.options.tables import TABLE_READERS, in_mm

_NAME = "camround.toml"
_VERSION = 1  # of the file's format; every release reads all earlier ones
_FLAGS_ONLY = ("config", "inspect", "import-tools")
_LARGEST = 1 << 20  # bytes; no one types more, so a larger file is something else
_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r", "\x1b": "e"}
_TOML_HINTS = (  # for a line that TOML refuses; the first that matches is shown
    ("[\u2018\u2019\u201c\u201d]", "use straight quotes"),
    (
        "[\xa0\u200b\u202f\ufeff]",
        "it holds an invisible character or a no-break space; type it again",
    ),
    (r"\\", "write paths with / between folders"),
    (r"^\[", 'a glob needs quotes, as in [parts."lids/*.dxf"]'),
    (r"^[^=]*$", "each line is key = value, or a comment that starts with #"),
    (r"=\s*\d+,\d", "write decimals with a point, and no commas"),
    (
        r"=\s*(?!true\b|false\b)[^\s\"'[][^#]*?[A-Za-z%/]",
        'text and numbers with units need quotes, as in depth = "3mm"',
    ),
)


class Config(NamedTuple):
    """This is a config file as read. Its lengths are millimetres, so no flag can change them."""

    path: Path
    values: Values
    overrides: dict[str, Values]  # by glob, in the file's order
    notes: tuple[str, ...] = ()

    def globs_for(self, part: Path) -> list[str]:
        """Return the overrides that apply to a part."""
        if not self.overrides:
            return []
        # The part's own name is kept even if it is a link; only the way to it is resolved.
        ways = (
            (part.absolute(), self.path.parent.absolute()),
            (part.parent.resolve() / part.name, self.path.parent.resolve()),
        )
        names = [_steps(_relative(*way)) for way in ways]
        return [glob for glob in self.overrides if any(_glob_matches(glob, n) for n in names)]


def find_config() -> Path | None:
    """Return the nearest one from the working folder upward, as a relative path."""
    try:
        height = len(Path.cwd().parents)
    except OSError:  # the working folder has been deleted
        return None
    candidates = (Path(*[".."] * level, _NAME) for level in range(height + 1))
    return next(filter(is_file, candidates), None)


def read_config(path: Path) -> Config:
    """Read a config file. Raises SettingsError if it cannot be read or holds a mistake."""
    text, code_page = decode_config(_read_bytes(path), path)
    table = _parsed(text, path)
    notes = _code_page_notes(table, code_page, path)
    version, parts = table.pop("version", _VERSION), table.pop("parts", {})
    if str(version).strip() != str(_VERSION):
        raise _bad(f"{path}: version is {version!r}, but this camround reads version {_VERSION}.")
    if not isinstance(parts, dict) or not all(
        isinstance(section, dict) for section in parts.values()
    ):
        raise _bad(f'{path}: write each override as a table, such as [parts."lids/*.dxf"].')
    values = _section(table, str(path), path.parent, "mm")
    overrides = {}
    for glob, section in parts.items():
        _refuse_escapes(glob, f"{path}: the override")
        where = f'{path}, [parts."{glob}"]'
        overrides[glob] = _section(section, where, path.parent, values.get("units") or "mm")
        for key in filter(overrides[glob].__contains__, RUN_KEYS):
            raise _bad(f"{where}: {key} holds for the whole call. Move it above the first table.")
    return Config(path, values, overrides, notes)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise _bad(f"cannot read the config file {path}: {str(error.strerror).lower()}.") from None
    if len(data) > _LARGEST:
        raise _bad(f"{path} is over 1 MB, which is too large for a config file.")
    return data


def _parsed(text: str, path: Path) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except RecursionError:
        raise _bad(f"{path} is nested too deeply for a config file.") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n") if place else text.rstrip().split("\n")
        line = lines[int(place[1]) - 1 if place else -1].strip()
        hint = next((f" ({text})" for form, text in _TOML_HINTS if re.search(form, line)), "")
        raise _bad(f"{path} is not valid TOML: {error}: {line[:80]}{hint}") from None


def _code_page_notes(table: dict[str, Any], code_page: str | None, path: Path) -> tuple[str, ...]:
    """Return a note if text outside the comments was read in a code page that was guessed."""
    names = dict.fromkeys(text for text in _texts(table) if not text.isascii())
    if not code_page or not names:
        return ()
    shown = ", ".join(f'"{name}"' for name in names)
    if "\ufffd" in shown:
        raise _bad(f"{path}: {shown} is neither UTF-8 nor {code_page}. Save the file as UTF-8.")
    return (
        f"{path} is not UTF-8, so it was read in the Windows code page {code_page}, which gives "
        f"{shown}. If that is wrong, save the file as UTF-8.",
    )


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(item)


def _refuse_escapes(path: str, label: str) -> None:
    """Refuse a path in which TOML has read a backslash and a letter as a control character."""
    if found := next((letter for letter in path if letter in _ESCAPES), None):
        typed = "".join(
            f"\\{_ESCAPES[letter]}" if letter in _ESCAPES else letter for letter in path
        )
        mended = typed.replace("\\", "/")
        raise _bad(
            f'{label} "{typed}" has a backslash, and TOML reads \\{_ESCAPES[found]} as an escape. '
            f'Write / between folders: "{mended}".'
        )


def _section(table: dict[str, Any], where: str, folder: Path, units: str) -> Values:
    values: Values = {}
    for name, written in table.items():
        if name in TABLE_READERS:
            continue
        option = OPTIONS.get(name.replace("_", "-"))
        if name == "machine" and isinstance(written, dict):
            raise _bad(
                f"{where}: options stand above the first table, and a machine is described in "
                "[machines.NAME]."
            )
        if name in ("tool", "operation") and isinstance(written, dict | list):
            raise _bad(f"{where}: write tools as [tools.NAME], and operations as [[operations]].")
        if option is None or option.name in _FLAGS_ONLY:
            raise _unknown_key(name, written, where)
        if option.key in values:
            raise _bad(f"{where}: {option.name} is given twice.")
        value = _value(option, written, f"{where}: {name}")
        if option.kind == PATH and value not in (None, "-"):
            value = _beside(folder, value)
        if option.key == "font" and value and value.lower() != "single-line":
            value = _beside(folder, value)
        values[option.key] = value
    units = values.get("units", units) or "mm"
    try:
        for name, read in TABLE_READERS.items():
            if name in table:
                values[name] = read(table[name], units)
    except SettingsError as error:
        raise _bad(f"{where}: {error.message}") from None
    return in_mm(values, units)


def _value(option: Option, written: Any, label: str) -> Any:
    if option.kind == SWITCH:
        if isinstance(written, bool):
            return written
        raise _bad(f"{label} must be true or false, without quotes.")
    if (option.kind == PATH or option.key == "font") and isinstance(written, str):
        _refuse_escapes(written, label)
    if isinstance(option.kind, ChoiceOrPoint) and isinstance(written, list) and len(written) == 2:
        written = ",".join(map(str, written))
    if isinstance(option.kind, Lengths) and isinstance(written, list):
        written = option.kind.separator.join(map(str, written))
    items = written if option.each and isinstance(written, list) else [written]
    if not all(type(item) in (str, int, float) and "\0" not in str(item) for item in items):
        raise _bad(f"{label} takes a number or text in quotes, not {written!r}.")
    return option.parse([str(item) for item in items], label)


def _beside(folder: Path, text: str) -> str:
    """Return a path as seen from the config file.

    A closing slash, which marks a folder, is kept.
    """
    path = Path(text).expanduser() if text.startswith("~/") else folder / text
    return str(path) + os.sep * text.endswith(("/", os.sep))


def _unknown_key(name: str, written: Any, where: str) -> SettingsError:
    import difflib

    known = [
        *(key for key in OPTIONS if key not in _FLAGS_ONLY),
        *TABLE_READERS,
        "parts",
        "version",
    ]
    close = difflib.get_close_matches(name.lower().strip("- ").replace("_", "-"), known, 1)
    if (
        isinstance(written, dict | list)
        and not {*close} & {"parts", *TABLE_READERS}
        and "{" in str(written)
    ):
        hint = 'Options stand above the first table, or under a quoted glob: [parts."lid*.dxf"].'
    elif close and close != [name]:
        hint = f"Did you mean '{close[0]}'?"
    else:
        hint = "The keys are the options of 'camround --help', without the leading dashes."
    return _bad(f"{where}: unknown key '{name}'. {hint}")


def _relative(part: Path, folder: Path) -> str:
    try:
        return os.path.relpath(part, folder)
    except ValueError:  # another Windows drive
        return str(part)


def _steps(path: str) -> list[str]:
    plain = folded(path).strip()
    return [step for step in re.split(r"[/\\]", plain) if step not in ("", ".")]


def _glob_matches(glob: str, names: Sequence[str]) -> bool:
    """Return whether a glob matches a path or one of its folders.

    A glob with no slash inside it matches at any depth.
    """
    anchored = re.search(r"[/\\].", glob)
    return _match(_steps(glob) if anchored else ["**", *_steps(glob)], names)


def _match(globs: Sequence[str], names: Sequence[str]) -> bool:
    if not globs:
        return True
    if globs[0] == "**":
        return any(_match(globs[1:], names[skip:]) for skip in range(len(names) + 1))
    if not names or not (names[0] == globs[0] or fnmatch.fnmatchcase(names[0], globs[0])):
        return False
    return _match(globs[1:], names[1:])


def _bad(message: str) -> SettingsError:
    return SettingsError("bad-config", message)
