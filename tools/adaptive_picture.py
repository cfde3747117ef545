"""Draw the picture in docs/adaptive.md from the planner: `python -m tools.adaptive_picture`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import shapely

from cam_round import Settings
from cam_round.geometry.path import circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Region, as_valid_polygons
from cam_round.geometry.segment import Segment
from cam_round.job.operations import MillingStep
from cam_round.job.resolve import to_job
from cam_round.offset.inward import outward_offset
from cam_round.preview.layers import shapes_data
from cam_round.preview.svg import FAINT_INK, INK, Picture, element, label, segments_data
from cam_round.reach.centre_region import reach
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.planner import Planner
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose
from cam_round.toolpath.model import Pass

OUTPUT = Path(__file__).parent.parent / "docs" / "pictures" / "adaptive.svg"
OUTSIDE, STOCK = "#e6ddcd", "#f5cf8e"
CUT, RETURN, HELIX, SHALLOW, ENGAGED = "#0a4fc2", "#aab1b8", "#0d7a38", "#9c27b0", "#e0301e"
TOOL_RADIUS, TURN_RADIUS, LIMIT = 3.0, 1.5, 60.0
LOWER_HALF = [(0, 0), (41, 0), (41, 11.5), (50, 11.5), (50, 8), (63, 8)]
CORNERS = [*LOWER_HALF, *((x, 30 - y) for x, y in reversed(LOWER_HALF))]
POCKET = (loop_from_vertices(CORNERS), reversed_path(circle(11 + 19j, 1.2)))


class Panel(NamedTuple):
    """A panel is a rectangle of the picture that shows the pocket at some scale."""

    corner: complex  # its top left, in pixels
    size: complex
    centre: complex  # in the pocket
    scale: float  # pixels to the millimetre

    def pixel(self, point: complex) -> complex:
        """Return where a point of the pocket lies in the picture."""
        return self.corner + self.size / 2 + ((point - self.centre) * self.scale).conjugate()

    def line(self, path: Iterable[Segment], colour: str, pixels: float, dash: float = 0) -> str:
        """Return a layer that draws some segments."""
        width, dashes = pixels / self.scale, f"{dash / self.scale:.3f}"
        style = {"fill": "none", "stroke": colour, "stroke_dasharray": dashes}
        return element("path", "", d=segments_data(path, 0j), stroke_width=width, **style)

    def callout(self, text: str, at: complex, point: complex, colour: str = INK) -> str:
        """Return a label at a pixel of the panel, with a line to a point of the pocket."""
        at, end = at + self.corner, self.pixel(point)
        start = at + (5j if end.imag > at.imag else -14j)
        leader = f"M{start.real:.1f} {start.imag:.1f}L{end.real:.1f} {end.imag:.1f}"
        halo = {"stroke": "white", "stroke_width": "4", "paint_order": "stroke"}
        return (
            element("path", d=leader, stroke=INK, stroke_width=0.8)
            + element("circle", cx=end.real, cy=end.imag, r=2, fill=INK)
            + label(at, text, colour, text_anchor="middle", stroke_linejoin="round", **halo)
        )

    def framed(self, layers: Sequence[str], title: str) -> str:
        """Return the panel, with its layers drawn over the empty pocket."""
        zero, walls = self.pixel(0j) - self.corner, _segments(POCKET)
        matrix = f"matrix({self.scale} 0 0 {-self.scale} {zero.real:.2f} {zero.imag:.2f})"
        floor = element("path", d=segments_data(walls, 0j), fill="white")
        size = {"width": self.size.real, "height": self.size.imag}
        body = element("rect", "", fill=OUTSIDE, **size)
        body += element("g", floor + "".join(layers) + self.line(walls, INK, 1.5), transform=matrix)
        frame = element("svg", body, x=self.corner.real, y=self.corner.imag, **size)
        return frame + label(self.corner + (self.size.imag + 20) * 1j, title, font_size=14)


def main() -> None:
    step = to_job(Settings(tool_radius=TOOL_RADIUS, turn_radius=TURN_RADIUS)).steps[0]
    assert isinstance(step, MillingStep)
    cutter = Cutter.of(step, LIMIT, 0.01)
    region = reach(POCKET, TOOL_RADIUS, TURN_RADIUS).rounded
    stock = as_valid_polygons(outward_offset(region, cutter.radius_to_film), cutter.error)
    passes = Planner(region, stock, cutter, "clearing", lambda _: None).passes()
    close_up = _close_up(cutter, region, Uncut(stock, cutter, lambda _: None), passes)
    body = element("rect", width=1000, height=442, fill="white") + _whole(passes) + close_up
    OUTPUT.write_text(Picture(1000, 442, body).document(), encoding="utf-8")


def _whole(passes: Sequence[Pass]) -> str:
    """Draw every pass, coloured by its kind."""
    panel = Panel(10 + 10j, 570 + 400j, 31.5 + 15j, 8.7)
    kinds: dict[str, list[Segment]] = {RETURN: [], CUT: [], SHALLOW: [], HELIX: []}
    for planned in passes:
        colour = HELIX if planned.ramp_loop else SHALLOW if planned.shallow else CUT
        for index, segment in enumerate(planned.path):
            kinds[RETURN if index in planned.in_air else colour].append(segment)
    widths = {RETURN: 0.7, CUT: 1.3, SHALLOW: 2.2, HELIX: 2.6}
    layers = [panel.line(path, colour, widths[colour]) for colour, path in kinds.items()]
    callouts = [
        ("1  A helix opens the widest place", 350 + 40j, 27 + 18j, HELIX),
        ("2  Each cut follows the edge of the stock", 250 + 370j, 27 + 6j, CUT),
        ("3  Returns cross cleared floor", 110 + 40j, 13.5 + 24j, RETURN),
        ("4  Too narrow to loop in:", 470 + 310j, 45 + 14j, SHALLOW),
    ]
    body = panel.framed(layers, f"The path of the tool's centre under a limit of {LIMIT:g}°")
    for text, at, near, colour in callouts:
        segment = min(kinds[colour], key=lambda segment: segment.distance_to(near))
        point, ink = segment.point_at(segment.nearest(near)), colour.replace(RETURN, FAINT_INK)
        if colour == SHALLOW:
            body += label(panel.corner + at + 16j, "shallow layers", ink, text_anchor="middle")
        body += panel.callout(text, at, point, ink)
    return body


def _close_up(cutter: Cutter, region: Region, uncut: Uncut, passes: Sequence[Pass]) -> str:
    """Draw the tool and the stock at one moment of a cut that is heading for the lower wall."""
    done = _cut_until_near_wall(uncut, passes)
    pose = Pose(done[-1].end, done[-1].end_tangent)
    pivot, right = pose.pivot(cutter.turn), -1j * pose.heading
    panel = Panel(590 + 10j, 400 + 400j, complex(pose.point.real + 0.5, 7), 24)
    radius = cutter.full_radius
    engaged = Segment.leaving(
        pose.point + radius * right, pose.heading, 1 / radius, radius * math.radians(LIMIT)
    )
    stock = shapes_data([shapely.union_all(uncut.pieces())], 0j)
    layers = [
        element("path", d=stock, fill=STOCK, fill_rule="evenodd"),
        panel.line(_segments(region), FAINT_INK, 1, dash=5),
        panel.line(done[-12:], CUT, 2),
        panel.line(circle(pose.point, radius), INK, 1.3),
        panel.line([Segment.line(pose.point, end) for end in engaged[:2]], ENGAGED, 0.8),
        panel.line([engaged], ENGAGED, 4),
        panel.line(circle(pivot, cutter.turn), HELIX, 1.5),
        panel.line(circle(pivot, cutter.pivot_clearance), HELIX, 1, dash=3),
    ]
    up_right = cmath.rect(1, math.radians(65))
    callouts = [
        ("Stock", 45 + 290j, pose.point - 5.5, INK),
        ("Engagement θ", 70 + 345j, engaged.midpoint, ENGAGED),
        ("Tool", 180 + 80j, pose.point + radius * 1j, INK),
        ("The cut so far", 55 + 130j, done[-1].start, CUT),
        ("Pivot", 355 + 215j, pivot, HELIX),
        ("Tightest left turn", 335 + 95j, pivot + cutter.turn * up_right, HELIX),
        ("No stock within W", 280 + 50j, pivot + cutter.pivot_clearance * 1j, HELIX),
        ("Wall of the centre region", 310 + 345j, complex(pose.point.real + 6.5, radius), INK),
    ]
    body = panel.framed(layers, "One moment of a cut")
    return body + "".join(panel.callout(*callout) for callout in callouts)


def _cut_until_near_wall(uncut: Uncut, passes: Sequence[Pass]) -> list[Segment]:
    """Take the passes out of the stock, up to a cut that comes down the left of the opening."""
    done = []
    for planned in passes:
        for index, segment in enumerate(planned.path):
            uncut.remove([segment])
            done.append(segment)
            is_down = segment.end_tangent.imag < -0.6 and index not in planned.in_air
            if is_down and 6.5 < segment.end.imag < 9 and segment.end.real < 20:
                return done
    raise SystemExit("no cut passes the place that the close-up shows")


def _segments(region: Region) -> list[Segment]:
    return [segment for loop in region for segment in loop]


if __name__ == "__main__":
    main()
