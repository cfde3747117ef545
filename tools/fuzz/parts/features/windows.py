"""Rebates round a window, and pockets that open into one."""

from __future__ import annotations

from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Operation
from tools.fuzz.parts.shapes import box, moved, rounded


class Windows(Feature):
    share = 0.25

    def draw(self, face: Face) -> list[Operation]:
        random, least = face.random, 1.5 * face.outline.tools[0].diameter + 1.5
        width, height = least + random.uniform(0, 5), least + random.uniform(0, 2)
        window = random.choice((box(width, height), rounded(width, height, 2)))
        ledge, kind = random.uniform(1.5, 4), random.choice(("over", "ring", "side"))
        loops = [box(width + 2 * ledge, height + 2 * ledge), *[window] * (kind == "ring")]
        if kind == "side":
            over = random.choice((0, 0, 2))
            loops = [moved(box(ledge + 3 + over, height), (width + ledge + 3 - over) / 2)]
        for place in face.place(window, loops[0]):
            face.add_window(moved(window, *place))
            return [face.pocket_of([moved(loop, *place) for loop in loops], clear=True)]
        return []


FEATURE = Windows()
