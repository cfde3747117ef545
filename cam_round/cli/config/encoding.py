"""The text of a config file and the names of files, however a system spells them."""

from __future__ import annotations

import codecs
import contextlib
import locale
import re
import unicodedata
from pathlib import Path

from cam_round.errors import SettingsError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"


def decode_config(data: bytes, path: Path) -> tuple[str, str | None]:
    """Return the text with plain line ends, and the code page that was assumed for any of it."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    page = None
    if marked:
        try:
            text = data.decode(marked)
        except UnicodeDecodeError:
            raise _not_text(path) from None
    else:
        lines = []
        for line in data.splitlines(keepends=True):  # two editors may have had a hand in it
            try:
                lines.append(line.decode())
            except UnicodeDecodeError:
                page = _code_page()
                lines.append(line.decode(page, "replace"))
        text = "".join(lines)
    if "\0" in text:
        raise _not_text(path)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n?", lambda m: "\n" * (m[0][-1] == "\n" or len(m[0])), text), page


def folded(name: str) -> str:
    """Return a file's name in a form that is the same in any letter case, system and locale."""
    with contextlib.suppress(UnicodeError):  # an ASCII locale leaves UTF-8 bytes undecoded
        name = name.encode("utf-8", "surrogateescape").decode()
    return unicodedata.normalize("NFC", name).casefold()


def _code_page() -> str:
    """Return the code page to assume. On Windows it is the system's own, as Notepad uses."""
    own = locale.getencoding().lower()
    return own if re.fullmatch(r"cp(874|9\d\d|125\d)", own) else _WESTERN


def _not_text(path: Path) -> SettingsError:
    return SettingsError("bad-config", f"{path} is not UTF-8 text. Save the file as UTF-8.")
