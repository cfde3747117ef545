"""One drawing of a call, with its options and the places of its files."""

from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.precedence import PartOptions
from cam_round.cli.files.atomic_write import NOWHERE
from cam_round.job.posts import POSTS
from cam_round.result import FileFormat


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
    def has_file_for_each_tool(self) -> bool:
        """Whether there are several tools and the output cannot change between them."""
        changes_tools = self.file_format == "dxf" or POSTS[self.options.settings.post].tool_changer
        return bool(self.options.settings.rest_tool_radii) and not changes_tools

    @property
    def possible_outputs(self) -> list[Path]:
        """Whether each tool finds work, and so gets a file, is not known in advance."""
        if not self.has_file_for_each_tool:
            return [self.output]
        settings = self.options.settings
        numbers = range(len(settings.rest_tool_radii) + 1)
        return [self.output, *(self.output_with(f"-T{settings.tool_number + n}") for n in numbers)]
