"""Random pockets, holes and lines on one part."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, field
from random import Random

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from tools.fuzz.parts.model import Loop, Operation, Tool, area_of
from tools.fuzz.parts.shapes import any_shape, box, circle, moved, rounded, slot

_ROOM = 0.6  # mm on each wall, for the most that --leave and --finish take together


@dataclass
class Face:
    """Draws features on a part. Each method gives its operations, or none if there is no room."""

    random: Random
    mills: list[Tool]  # from large to small
    drill: Tool
    depths: list[float]  # not yet used by any layer
    thickness: float
    outline: Operation
    part: list[Loop]
    by_layer: bool
    taken: list[BaseGeometry] = field(default_factory=list)

    @property
    def material(self) -> BaseGeometry:
        return area_of(self.part)

    def add_window(self, loop: Loop) -> None:
        """Give the part a hole, which the operation that cuts it out will cut too."""
        self.part.append(loop)

    def any(self) -> list[Operation]:
        small = (self.pocket, self.groove, self.counterbore, self.drilled, self.engraved)
        large = (self.nested, self.island, self.open)  # these often find no room
        return self.random.choice(small + 2 * large)()

    def pocket(self) -> list[Operation]:
        loop = any_shape(self.random, self.random.uniform(7, 22), self.random.uniform(7, 16))
        return [self.pocket_of([moved(loop, *place)]) for place in self.place(loop)]

    def nested(self) -> list[Operation]:
        """A pocket in a pocket: in its middle, along its wall or across its wall."""
        width, height = self.random.uniform(14, 22), self.random.uniform(11, 16)
        outer, inner = box(width, height), any_shape(self.random, 9, 8)
        inner = moved(inner, self.random.choice((0, 0, width / 2 - 4.5, width / 2 - 2)))
        shallow, deep = sorted(self.depths.pop() for _ in range(2))
        return [
            self.pocket_of([moved(loop, *place)], depth)
            for place in self.place(outer)
            for loop, depth in ((outer, shallow), (inner, deep))
        ]

    def island(self) -> list[Operation]:
        outer = rounded(self.random.uniform(17, 24), self.random.uniform(15, 18), 3)
        inner = any_shape(self.random, self.random.uniform(3, 7), self.random.uniform(3, 6))
        return [
            self.pocket_of([moved(outer, *place), moved(inner, *place)])
            for place in self.place(outer)
        ]

    def groove(self) -> list[Operation]:
        tool = self.random.choice(self.mills)
        width = tool.diameter + self.random.choice((0, 0, 0.005, 0.05, 0.3, 1))
        length = self.random.uniform(4, 14)
        loop = self.random.choice((slot(length, width), box(length + width, width)))
        options = {"clear": True, "tight-spots": "slow", "leave": 0}
        return [
            Operation("pocket", [tool], self.depths.pop(), dict(options), [moved(loop, *place)])
            for place in self.place(loop)
        ]

    def counterbore(self) -> list[Operation]:
        loop = circle(self.drill.radius + self.random.uniform(1.5, 4))
        for centre, _ in self.place(loop):
            hole = Operation("drill", [self.drill], None, circles=[(centre, self.drill.radius)])
            return [self.pocket_of([moved(loop, centre)]), hole]
        return []

    def drilled(self) -> list[Operation]:
        tool = self.random.choice((self.drill, self.drill, self.mills[-1]))
        holes = Operation("drill", [tool], self.random.choice((None, self.depths.pop())))
        for _ in range(self.random.randint(1, 3)):
            for centre, _ in self.place(circle(tool.radius)):
                if self.random.random() < 0.5:
                    holes.points.append(centre)
                else:
                    holes.circles.append((centre, tool.radius))
        return [holes] if holes.holes else []

    def engraved(self) -> list[Operation]:
        """A line that may cross anything but a hole's centre."""
        uniform = self.random.uniform
        line = [
            (complex(4 * step - 6, uniform(-3, 3)), self.random.choice((0, 0, uniform(-0.8, 0.8))))
            for step in range(self.random.randint(2, 4))
        ]
        engraving = Operation("engrave", [self.mills[-1]], round(self.depths.pop() / 3, 2))
        for place in self.place(box(14, 8)):
            if self.random.random() < 0.3:
                engraving.loops.append(moved(any_shape(self.random, 10, 6), *place))
            else:
                engraving.lines.append(moved(line, *place))
            return [engraving]
        return []

    def open(self) -> list[Operation]:
        """A pocket that touches or crosses an edge or a corner, or runs along a whole side."""
        random = self.random
        left, bottom, right, top = self.material.bounds
        heading = random.choice((1, 1, 1j, -1, -1j))  # the next part lies to the right
        across, along = (right - left, top - bottom)[:: 1 if heading in (1, -1) else -1]
        reach, over = random.uniform(6, 11), random.choice((0, 0, 0.5, 2, random.uniform(0, 9)))
        width = random.uniform(8, 15)
        low, high = random.choice(
            (
                (-width / 2, width / 2),
                (along / 2 - width, along / 2 + over),
                (-along / 2 - over, along / 2 + over),
            )
        )
        loop = box(reach + over, high - low)
        if over >= 2 and random.random() < 0.3:
            loop = rounded(reach + over, high - low, 3)
        loop = moved(loop, complex(across - reach + over, low + high) / 2)
        loop = moved(loop, complex(left + right, bottom + top) / 2, heading)
        area = area_of([loop])
        if area.intersection(self.material).buffer(-2.7).is_empty:
            return []
        self.taken.append(area)
        return [self.pocket_of([loop], clear=True)]

    def place(self, *loops: Loop) -> list[tuple[complex, complex]]:
        """A shift and a turn that put the loops on free material, if any is found."""
        left, bottom, right, top = self.material.bounds
        inset = min(abs(point) for loop in loops for point, _ in loop) / 1.5
        left, bottom, right, top = left + inset, bottom + inset, right - inset, top - inset
        shape = shapely.union_all([area_of([loop]) for loop in loops])
        material, edges = self.material, [self.material.boundary, *self.taken]
        for _ in range(25):
            shift = complex(self.random.uniform(left, right), self.random.uniform(bottom, top))
            turn = self.random.choice((1, 1j, cmath.exp(1j * self.random.uniform(0, 6))))
            matrix = (turn.real, -turn.imag, turn.imag, turn.real, shift.real, shift.imag)
            area = affine_transform(shape, matrix)
            if material.contains(area) and not shapely.dwithin(area, edges, 1).any():
                self.taken.append(area)
                return [(shift, turn)]
        return []

    def pocket_of(self, loops: list[Loop], depth: float = 0, clear: bool = False) -> Operation:
        """Return a pocket with tools that suit its size."""
        area = area_of(loops)
        fit = [t for t in self.mills if not area.buffer(-4 / 3 * t.radius - _ROOM).is_empty]
        tools = [self.random.choice(fit[:1] * 2 + fit[1:] or self.mills[-1:])]
        if len(self.mills) > 1 and (not fit or self.random.random() < 0.3):
            tools = [self.random.choice(self.mills[:-1]), self.mills[-1]]
        options = {"clear": clear or len(tools) > 1 or self.random.random() < 0.9}
        return Operation("pocket", tools, depth or self.depths.pop(), options, loops)
