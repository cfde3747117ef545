"""These names are defined in `job/by_layer/names.py`."""

from cam_round.job.by_layer.names import LayerKind, LayerMeaning, is_not_to_cut, meaning_of

__all__ = ["LayerKind", "LayerMeaning", "is_not_to_cut", "meaning_of"]
