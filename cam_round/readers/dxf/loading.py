"""This module imports ezdxf safely, since it reads ./ezdxf.ini and writes a cache as it loads."""

from __future__ import annotations

import contextlib
import functools
import importlib
import io
import logging
import os
import sys
from importlib.machinery import ExtensionFileLoader
from pathlib import Path
from types import ModuleType

from cam_round.errors import CamroundError

_PATH_VARIABLES = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "EZDXF_CONFIG_FILE")
_LAZY_OPTIONS = (
    "load_proxy_graphics",
    "store_proxy_graphics",
    "filter_invalid_xdata_group_codes",
    "write_fixed_meta_data_for_testing",
    "default_dimension_text_style",
)


@functools.cache
def load_ezdxf() -> ModuleType:
    """Import and return ezdxf in silence, even if its options or font cache are broken."""
    for name in ("ezdxf", "fontTools"):
        logging.getLogger(name).addHandler(logging.NullHandler())
    imported_before = "ezdxf" in sys.modules
    with contextlib.redirect_stdout(io.StringIO()):
        try:
            ezdxf = importlib.import_module("ezdxf")
        except (Exception, SystemExit):  # it calls exit() on a UTF-16 options file
            return _import_with_defaults()
    if not imported_before:
        _reset_unreadable_options(ezdxf)
    return ezdxf


def _reset_unreadable_options(ezdxf: ModuleType) -> None:
    """Reset ezdxf's options if one of them cannot be parsed.

    They are parsed at first use, so a bad one would otherwise fail in the middle of a job.
    """
    try:
        for option in _LAZY_OPTIONS:
            getattr(ezdxf.options, option)
    except Exception:
        ezdxf.options.reset()


def _import_with_defaults() -> ModuleType:
    """Import ezdxf again, with no options file and with a font cache that cannot exist."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "ezdxf"]:
        if not isinstance(sys.modules[name].__loader__, ExtensionFileLoader):  # these load once
            del sys.modules[name]
    before = {name: os.environ[name] for name in _PATH_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(_PATH_VARIABLES, os.devnull))
    try:
        with contextlib.chdir(Path(__file__).parent):  # away from ./ezdxf.ini
            return importlib.import_module("ezdxf")
    except (Exception, SystemExit) as error:
        message = f"the DXF library ezdxf does not load ({error}). Reinstall camround."
        raise CamroundError("dxf-library", message) from error
    finally:
        for name in _PATH_VARIABLES:
            del os.environ[name]
        os.environ.update(before)
