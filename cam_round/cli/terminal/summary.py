"""Build the terminal's summary of a finished part from its entry in the report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import cos, radians

from cam_round.cli.task import Task
from cam_round.cli.terminal.loads import load_lists
from cam_round.cli.terminal.setup import setup_rows
from cam_round.cli.terminal.tables import Row
from cam_round.errors import measured_from, place
from cam_round.report.entries import Json
from cam_round.report.loads import feeds_text
from cam_round.report.nest import nest_facts
from cam_round.text import area_text, counted, duration_text, length_text, size_text, trimmed
from cam_round.units import MM_PER_UNIT

_UNIT_SOURCES = {"option": "from an option", "header": "from its header", "assumed": "assumed"}
_CHOSEN = ("rpm", "feed", "plunge_feed", "step_down", "ramp_angle")  # from the material
_VALUE_WIDTH = 64  # The labels and a closing comma take the rest of 80 columns.


def summary_rows(part: Json, task: Task) -> list[Row]:
    """Return rows of a label and a value that give the tools, the cutting and the results."""
    options, lists_operations = task.options, task.lists_operations
    with measured_from(complex(*part["drawing"]["origin_mm"])):
        return [
            *_tool_rows(part, lists_operations),
            *(_nest_rows(part) if task.nested else _drawing_rows(part, lists_operations)),
            *(() if task.nested else _origin_rows(part)),
            *setup_rows(part),
            *_list_rows("Config", options.sources),
            *_machining_rows(part, options.given, lists_operations),
            *(row for label, items in load_lists(part) for row in _list_rows(label, items)),
            *_result_rows(part),
            *_simulation_rows(part),
        ]


def _list_rows(label: str, items: Iterable[str]) -> Iterator[Row]:
    """Yield a list of items, separated by commas, in as many rows as it needs."""
    lines: list[str] = []
    for item in filter(None, items):
        if lines and len(f"{lines[-1]}, {item}") <= _VALUE_WIDTH:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    for number, line in enumerate(lines, 1):
        yield Row((label if number == 1 else "", line + "," * (number < len(lines))))


def _nest_rows(part: Json) -> Iterator[Row]:
    return _list_rows("Nest", nest_facts(part["nest"], part["settings"]["units"]))


def _origin_rows(part: Json) -> Iterator[Row]:
    if part["settings"]["origin"] != "drawing" or part["settings"]["sheet"]:
        units = part["settings"]["units"]
        x, y = (length_text(coordinate, units) for coordinate in part["drawing"]["origin_mm"])
        yield Row(("Origin", f"X0 Y0 is at ({x}, {y}) in the drawing"))


def _drawing_rows(part: Json, lists_operations: bool) -> Iterator[Row]:
    drawing, settings = part["drawing"], part["settings"]
    left, bottom, right, top = drawing["box_mm"]
    outer, inner = ("part", "hole") if settings["cut"] == "part" else ("pocket", "island")
    items = [size_text(right - left, top - bottom, settings["units"])]
    unit = "inches" if drawing["units"] == "in" else drawing["units"]
    source = _UNIT_SOURCES[drawing["units_source"]]
    if drawing["units_source"] == "option" and settings["drawing_units"]:
        source = "--drawing-units"
    items.append(f"drawn in {unit} ({source})")
    if drawing["pocket_count"] and not lists_operations:
        items.append(counted(drawing["pocket_count"], outer))
        items += [counted(drawing["island_count"], inner)] if drawing["island_count"] else []
    return _list_rows("Drawing", items)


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
        if len(names) > 1 and tool["removed_area_mm2"] is not None:
            items.append(f"removes {_area_text(tool['removed_area_mm2'], units)}")
        yield from _list_rows(f"Tool {tool['number']}", items)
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
    toolpath, units = part["toolpath"], part["settings"]["units"]
    area, spots = part["leftover_area_mm2"], part["leftover_spots"]
    leftover = _area_text(area, units) if area else "none"
    if spots:
        share = 100 * area / part["pocket_area_mm2"]
        percent = f"{share:.2f}%" if share >= 0.01 else "under 0.01%"
        leftover += f" ({percent}) in {counted(len(spots), 'spot')}"
    if part["pocket_area_mm2"]:
        yield Row(("Leftover", leftover))
    if tight := len(toolpath["tight_spots"]):
        yield Row(("Tight spots", f"{tight} cut slowly, where the tool has no room to turn"))
    path = (
        f"{length_text(toolpath['cut_length_mm'], units, 1)} cutting, "
        f"{length_text(toolpath['rapid_length_mm'], units, 1)} rapid"
    )
    yield Row(("Path length", path))


def _simulation_rows(part: Json) -> Iterator[Row]:
    simulation, units = part["simulation"], part["settings"]["units"]
    time = f"about {duration_text(simulation['machine_seconds'])}"
    time += " (planned moves)" * (simulation["source"] == "plan")
    yield from _list_rows(
        "Time", [time, f"{simulation['air_share']:.0%} of the time at feed in air"]
    )
    if peak := simulation["peak_engagement_deg"]:
        where = f"at {_position_text(simulation['peak_position_mm'])}"
        yield from _list_rows("Engagement", [f"peak {peak:.1f} degrees in solid stock", where])
    yield from _limit_rows(
        [operation for operation in part["operations"] if not operation["skipped"]]
    )
    if shallow := simulation["shallow_length_mm"]:
        text = f"{length_text(shallow, units, 0)} is cut beyond the limit, in shallow layers"
        yield Row(("Shallow", text))
    if load := part["toolpath"]["engagement"]:
        peak = f"peak {load['peak_degrees']:.1f} degrees at {_position_text(load['position_mm'])}"
        where = _position_text(load["unrounded_position_mm"])
        unrounded = f"{load['unrounded_peak_degrees']:.1f} at {where}"
        yield Row(("Wall layer", "if only --radial-depth of stock is left:"))
        yield from _list_rows("", [peak, f"unrounded {unrounded}"])
    kinds = [piece["kind"] for piece in simulation["loose_pieces"]]
    yield from _list_rows(
        "Comes loose", (counted(kinds.count(kind), kind) for kind in dict.fromkeys(kinds))
    )


def _limit_rows(operations: Sequence[Json]) -> Iterator[Row]:
    """Yield each engagement limit with its peak, and the numbers of the operations under it."""
    peaks_by_limit: dict[float | None, dict[int, float]] = {}
    for number, operation in enumerate(operations, 1):
        peaks = peaks_by_limit.setdefault(operation["engagement_limit_deg"], {})
        peaks[number] = operation["peak_engagement_deg"]
    unlimited = peaks_by_limit.pop(None, {})
    for limit, peaks in peaks_by_limit.items():
        text = f"{limit:g} degrees is kept, with a peak of {max(peaks.values()):.1f}"
        yield from _list_rows(
            "Limit", [text, *(_operation_numbers("in", peaks) * (len(operations) > 1))]
        )
    if peaks_by_limit and unlimited:
        yield from _list_rows("", _operation_numbers("none applies to", unlimited))


def _operation_numbers(words: str, numbers: Iterable[int]) -> list[str]:
    """Return the items of a list such as "in operations 1, 3", which opens with `words`."""
    first, *others = numbers
    return [f"{words} operation{'s' * bool(others)} {first}", *map(str, others)]


def _machining_rows(part: Json, given: frozenset[str], lists_operations: bool) -> Iterator[Row]:
    """Return the rows for depths, feeds and the machine. Values not in `given` are marked."""
    settings = part["settings"]

    def marked(name: str, text: str) -> str:
        is_chosen = settings["material"] and name in _CHOSEN
        return text if name in given else f"{text} ({'chosen' if is_chosen else 'default'})"

    def length(name: str, label: str, per: str = "") -> str:
        value = length_text(settings[name], settings["units"], 1 if per else 3)
        return marked(name, f"{label} {value}{per}".strip())

    entry = marked("entry", f"{settings['entry']} entry")
    if settings["entry"] == "ramp":
        entry += ", " + marked("ramp_angle", f"{settings['ramp_angle']:g} degrees")
    cutting = [marked("conventional", "conventional" if settings["conventional"] else "climb")]
    cutting += [entry]
    cutting += [length("leave", "leave")] if settings["leave"] else []
    cutting += [length("finish", "finish")] if settings["finish"] else []
    cutting += [f"{settings['relief']} reliefs"] if settings["relief"] != "none" else []
    cutting += [f"slugs: {settings['slugs']}"] if settings["slugs"] != "leave" else []
    if settings["clear"] or settings["adaptive"]:
        kind = "adaptive clearing" if settings["adaptive"] else "clearing"
        if width := _limited_width(settings, given):
            cutting += [f"clearing in cuts up to {length_text(width, settings['units'])} wide"]
            cutting += ["set by --max-engagement"]
        else:
            cutting += [length("stepover", f"{kind} with stepover")]
    cutting += [length("miter_limit", "miter limit")] if settings["miter"] else []
    feeds = [length("feed", "", "/min"), length("plunge_feed", "plunge", "/min")]
    if settings["material"] and "feed" not in given and not lists_operations:
        own = (x for x in part["operations"] if x["tool"]["number"] == settings["tool_number"])
        rates = feeds_text(next(own), settings["units"])
        how = "follows the load" if " to " in rates and not settings["constant_feed"] else "chosen"
        feeds[0] = f"{rates} {settings['units']}/min ({how})"
    feeds += ["held at the cutting edge"] if settings["edge_feed"] else []
    depth = length("depth", "")
    if "depth" not in given and settings["thickness"] == settings["depth"]:
        depth = f"{length_text(settings['depth'], settings['units'])} (through)"
    rows = {
        "Depth": [
            depth,
            length("step_down", "step-down"),
            length("safe_z", "safe Z"),
        ],
        "Feed": feeds,
        "Cutting": cutting,
        "Machine": [
            marked("rpm", f"{settings['rpm']:.0f} rpm"),
            marked("coolant", f"coolant {settings['coolant']}"),
            marked("post", f"post {settings['post']}"),
        ],
    }
    if "work_offset" in given:
        rows["Machine"].append(f"work offset {settings['work_offset']}")
    if settings["program_number"]:
        rows["Machine"].append(f"program {settings['program_number']}")
    if settings["tabs"]:
        count = f"{settings['tabs']} on each outline"
        rows["Tabs"] = [count, length("tab_width", "width"), length("tab_height", "height")]
    if lists_operations:  # The table of operations has the rest.
        stock = [length("thickness", "thickness")] if settings["thickness"] else []
        stock += [length("step_down", "step-down")] if settings["by_layer"] else []
        rows = {"Heights": [*stock, length("safe_z", "safe Z")], "Machine": rows["Machine"][2:]}
    elif settings["cut"] == "drill":
        del rows["Cutting"]
        rows["Depth"][1:2] = [length("peck", "peck")] if settings["peck"] else []
        tip = max(operation["depth"] for operation in part["operations"])
        rows["Depth"].insert(1, f"the drill's tip goes to {length_text(tip, settings['units'])}")
        rows["Feed"] = [length("plunge_feed", "plunge", "/min")]
    elif settings["cut"] == "face":
        del rows["Depth"][0]
        rows["Cutting"] = ["facing", length("stepover", "stepover")]
        rows["Feed"] = [length("feed", "cutting", "/min"), length("plunge_feed", "plunge", "/min")]
    elif settings["cut"] == "engrave":
        rows["Cutting"] = [entry]
    elif settings["cut"] == "vcarve":
        deepest = max(operation["depth"] for operation in part["operations"])
        rows["Depth"][0] = f"{length_text(deepest, settings['units'])} at the deepest"
        rows["Cutting"] = ["V-carving"]
    if settings["inlay"] != "none" and not lists_operations:
        gap = (
            length("glue_gap", "glue gap")
            if settings["inlay"] == "pocket"
            else length("saw_gap", "saw gap")
        )
        rows["Inlay"] = [settings["inlay"], length("depth", "depth"), gap]
    if settings["top_allowance"]:
        rows["Facing"] = [length("top_allowance", "takes off")]
    if fits := _fits(settings, part["operations"]):
        rows["Finishing"] = fits
    if settings["chamfer"]:
        rows["Chamfer"] = [length("chamfer", "width")]
    return (row for label, items in rows.items() for row in _list_rows(label, items))


def _fits(settings: Json, operations: list[Json]) -> list[str]:
    """Return the facts about the pass that brings the walls to size."""
    units, facts = settings["units"], []
    if settings["finish_feed"]:
        facts.append(f"feed {length_text(settings['finish_feed'], units)}/min at the edge")
    if settings["spring_passes"]:
        facts.append(f"spring passes {settings['spring_passes']}")
    cut = (operation for operation in operations if not operation["skipped"])
    if wear := [entry["largest_wear_mm"] for entry in cut if entry["largest_wear_mm"]]:
        facts.append(f"compensated for wear of up to {length_text(min(wear), units)} on the radius")
    return facts


def _limited_width(settings: Json, given: frozenset[str]) -> float | None:
    """Return the width of cut on a straight wall that --max-engagement allows.

    The result is None if there is no such limit, or if the stepover is narrower.
    """
    if not settings["max_engagement"]:
        return None
    width: float = settings["tool_radius"] * (1 - cos(radians(settings["max_engagement"])))
    is_finer = settings["adaptive"] and "stepover" in given and settings["stepover"] < width
    return None if is_finer else width


def _position_text(position: Sequence[float]) -> str:
    return place(complex(*position))
