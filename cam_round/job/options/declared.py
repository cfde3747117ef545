"""The declarations of all groups of options, which are all that the command line needs."""

from cam_round.job.options.declaration import option_group, options_of
from cam_round.job.options.groups.drawing import DrawingOptions
from cam_round.job.options.groups.feeds import FeedOptions
from cam_round.job.options.groups.fits import FitOptions
from cam_round.job.options.groups.load import LoadOptions
from cam_round.job.options.groups.machine import MachineOptions
from cam_round.job.options.groups.nesting import NestingOptions
from cam_round.job.options.groups.operation import OperationOptions
from cam_round.job.options.groups.pointed import PointedOptions
from cam_round.job.options.groups.setup import SetupOptions
from cam_round.job.options.groups.tables import JobTables
from cam_round.job.options.groups.tool_path import ToolPathOptions


# A dataclass takes its fields from the last base first, so the help lists these from the bottom up.
@option_group
class DeclaredOptions(
    JobTables,
    NestingOptions,
    SetupOptions,
    FeedOptions,
    MachineOptions,
    PointedOptions,
    FitOptions,
    OperationOptions,
    DrawingOptions,
    LoadOptions,
    ToolPathOptions,
):
    """This has a field for every option."""


DECLARED = options_of(DeclaredOptions)
