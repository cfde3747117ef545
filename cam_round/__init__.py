"""camround turns DXF drawings into G-code, with exact toolpaths of bounded convex curvature.

The names in `__all__` are the public API. Every submodule is private.
"""

from typing import TYPE_CHECKING

from cam_round.version import VERSION as _VERSION

__all__ = [
    "CamroundError",
    "Notice",
    "Result",
    "Settings",
    "SettingsError",
    "__version__",
    "make_toolpath",
    "round_region",
]
__version__: str = _VERSION

if TYPE_CHECKING:
    from cam_round.api import Result, make_toolpath, round_region
    from cam_round.errors import CamroundError, Notice, SettingsError
    from cam_round.job.settings import Settings
else:
    # The names are loaded at first use, so that `camround --help` need not wait for numpy.

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from cam_round import api

        return getattr(api, name)

    def __dir__():
        return sorted(__all__)
