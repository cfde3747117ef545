"""Parse the command line and choose the exit status. Slow modules are imported late."""

from __future__ import annotations

import shutil
import signal
from collections.abc import Sequence
from typing import Any

import click

from cam_round.cli.config.options import OPTIONS
from cam_round.cli.help import ABOUT, SHORT_HELP, CommandWithHelp
from cam_round.cli.signals import interrupts_raised
from cam_round.cli.status import Status
from cam_round.cli.terminal.console import Log
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.declaration import Option
from cam_round.job.options.kinds import PATH, SWITCH
from cam_round.version import VERSION

_KILLED_BY_SIGNAL = 128  # plus the signal's number, as shells have it
_MAX_HELP_WIDTH = 100  # columns


def run_command(arguments: Sequence[str]) -> int:
    """Do what the arguments ask, and return the exit status."""
    try:
        with interrupts_raised():
            status: int = _command().main(arguments, "camround", standalone_mode=False)
        return status
    except click.exceptions.NoArgsIsHelpError:
        click.echo(SHORT_HELP, err=True)
    except click.UsageError as error:
        Log().error(f"{error.format_message()} See 'camround --help'.", "bad-usage")
    except SettingsError as error:
        Log().error(error.message, error.code)
    except (KeyboardInterrupt, click.Abort) as stop:
        text = "interrupted. Finished parts were written; no other file was changed."
        Log().message("error", text)
        return _KILLED_BY_SIGNAL + int(getattr(stop.__cause__ or stop, "number", signal.SIGINT))
    except OSError as error:  # For example, a worker cannot start or the help cannot be written.
        Log().error(f"the system refused: {error}.", "system-error")
        return Status.PART_FAILED
    except Exception as error:
        from cam_round.pipeline.run import as_refusal

        refusal = as_refusal(error)
        Log().error(refusal.message, refusal.code)
        return Status.PART_FAILED
    return Status.WRONG_USAGE


def _run(inputs: tuple[str, ...], no_config: bool, **typed: Any) -> int:
    """Parse the values that click collected, then inspect or cut the drawings."""
    flags = {}
    for name, option in OPTIONS.items():
        if (value := typed[option.key]) not in (None, ()):
            texts = value if option.each else [value]
            flags[option.key] = value if option.kind == SWITCH else option.parse(texts, f"--{name}")
    if flags.get("import_tools"):
        from cam_round.cli.importing import run_import

        return run_import(inputs, flags)
    if not inputs:
        raise click.UsageError("Missing argument 'INPUT...'.")
    if flags.get("inspect"):
        if any(flags.get("verify") or ()):
            raise bad_setting("--inspect only describes a drawing, so it takes no --verify.")
        from cam_round.cli.inspecting import run_inspection

        return run_inspection(inputs, flags, no_config)
    from cam_round.cli.batch import run_request
    from cam_round.cli.request import make_request

    return run_request(make_request(inputs, flags, no_config))


def _command() -> click.Command:
    inputs = click.Argument(
        ["inputs"], nargs=-1, metavar="INPUT...", type=click.Path(readable=False)
    )
    # Left to itself, click would never go under 50 columns.
    width = min(shutil.get_terminal_size().columns, _MAX_HELP_WIDTH) - 2
    command = CommandWithHelp(
        "camround",
        callback=_run,
        params=[
            inputs,
            *map(_click_option, OPTIONS.values()),
            click.Option(["--no-config"], is_flag=True),
            click.Option(
                ["-h"], is_flag=True, is_eager=True, expose_value=False, callback=_show_short_help
            ),
        ],
        help=ABOUT,
        no_args_is_help=True,
        context_settings={"help_option_names": ["--help"], "terminal_width": width},
    )
    return click.version_option(VERSION, message="camround %(version)s")(command)


def _click_option(option: Option) -> click.Option:
    """Return an option as click declares it.

    Values stay text here, so that flags and the config file share one parser.
    """
    names = [option.key, *filter(None, [option.short])]
    if option.kind == SWITCH:
        flags = f"--{option.name}/--no-{option.name}"
        return click.Option([*names, flags], default=None, help=option.help)

    def choices(_context: click.Context, _parameter: click.Parameter, start: str) -> list[str]:
        return [choice for choice in option.kind.choices if choice.startswith(start)]

    return click.Option(
        [*names, f"--{option.name}"],
        type=click.Path(readable=False) if option.kind == PATH else str,
        multiple=bool(option.each),
        shell_complete=choices if option.kind.choices else None,
        help=option.help,
    )


def _show_short_help(context: click.Context, _parameter: click.Parameter, asked: bool) -> None:
    if asked and not context.resilient_parsing:
        click.echo(SHORT_HELP)
        context.exit()
