"""Operations that rely on others: a chamfer on those that cut its edges, a carving on its floor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cam_round.job.operations import Carve, Chamfer, Operation

LINK_FIELDS = ("edges_of", "floor")


def links_of(operation: Operation) -> tuple[Operation, ...]:
    """Return the operations that one relies on. None of those relies on another."""
    if isinstance(operation, Chamfer):
        return operation.edges_of
    return (operation.floor,) if isinstance(operation, Carve) and operation.floor else ()


def relinked(copies: Mapping[Operation, Sequence[Operation]]) -> dict[Operation, list[Operation]]:
    """Return copies of operations that rely on one another as their originals do.

    Each copy comes with the originals that it stands for, in the argument and in the result.
    """
    copy_of = {original: copy for copy, originals in copies.items() for original in originals}
    linked: dict[Operation, list[Operation]] = {}
    for copy, originals in copies.items():
        others = (other for original in originals for other in links_of(original))
        links: Any = tuple(dict.fromkeys(copy_of[other] for other in others if other in copy_of))
        if isinstance(copy, Chamfer):
            copy = replace(copy, edges_of=links)
        elif isinstance(copy, Carve) and links:
            copy = replace(copy, floor=links[0])
        linked[copy] = list(originals)
    return linked
