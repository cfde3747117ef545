"""Two pockets that touch or overlap, of which the shallower opens into the deeper."""

from __future__ import annotations

from collections.abc import Iterator

from tools.fuzz.parts.expected import MARGIN, Floor, deeper_pockets, grown, reached
from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job, Operation, area_of
from tools.fuzz.parts.shapes import box, moved


class AdjoiningPockets(Feature):
    share = 0.25

    def draw(self, face: Face) -> list[Operation]:
        random = face.random
        width, length = random.uniform(7, 11), random.uniform(7, 11)
        height, overlap = random.uniform(9, 15), random.choice((0, 0, 0.5, 3))
        mouth = random.choice((height, random.uniform(7, height)))
        aside = random.choice((0, (height - mouth) / 2, 2))
        deep = moved(box(width, height), -width / 2)
        shallow = moved(box(length, mouth), complex(length / 2 - overlap, aside))
        depths = sorted(face.depths.pop() for _ in range(2))
        if not face.by_layer and random.random() < 0.2:
            depths[0] = depths[1]
        return [
            face.pocket_of([moved(loop, *place)], depth, clear=True)
            for place in face.place(deep, shallow)
            for loop, depth in zip((shallow, deep), depths, strict=True)
        ]

    def required(self, job: Job) -> Iterator[Floor]:
        """Yield the corners at each mouth, which the tool reaches from the deeper pocket."""
        for pocket in job.operations_that("pocket"):
            others = [other for other in deeper_pockets(job, pocket) if other.options["clear"]]
            if others and pocket.options["clear"]:
                area, space = area_of(pocket.loops), area_of(pocket.loops)
                for other in others:
                    space |= reached(other, area_of(other.loops)).buffer(2 * MARGIN)
                mouth = reached(pocket, space) & area & area_of(job.parts[pocket.owner])
                yield Floor("fillet-at-mouth", grown(mouth, -2 * MARGIN), pocket.depth or 0)


FEATURE = AdjoiningPockets()
