"""Write the help, which is one screen for -h and every option for --help."""

from __future__ import annotations

from collections.abc import Sequence

import click

from cam_round.cli.config.options import GROUPS

_FLAG_COLUMN = 30
_MIN_WIDTH_FOR_COLUMNS = 60  # With fewer columns than this, an option's help goes below its flag.

# Keep this to 23 lines of under 80 columns, so that it and the prompt fit a standard terminal.
SHORT_HELP = """\
Usage: camround [OPTIONS] INPUT...
Turn DXF or SVG into G-code for a CNC mill or router. Lengths: 6mm, 1/4in.

  --tool-diameter LENGTH  The cutter's size (or --tool-radius). Required.
  --cut KIND              pocket (default), part, drill, engrave, vcarve, face.
  --clear                 Clear a pocket's floor too, not only its wall.
  --depth LENGTH          How deep to cut, from the stock top at Z0.
  --thickness LENGTH      Of the stock. Parts and drilled holes go through.
  --step-down LENGTH      The most that one pass goes down.
  --tabs N                Holding tabs on each part.
  --by-layer              Take cuts and depths from layers such as POCKET_6MM.
  --material NAME         Such as plywood. It chooses --feed, --rpm and more.
  --post CONTROL          linuxcnc, grbl, fanuc, haas, mach, marlin or generic.
  --units mm|in           Of the program and of bare numbers (default mm).
  -o, --output PATH       A file or a folder (default NAME.nc by the drawing).
  --preview PATH          A simulation in 3D (.html) or a picture (.svg).
  --config PATH           Options, tools and operations from a TOML file.
  --inspect               Only describe the drawing. It needs no tool.

Examples:
  camround pocket.dxf --tool-diameter 6 --clear --depth 4 --preview pocket.html
  camround plate.dxf --tool-diameter 6 --cut part --thickness 12 --tabs 4
'camround --help' lists every option, with its default."""

ABOUT = """\
Turn DXF and SVG drawings into G-code for a CNC mill or router: clear pockets, cut out parts,
drill and engrave. The cutter sweeps round inside corners in place of digging into them, and each
program is checked before it is written. INPUT is a DXF or SVG file, or a folder of DXF files.

A length is a number in --units, or has its own unit: 3mm, 0.125in, 1/8in. Feeds are a minute and
accelerations a second squared. To undo a config file, each switch has a --no- form and other
options take 'none' (globs and paths take '')."""
_EXAMPLES = (
    ("What is in a drawing", "part.dxf --inspect"),
    ("One pass round a pocket's wall", "pocket.dxf --tool-radius 3 -o path.nc"),
    (
        "A cleared pocket, and a simulation to watch",
        "pocket.dxf --tool-diameter 6 --clear --depth 4 --preview pocket.html",
    ),
    (
        "The same with a light, even load on the cutter, in inches",
        "pocket.dxf --units in --tool-diameter 1/4 --adaptive --depth 0.25",
    ),
    (
        "A part cut out, held by tabs",
        "plate.dxf --tool-diameter 6 --cut part --thickness 12 --tabs 4",
    ),
    (
        "A sheet whose layers name the cuts, such as POCKET_6MM and CUT_OUTSIDE",
        "sheet.dxf --by-layer --tool-diameter 6 --thickness 18 --tabs 4",
    ),
    (
        "A pocket, with feeds and speeds chosen for the material",
        "pocket.dxf --tool-diameter 6 --clear --depth 4 --material plywood",
    ),
    ("A whole part, with tools and operations from a file", "bracket.dxf --config bracket.toml"),
    (
        "Proof that a stored or edited program still makes the part",
        "plate.dxf --tool-diameter 6 --cut part --thickness 12 --tabs 4 --verify plate.nc",
    ),
    ("A folder of parts", "parts/ --tool-diameter 6 --post grbl -o out/ --preview jobs.html"),
)
_EXITS = (
    ("0", "Every part was written."),
    ("1", "A part failed, and nothing was written for it."),
    ("2", "Wrong usage."),
    ("3", "No part failed, but --check, --verify, --strict or --max-leftover did."),
)
_OTHER_FLAGS = (
    ("--no-config", "Read no config file.", ""),
    ("--version", "Show the version and exit.", ""),
    ("-h", "Show the options of an ordinary job and exit.", ""),
    ("--help", "Show every option and exit.", ""),
)


class CommandWithHelp(click.Command):
    """This command's help lists the options in groups, then examples and exit statuses."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write each group under its heading."""
        column = _FLAG_COLUMN if formatter.width >= _MIN_WIDTH_FOR_COLUMNS else 2
        for title, rows in help_sections().items():
            with formatter.section(title):
                formatter.write_dl([_help_row(*row) for row in rows], column)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the examples, unwrapped so that they can be copied, and the exit codes."""
        with formatter.section("Examples"):
            for purpose, arguments in _EXAMPLES:
                formatter.write(f"  # {purpose}\n  camround {arguments}\n")
        with formatter.section("Exit status"):
            formatter.write_dl(_EXITS)


def help_sections() -> dict[str, Sequence[tuple[str, str, str]]]:
    """Return each flag's usage, meaning and default by heading, for the help and the manual."""
    rows = {
        title: [(option.usage, option.help, option.default_text) for option in options]
        for title, options in GROUPS.items()
    }
    return {**rows, "Other": _OTHER_FLAGS}


def _help_row(usage: str, meaning: str, default: str) -> tuple[str, str]:
    return usage, f"{meaning} [default: {default}]" if default else meaning
