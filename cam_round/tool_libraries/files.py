"""Opens a library's file, and tells by its content which program wrote it."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from cam_round.errors import CamroundError
from cam_round.tool_libraries.freecad import freecad_tool
from cam_round.tool_libraries.fusion import fusion_tools
from cam_round.tool_libraries.model import LeftOut, LibraryTool, broken_library, whole

_LARGEST = 100_000_000  # bytes, also once unzipped; a maker's whole catalogue is smaller


def read_library(path: Path) -> list[LibraryTool | LeftOut]:
    """Return each tool of a library, or why it is left out. Raises CamroundError for a bad file."""
    content = _content(path)
    if isinstance(content.get("data"), list):
        return fusion_tools(content["data"])
    if "parameter" in content:
        return [freecad_tool(content, path.stem, None)]
    listed = content.get("tools")
    if isinstance(listed, list) and all(isinstance(x, Mapping) and "path" in x for x in listed):
        return [_listed_bit(path, entry) for entry in listed]
    raise broken_library(path.name, "is not a tool library of Fusion or FreeCAD")


def _listed_bit(library: Path, entry: Mapping[str, Any]) -> LibraryTool | LeftOut:
    """Return a tool that a FreeCAD library lists. Its file is sought only beside the library."""
    name, folder = PureWindowsPath(str(entry["path"])).name, library.absolute().parent
    for path in (folder / ".." / "Bit" / name, folder / "Bit" / name, folder / name):
        try:
            if path.is_file():
                return freecad_tool(_content(path), path.stem, whole(entry.get("nr")))
        except (CamroundError, OSError):
            return LeftOut(name, "its file cannot be read as a FreeCAD tool")
    return LeftOut(name, "its file is not in the Bit folder beside the library's folder")


def _content(path: Path) -> Mapping[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        message = f"{path} cannot be read: {error.strerror}. Check the name after --import-tools."
        raise CamroundError("bad-tool-library", message) from None
    if data.startswith(b"PK"):
        data = _unzipped(data, path.name)
    if len(data) > _LARGEST:
        raise broken_library(path.name, f"holds over {_LARGEST // 10**6} MB")
    try:
        content = json.loads(data)
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON, at line {error.lineno}" if data.strip() else "is empty"
        raise broken_library(path.name, cause) from None
    except (ValueError, RecursionError):
        raise broken_library(path.name, "is not valid JSON") from None
    return content if isinstance(content, Mapping) else {}


def _unzipped(data: bytes, name: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("tools.json") as member:
            return member.read(_LARGEST + 1)
    except KeyError:
        raise broken_library(name, "is an archive with no tools.json in it") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise broken_library(name, "is a damaged archive") from None
