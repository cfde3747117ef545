"""Settling which programs --verify is to check, and refusing what makes no sense beside it."""

from __future__ import annotations

from pathlib import Path

from cam_round.cli.config.reading import Config
from cam_round.cli.files.atomic_write import identities
from cam_round.errors import bad_setting
from cam_round.job.options.declaration import Values

_WRITES_NOTHING = "--verify checks a program that exists, and writes none"
_CONTRADICTIONS = {
    "output": f"{_WRITES_NOTHING}, so it takes no -o.",
    "format": f"{_WRITES_NOTHING}, so it takes no --format.",
    "check": "--check compares bytes, and --verify checks the part. Give one of them.",
}


def programs_to_verify(flags: Values, config: Config | None, is_batch: bool) -> tuple[Path, ...]:
    """Return the programs in cutting order, or none. Raises SettingsError for a senseless mix.

    The flag overrules a config file's `output`, `format` and `check`, which serve its other runs.
    """
    remedy, given = "", flags
    if "verify" in flags or not config:
        paths = [Path(name) for name in flags.get("verify") or () if name]
    else:
        names = [name for name in config.values.get("verify") or () if name]
        paths = [config.path.parent / Path(name).expanduser() for name in names]
        remedy = f" {config.path} sets verify; --verify '' switches it off."
        given = {"check": config.values.get("check")} | flags
    if not paths:
        return ()
    for key, cause in _CONTRADICTIONS.items():
        if given.get(key):
            raise bad_setting(cause + remedy)
    if is_batch:
        raise bad_setting(
            "--verify takes one drawing, and not several or a folder. Run it once for each "
            f"drawing, and put --verify before each of its programs.{remedy}"
        )
    for index, path in enumerate(paths):
        if any(set(identities(path)) & set(identities(other)) for other in paths[:index]):
            raise bad_setting(
                f"--verify names {path} twice. Give each file once, in cutting order."
            )
    return tuple(paths)
