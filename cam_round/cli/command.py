"""The command line: parsing, help, and the exit status. Nothing slow is imported until it runs."""

from __future__ import annotations

import shutil
import signal
from collections.abc import Sequence
from typing import Any

import click

from cam_round.cli.config.options import GROUPS, OPTIONS
from cam_round.cli.signals import interrupts_raised
from cam_round.cli.status import Status
from cam_round.cli.terminal.console import Log
from cam_round.errors import SettingsError
from cam_round.job.kinds import PATH, SWITCH
from cam_round.job.options import Option
from cam_round.version import VERSION

_KILLED_BY_SIGNAL = 128  # plus the signal's number, as shells have it
_FLAG_COLUMN = 30
_WIDEST = 100  # columns of help
_NARROW = 60  # columns; under this, an option's help goes below it

_ABOUT = """\
Turn the outlines in DXF drawings into G-code whose inside turns are never tighter than the turn
radius. INPUT is a DXF file or a folder of them.

A length is a number in --units, or has its own unit: 3mm, 0.125in, 1/8in. Feeds are a minute and
accelerations a second squared. To undo a config file, each switch has a --no- form and other
options take 'none' (globs and paths take '')."""
_EXAMPLES = (
    ("One wall pass, and a picture of it", "pocket.dxf --tool-radius 3 --preview pocket.svg"),
    ("A cleared pocket, in inches", "pocket.dxf --tool-diameter 1/4in --clear --units in"),
    ("A part cut out, with tabs", "plate.dxf --tool-radius 1.5 --cut part --depth 6 --tabs 4"),
    ("A folder of parts", "parts/ --tool-radius 3 -o out/ --preview jobs.html"),
)
_EXITS = (
    ("0", "Every part was written."),
    ("1", "A part failed, and nothing was written for it."),
    ("2", "Wrong usage."),
    ("3", "No part failed, but --check, --strict or --max-leftover did."),
)
_OTHER_FLAGS = (
    ("--no-config", "Read no config file.", ""),
    ("--version", "Show the version and exit.", ""),
    ("-h, --help", "Show this help and exit.", ""),
)


def run_command(arguments: Sequence[str]) -> int:
    """Do what the arguments ask, and give the exit status."""
    try:
        with interrupts_raised():
            status: int = _command().main(arguments, "camround", standalone_mode=False)
        return status
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.UsageError as error:
        Log().error(f"{error.format_message()} See 'camround --help'.")
    except SettingsError as error:
        Log().error(error.message)
    except (KeyboardInterrupt, click.Abort) as stop:
        Log().error("interrupted. Finished parts were written; no other file was changed.")
        return _KILLED_BY_SIGNAL + int(getattr(stop.__cause__ or stop, "number", signal.SIGINT))
    except OSError as error:  # outside any part: no process to be had, or no room for the help
        Log().error(f"the system refused: {error}.")
        return Status.PART_FAILED
    except Exception as error:
        from cam_round.pipeline.run import as_refusal

        Log().error(as_refusal(error).message)
        return Status.PART_FAILED
    return Status.WRONG_USAGE


def _run(inputs: tuple[str, ...], no_config: bool, **typed: Any) -> int:
    flags = {}
    for name, option in OPTIONS.items():
        if (value := typed[option.key]) not in (None, ()):
            texts = value if option.each else [value]
            flags[option.key] = value if option.kind == SWITCH else option.parse(texts, f"--{name}")
    if flags.get("inspect"):
        from cam_round.cli.inspecting import run_inspection

        return run_inspection(inputs, flags, no_config)
    from cam_round.cli.batch import run_request
    from cam_round.cli.request import make_request

    return run_request(make_request(inputs, flags, no_config))


def _command() -> click.Command:
    inputs = click.Argument(
        ["inputs"], nargs=-1, required=True, metavar="INPUT...", type=click.Path(readable=False)
    )
    width = min(shutil.get_terminal_size().columns, _WIDEST) - 2  # click's own stops at 50
    command = _Command(
        "camround",
        callback=_run,
        params=[
            inputs,
            *map(_parameter, OPTIONS.values()),
            click.Option(["--no-config"], is_flag=True),
        ],
        help=_ABOUT,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "terminal_width": width},
    )
    return click.version_option(VERSION, message="camround %(version)s")(command)


def _parameter(option: Option) -> click.Option:
    """Values stay text here, so that flags and the config file share one parser."""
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


class _Command(click.Command):
    """Help with the options in groups, then examples and exit codes."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        column = _FLAG_COLUMN if formatter.width >= _NARROW else 2
        for title, rows in help_sections().items():
            with formatter.section(title):
                formatter.write_dl([_help_row(*row) for row in rows], column)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for purpose, arguments in _EXAMPLES:
                formatter.write(f"  # {purpose}\n  camround {arguments}\n")
        with formatter.section("Exit status"):
            formatter.write_dl(_EXITS)


def help_sections() -> dict[str, Sequence[tuple[str, str, str]]]:
    """The usage, meaning and default of every flag, by heading, for the help and the manual."""
    rows = {title: [(o.usage, o.help, o.default_text) for o in GROUPS[title]] for title in GROUPS}
    return {**rows, "Other": _OTHER_FLAGS}


def _help_row(usage: str, meaning: str, default: str) -> tuple[str, str]:
    return usage, f"{meaning} [default: {default}]" if default else meaning
