"""A task is one drawing of a call, with its options and the paths of its files."""

from __future__ import annotations

import contextlib
import re
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cam_round.cli.config.precedence import PartOptions
from cam_round.cli.files.atomic_write import NOWHERE, is_file, is_stream
from cam_round.job.operations import Step
from cam_round.job.options.toolbox import Toolbox
from cam_round.job.posts import POSTS
from cam_round.job.resolve import to_job
from cam_round.result import FileFormat

if TYPE_CHECKING:
    from cam_round.pipeline.nest import SheetJob

# With --by-layer, the number of files is unknown until the drawing is read. The names of this
# many are checked for collisions beforehand.
_MAX_FILES_BY_LAYER = 12
MAX_SHEETS = 30  # Likewise, the number of sheets is unknown.


class Task(NamedTuple):
    """A task holds all that a worker needs to do one part."""

    path: Path
    options: PartOptions
    file_format: FileFormat
    output: Path
    makes_folder: bool  # This is set when -o names a folder, which is created if need be.
    preview: Path | None
    wants_picture: bool
    wants_full_report: bool
    programs: tuple[Path, ...] = ()  # With --verify, these are checked and no output is written.
    sheet: int | None = None  # This is set in the task for one of several sheets.
    last_number: int | None = None  # Higher program numbers may belong to others of its batch.
    nested: SheetJob | None = None  # With --nest, this stands in place of a file to read.

    @property
    def makes_sheets(self) -> bool:
        """Return whether the task stands for several sheets, each with its own files."""
        settings = self.options.settings
        return (settings.nest or settings.sheet == "all") and self.sheet is None

    def for_sheet(self, number: int) -> Task:
        """Return the task of one sheet, whose files have "-sheet1" or the like in their names."""
        suffix, preview = f"-sheet{number}", self.preview
        if preview and preview != NOWHERE:
            preview = preview.with_stem(preview.stem + suffix)
        return self._replace(output=self.output_with(suffix), preview=preview, sheet=number)

    def output_with(self, suffix: str) -> Path:
        """Return the output's path with a suffix, such as "-T2", added to its name."""
        if not suffix or self.output == NOWHERE:
            return self.output
        return self.output.with_stem(self.output.stem + suffix)

    @property
    def lists_operations(self) -> bool:
        """Return whether the job lists operations, each with its own depth and feeds."""
        if self.nested:
            return self.nested.job.lists_operations
        return bool(self.options.settings.operations or self.options.settings.by_layer)

    @property
    def has_file_for_each_tool(self) -> bool:
        """Return whether the job may use several tools, and one file cannot hold them all."""
        settings = self.options.settings
        changes_tools = self.file_format == "dxf" or POSTS[settings.post].tool_changer
        return not changes_tools and len(self._tool_numbers) > 1

    @property
    def possible_outputs(self) -> list[Path]:
        """Return every path that the task might write.

        Whether a tool finds work, and so gets a file, is not known in advance.
        """
        if self.programs:
            return []
        if self.makes_sheets:
            first = self.for_sheet(1)
            suffixes = [
                path.stem.removeprefix(first.output.stem) for path in first.possible_outputs
            ]
            sheets = map(self.for_sheet, range(1, MAX_SHEETS + 1))
            return [sheet.output_with(suffix) for sheet in sheets for suffix in suffixes]
        settings, suffixes = self.options.settings, [""]
        if self.lists_operations:
            is_unknown = settings.by_layer and not self.nested
            most = _MAX_FILES_BY_LAYER if is_unknown else len(self._steps)
            numbers = self._tool_numbers if self.has_file_for_each_tool else []
            suffixes += [
                f"-{place:02}-T{number}" for place in range(1, most + 1) for number in numbers
            ]
        elif self.has_file_for_each_tool:
            suffixes += [f"-T{number}" for number in self._tool_numbers]
        return [self.output_with(suffix) for suffix in suffixes]

    def existing_outputs(self) -> list[Path]:
        """Return the files that an earlier run may have written, even with other operations."""
        paths = self.possible_outputs
        if paths and self.lists_operations and not is_stream(self.output):
            stem, suffix = map(re.escape, (self.output.stem, self.output.suffix))
            form = re.compile(rf"{stem}-\d\d+-T\d+{suffix}")
            with contextlib.suppress(OSError):  # The folder may not be there yet.
                paths += sorted(
                    path for path in self.output.parent.iterdir() if form.fullmatch(path.name)
                )
        return [path for path in dict.fromkeys(paths) if is_file(path)]

    @property
    def _steps(self) -> tuple[Step, ...]:
        return (self.nested.job if self.nested else to_job(self.options.settings)).steps

    @property
    def _tool_numbers(self) -> list[int]:
        settings = self.options.settings
        numbers = [step.tool.number for step in self._steps]
        if settings.by_layer and not self.nested:  # A layer may call for any named drill.
            numbers += [drill.number for drill in Toolbox(settings.tools).drills]
        return list(dict.fromkeys(numbers))
