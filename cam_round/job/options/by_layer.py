"""These names are defined in `job/by_layer`."""

from cam_round.job.by_layer.description import describe_layer as understood
from cam_round.job.by_layer.names import is_understood

__all__ = ["is_understood", "understood"]
