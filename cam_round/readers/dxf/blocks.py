"""This module expands block references into the shapes that they place.

Everything is counted before anything is expanded, so a few lines that describe a billion copies are
refused at once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from cam_round.drawing.entity_log import EntityTally, Reason
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.limits import MAX_BLOCK_DEPTH, check_segment_count
from cam_round.drawing.model import DrawingError
from cam_round.readers.dxf.coordinates import Axes
from cam_round.readers.dxf.document import Block, Document
from cam_round.readers.dxf.entities import Anchor, Content, Entity, Insert
from cam_round.readers.dxf.fields import BadEntityError
from cam_round.readers.dxf.shapes import Shape

MOST_ANCHORS = 5_000  # of one kind and layer that are placed from blocks


class PlacedEntity(NamedTuple):
    """This is an entity to be used, with its layer resolved and its shapes ready to transform."""

    kind: str
    layer: str
    shapes: tuple[Shape, ...]
    is_dashed: bool


@dataclass
class Contents:
    """This records what a block, or a whole space, holds on the selected layers."""

    own: list[PlacedEntity] = field(default_factory=list)
    inner: list[tuple[Insert, Block, Contents]] = field(default_factory=list)
    others: EntityTally = field(default_factory=Counter)  # the inserts, and all that is skipped
    layers: set[str] = field(default_factory=set)  # of all that is to be used
    # Where the entities show that give no path, by kind and layer, with blocks placed.
    anchors: dict[tuple[Reason, str], list[Anchor]] = field(default_factory=dict)
    size: int = 0  # segments
    copies: int = 0  # of blocks
    depth: int = 0

    def expanded(self, matrix: Axes | None = None) -> Iterator[PlacedEntity]:
        """Yield every entity to be used, with blocks placed, or raise DrawingError for too many."""
        check_segment_count(max(self.size, self.copies))
        if matrix is None:
            yield from self.own
        else:
            for entity in self.own:
                yield entity._replace(shapes=tuple(shape.placed(matrix) for shape in entity.shapes))
        for insert, block, contents in self.inner:
            for placement in insert.matrices(block.base):
                yield from contents.expanded(placement if matrix is None else placement @ matrix)


class EntitySorter:
    """This sorts entities into those that are used and those that are skipped.

    On the layers in `hatched` it uses the hatches, and on all others it uses the curves.
    """

    def __init__(
        self, document: Document, choice: LayerChoice, hatched: Container[str] = ()
    ) -> None:
        self._blocks, self._choice, self._hatched = document.blocks, choice, hatched
        self._known: dict[tuple[str, str], Contents] = {}
        self._open: list[str] = []
        self._entities_sorted = 0

    def contents(self, entities: Sequence[Entity], inherited: str = "0") -> Contents:
        """Sort the entities of a space or a block. Those on layer 0 take the layer `inherited`.

        This raises DrawingError if an entity that would be used is damaged.
        """
        found = Contents()
        for kind, layer, content, is_dashed, anchor in entities:
            layer = inherited if layer == "0" else layer
            if reason := self._why_skipped(kind, layer, content):
                found.others[kind, layer, reason] += 1
                if anchor and (kind != "POINT" or reason is Reason.POINT):
                    found.anchors.setdefault((anchor.reason, layer), []).append(anchor)
            elif isinstance(content, Insert):
                self._add_insert(found, content, layer)
            elif isinstance(content, BadEntityError):
                raise self._refusal(content.code, kind, layer, content.problem)
            elif isinstance(content, tuple):
                found.own.append(PlacedEntity(kind, layer, content, is_dashed))
                found.layers.add(layer)
                found.size += sum(shape.size for shape in content)
        return found

    def _why_skipped(self, kind: str, layer: str, content: Content) -> Reason | None:
        if isinstance(content, Insert):
            if self._choice.hides_blocks(layer):
                return Reason.FROZEN
            if content.block.casefold() in self._blocks:
                return None  # the layers inside decide
        if reason := self._choice.why_skipped(layer):
            return reason
        if kind == "POINT" and all(
            selection.takes == "loops" for selection in self._choice.takers(layer)
        ):
            return Reason.POINT
        if isinstance(content, Reason):
            return content
        if kind in ("INSERT", "POINT") or (kind == "HATCH") == (layer in self._hatched):
            return None
        return Reason.HATCH if kind == "HATCH" else Reason.OPEN

    def _add_insert(self, found: Contents, insert: Insert, layer: str) -> None:
        block = self._blocks.get(insert.block.casefold())
        if block is None:
            problem = f"places block {insert.block!r}, which the file does not define"
            raise self._refusal("missing-block", "INSERT", layer, problem)
        if block.is_external and not block.entities and not self._choice.why_skipped(layer):
            problem = f"refers to {insert.block!r}, an external drawing that is not bound into it"
            raise self._refusal("missing-block", "INSERT", layer, problem)
        inner = self._block_contents(insert.block, block, layer)
        count = insert.columns * insert.rows
        found.depth = max(found.depth, inner.depth + 1)
        _check_depth(found.depth, insert.block)
        found.others["INSERT", layer, None if inner.size else Reason.EMPTY_BLOCK] += 1
        for key, number in inner.others.items():
            found.others[key] += number * count
        for kind_and_layer, anchors in inner.anchors.items():
            known = found.anchors.setdefault(kind_and_layer, [])
            placed = (
                anchor.placed(matrix)
                for matrix in insert.matrices(block.base)
                for anchor in anchors
            )
            known.extend(islice(placed, max(MOST_ANCHORS - len(known), 0)))
        if inner.size:
            found.inner.append((insert, block, inner))
            found.layers |= inner.layers
            found.size += inner.size * count
            found.copies += (inner.copies + 1) * count

    def _block_contents(self, name: str, block: Block, layer: str) -> Contents:
        key = name.casefold(), layer
        if key not in self._known:
            if key[0] in map(str.casefold, self._open):
                raise DrawingError(
                    "recursive-block",
                    f"block {name!r} contains itself. Mend the block in your CAD program.",
                )
            _check_depth(len(self._open) + 1, name)
            self._entities_sorted += len(block.entities)  # once for each layer that it is placed on
            check_segment_count(self._entities_sorted)
            self._open.append(name)
            self._known[key] = self.contents(block.entities, layer)
            self._open.pop()
        return self._known[key]

    def _refusal(self, code: str, kind: str, layer: str, problem: str) -> DrawingError:
        where = f" in block {self._open[-1]!r}" if self._open else ""
        return DrawingError(
            code,
            f"{'an' if kind[0] in 'AEIL' and kind != 'LINE' else 'a'} {kind} on layer {layer!r}"
            f"{where} {problem}. Mend it in your CAD program, or leave its layer out with "
            "--skip-layer.",
        )


def _check_depth(depth: int, name: str) -> None:
    if depth > MAX_BLOCK_DEPTH:
        raise DrawingError(
            "blocks-too-deep",
            f"blocks are nested more than the limit of {MAX_BLOCK_DEPTH} deep at block {name!r}. "
            "Explode them in your CAD program.",
        )
