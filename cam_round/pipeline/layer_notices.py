"""What is said of the layers that a job leaves out, however its operations were chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cam_round.drawing.entity_log import name_layers
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import Drawing, Layer
from cam_round.errors import CamroundError, Notice
from cam_round.job.by_layer.names import meaning_of
from cam_round.job.operations import Operation, Selection
from cam_round.job.settings import Settings


def with_notices(
    drawing: Drawing, warnings: Sequence[Notice], notes: Sequence[Notice] = ()
) -> Drawing:
    """Return the drawing with more warnings and notes after its own."""
    return replace(drawing, warnings=(*drawing.warnings, *warnings), notes=(*drawing.notes, *notes))


def offered_layers(drawing: Drawing, settings: Settings) -> Iterator[Layer]:
    """Yield the layers that the user has not left out, in CAD or by the job's own options."""
    skipped = (*settings.skip_layers, *settings.clamp_layers)
    choice = LayerChoice({}, [Selection(settings.layers or ("*",), skipped)])
    named = {name.casefold() for name in settings.layers}
    for layer in drawing.layers:
        is_shown = not layer.hidden or layer.name.casefold() in named
        if is_shown and (layer.curves or layer.points) and choice.takers(layer.name):
            yield layer


def layers_left_out(
    drawing: Drawing, settings: Settings, kept: Sequence[Operation], why: Callable[[str], str]
) -> Iterator[Notice]:
    """Warn of the layers that no operation takes. `why` gives a layer's reason and remedy."""
    choice = LayerChoice({}, [operation.selection._replace(skipped=()) for operation in kept])
    reasons: dict[str, list[str]] = {}
    for layer in offered_layers(drawing, settings):
        name = layer.name
        # CAD programs leave single points behind, which nobody means to have cut.
        is_lone_point = (layer.curves, layer.points) == (0, 1) and not meaning_of(name)
        if not (is_lone_point or choice.takers(name) or name.casefold() == "defpoints"):
            reasons.setdefault(why(name), []).append(name)
    for reason, names in reasons.items():
        message = f"what is on {name_layers(names)} is not cut: {reason}, or use --skip-layer."
        yield Notice("layer-not-cut", message)


def nothing_to_cut(layers: Sequence[Layer], cause: str, remedy: str) -> CamroundError:
    """Return the refusal for a job with no operation left. It lists the drawing's layers."""
    there = name_layers(layer.name for layer in layers) if layers else "no geometry"
    return CamroundError("nothing-to-cut", f"{cause}. The drawing has {there}. {remedy}")
