"""One drawing of a call, with its options and the places of its files."""

import contextlib
import re
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.precedence import PartOptions
from cam_round.cli.files.atomic_write import NOWHERE, is_file, is_stream
from cam_round.job.options.toolbox import Toolbox
from cam_round.job.posts import POSTS
from cam_round.job.resolve import to_job
from cam_round.result import FileFormat

_MOST_STRETCHES = 12  # of one tool, whose names are kept free before the layers are known


class Task(NamedTuple):
    """All that a worker needs to do one part."""

    path: Path
    options: PartOptions
    file_format: FileFormat
    output: Path
    makes_folder: bool  # -o names a folder, which is created if need be
    preview: Path | None
    wants_picture: bool
    wants_full_report: bool

    def output_with(self, suffix: str) -> Path:
        """The place of the file with this suffix to its name, such as "-T2"."""
        if not suffix or self.output == NOWHERE:
            return self.output
        return self.output.with_stem(self.output.stem + suffix)

    @property
    def lists_operations(self) -> bool:
        """Whether depths and feeds are each operation's own, and not the job's."""
        return bool(self.options.settings.operations or self.options.settings.by_layer)

    @property
    def has_file_for_each_tool(self) -> bool:
        """Whether there may be several tools, and the output cannot change between them."""
        settings = self.options.settings
        changes_tools = self.file_format == "dxf" or POSTS[settings.post].tool_changer
        return not changes_tools and len(self._tool_numbers) > 1

    @property
    def possible_outputs(self) -> list[Path]:
        """Whether each tool finds work, and so gets a file, is not known in advance."""
        settings, suffixes = self.options.settings, [""]
        if self.lists_operations:
            most = _MOST_STRETCHES if settings.by_layer else len(to_job(settings).steps)
            numbers = self._tool_numbers if self.has_file_for_each_tool else []
            suffixes += [f"-{place:02}-T{n}" for place in range(1, most + 1) for n in numbers]
        elif self.has_file_for_each_tool:
            suffixes += [f"-T{number}" for number in self._tool_numbers]
        return [self.output_with(suffix) for suffix in suffixes]

    def existing_outputs(self) -> list[Path]:
        """The files that an earlier run may have written, even one with other operations."""
        paths = self.possible_outputs
        if self.lists_operations and not is_stream(self.output):
            stem, suffix = map(re.escape, (self.output.stem, self.output.suffix))
            form = re.compile(rf"{stem}-\d\d+-T\d+{suffix}")
            with contextlib.suppress(OSError):  # the folder may not be there yet
                paths += sorted(x for x in self.output.parent.iterdir() if form.fullmatch(x.name))
        return [path for path in dict.fromkeys(paths) if is_file(path)]

    @property
    def _tool_numbers(self) -> list[int]:
        settings = self.options.settings
        numbers = [each.tool.number for each in to_job(settings).steps]
        if settings.by_layer:  # a layer may call for any named drill
            numbers += [each.number for each in Toolbox(settings.tools).drills]
        return list(dict.fromkeys(numbers))
