"""Users' scripts depend on these exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    """The exit status says how a call ended. A failed part outranks a failed gate."""

    DONE = 0
    PART_FAILED = 1
    WRONG_USAGE = 2
    GATE_FAILED = 3
