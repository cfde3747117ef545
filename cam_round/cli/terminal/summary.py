"""Build the terminal's summary of a finished part from its entry in the report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cam_round.cli.task import Task
from cam_round.cli.terminal.attention import attention_rows
from cam_round.cli.terminal.loads import load_lists
from cam_round.cli.terminal.machining import machining_rows
from cam_round.cli.terminal.setup import setup_rows
from cam_round.cli.terminal.tables import Row, list_rows
from cam_round.errors import measured_from, place
from cam_round.report.entries import Json
from cam_round.report.nest import nest_facts
from cam_round.text import area_text, counted, duration_text, length_text, size_text, trimmed
from cam_round.units import MM_PER_UNIT

_UNIT_SOURCES = {"option": "from an option", "header": "from its header", "assumed": "assumed"}
_SHAPE_NAMES = {"part": ("part", "hole"), "vcarve": ("shape", "island")}


def summary_rows(part: Json, task: Task) -> list[Row]:
    """Return rows of a label and a value: what needs attention, then the job and its results."""
    options, lists_operations = task.options, task.lists_operations
    with measured_from(complex(*part["drawing"]["origin_mm"])):
        return [
            *attention_rows(part, task),
            *(_nest_rows(part) if task.nested else _drawing_rows(part, lists_operations)),
            *(() if task.nested else _origin_rows(part)),
            *setup_rows(part),
            *list_rows("Config", options.sources),
            *_tool_rows(part, lists_operations),
            *machining_rows(part, options.given, lists_operations),
            *(row for label, items in load_lists(part) for row in list_rows(label, items)),
            *_engagement_rows(part),
            *_result_rows(part),
        ]


def _nest_rows(part: Json) -> Iterator[Row]:
    return list_rows("Nest", nest_facts(part["nest"], part["settings"]["units"]))


def _origin_rows(part: Json) -> Iterator[Row]:
    if part["settings"]["origin"] != "drawing" or part["settings"]["sheet"]:
        units = part["settings"]["units"]
        x, y = (length_text(coordinate, units) for coordinate in part["drawing"]["origin_mm"])
        yield Row(("Origin", f"X0 Y0 is at ({x}, {y}) in the drawing"))


def _drawing_rows(part: Json, lists_operations: bool) -> Iterator[Row]:
    drawing, settings = part["drawing"], part["settings"]
    left, bottom, right, top = drawing["box_mm"]
    outer, inner = _SHAPE_NAMES.get(settings["cut"], ("pocket", "island"))
    items = [size_text(right - left, top - bottom, settings["units"])]
    unit = "inches" if drawing["units"] == "in" else drawing["units"]
    source = _UNIT_SOURCES[drawing["units_source"]]
    if drawing["units_source"] == "option" and settings["drawing_units"]:
        source = "--drawing-units"
    items.append(f"drawn in {unit} ({source})")
    if drawing["pocket_count"] and not lists_operations:
        items.append(counted(drawing["pocket_count"], outer))
        items += [counted(drawing["island_count"], inner)] if drawing["island_count"] else []
    return list_rows("Drawing", items)


def _tool_rows(part: Json, lists_operations: bool) -> Iterator[Row]:
    settings = part["settings"]
    units, source = settings["units"], settings["turn_radius_source"]
    milling = {
        operation["tool"]["number"]
        for operation in part["operations"]
        if operation["cut"] in ("pocket", "part")
    }
    names = {
        operation["tool"]["number"]: operation["tool"]["name"] for operation in part["operations"]
    }
    angles = {
        entry["tool"]["number"]: entry["tool"].get("angle_deg") for entry in part["operations"]
    }
    tools = part["toolpath"]["tools"]
    for tool in tools:
        name, size = names[tool["number"]], f"diameter {length_text(2 * tool['radius_mm'], units)}"
        items = [f"{size} ({name})" if name else size]
        if angle := angles[tool["number"]]:
            items.append(f"point of {angle:g} degrees")
        if tool["number"] in milling:
            why = "default" if source == "default" else f"set by --{source}"
            why = why if tool["number"] == settings["tool_number"] else "in proportion"
            turn = f"turn radius {length_text(tool['turn_radius_mm'], units)}"
            items.append(turn if lists_operations else f"{turn} ({why})")
        yield from list_rows(f"Tool {tool['number']}", items)
    if (
        milling
        and not lists_operations
        and settings["relief"] == "none"
        and settings["cut"] != "vcarve"
    ):
        finest = [tool for tool in tools if tool["number"] in milling][-1:] or tools
        corner = length_text(finest[-1]["corner_radius_mm"], units)
        yield Row(("Corners", f"inside corner radius {corner} (tool radius + turn radius)"))


def _area_text(mm2: float, units: str) -> str:
    """Return an area as text. An inch job also gets mm2, which is the unit of --max-leftover."""
    if units == "mm" or not mm2:
        return area_text(mm2)
    return f"{trimmed(mm2 / MM_PER_UNIT[units] ** 2, 4)} {units}2 = {area_text(mm2)}"


def _result_rows(part: Json) -> Iterator[Row]:
    units = part["settings"]["units"]
    area, spots = part["leftover_area_mm2"], part["leftover_spots"]
    leftover = _area_text(area, units) if area else "none"
    if spots:
        share = 100 * area / part["pocket_area_mm2"]
        percent = f"{share:.2f}%" if share >= 0.01 else "under 0.01%"
        leftover += f" ({percent}) in {counted(len(spots), 'spot')}"
    if part["pocket_area_mm2"]:
        yield Row(("Leftover", leftover))
    simulation = part["simulation"]
    time = f"about {duration_text(simulation['machine_seconds'])}"
    yield Row(("Time", time + " (planned moves)" * (simulation["source"] == "plan")))


def _engagement_rows(part: Json) -> Iterator[Row]:
    """Yield the engagement, if the job sets a limit on it or gives --radial-depth."""
    simulation, units = part["simulation"], part["settings"]["units"]
    yield from _limit_rows(
        [operation for operation in part["operations"] if not operation["skipped"]]
    )
    if shallow := simulation["shallow_length_mm"]:
        text = f"{length_text(shallow, units, 0)} is cut beyond the limit, in shallow layers"
        yield Row(("Shallow", text))
    if wall := part["toolpath"]["engagement"]:
        if peak := simulation["peak_engagement_deg"]:
            where = f"at {_position_text(simulation['peak_position_mm'])}"
            yield from list_rows("Engagement", [f"peak {peak:.1f} degrees in solid stock", where])
        where = _position_text(wall["position_mm"])
        yield Row(("Wall layer", "if only --radial-depth of stock is left:"))
        yield Row(("", f"peak {wall['peak_degrees']:.1f} degrees at {where}"))


def _limit_rows(operations: Sequence[Json]) -> Iterator[Row]:
    """Yield each engagement limit with its peak, and the numbers of the operations under it."""
    peaks_by_limit: dict[float | None, dict[int, float]] = {}
    for number, operation in enumerate(operations, 1):
        peaks = peaks_by_limit.setdefault(operation["engagement_limit_deg"], {})
        peaks[number] = operation["peak_engagement_deg"]
    unlimited = peaks_by_limit.pop(None, {})
    for limit, peaks in peaks_by_limit.items():
        text = f"{limit:g} degrees is kept, with a peak of {max(peaks.values()):.1f}"
        yield from list_rows(
            "Limit", [text, *(_operation_numbers("in", peaks) * (len(operations) > 1))]
        )
    if peaks_by_limit and unlimited:
        yield from list_rows("", _operation_numbers("none applies to", unlimited))


def _operation_numbers(words: str, numbers: Iterable[int]) -> list[str]:
    """Return the items of a list such as "in operations 1, 3", which opens with `words`."""
    first, *others = numbers
    return [f"{words} operation{'s' * bool(others)} {first}", *map(str, others)]


def _position_text(position: Sequence[float]) -> str:
    return place(complex(*position))
