"""What the terminal says about a finished part, and about a batch. All of it is in the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.cli.task import Task
from cam_round.cli.terminal.console import Row
from cam_round.cli.terminal.operations import operation_rows, simulation_rows
from cam_round.errors import place
from cam_round.job.posts import POSTS
from cam_round.report.entries import Json
from cam_round.text import area_text, counted, length_text, size_text

_UNIT_SOURCES = {"option": "--drawing-units", "header": "from its header", "assumed": "assumed"}
_SPOTS_IN_A_ROW = 2  # which fits 80 columns
_MOST_TIGHT_SPOTS = 50  # about a screenful, with the rest of the summary


def summary_rows(part: Json, task: Task) -> list[Row]:
    """What was done for one part, and then the notes on it."""
    options = task.options
    notes = [note["message"] for note in part["notes"]]
    notes += hints([part], [task])
    config = [Row(("Config", ", ".join(options.sources)))] if options.sources else []
    listed = _lists_operations(task)
    return [
        *config,
        _drawing(part, listed),
        *_origin(part),
        *(operation_rows(part) if listed or len(part["operations"]) > 1 else ()),
        *_tools(part, listed),
        *_results(part),
        *_tight_spots(part["toolpath"]["tight_spots"]),
        *_machining(part["settings"], options.given, listed),
        *(Row(("Note", note), "warning") for note in notes),
    ]


def hints(parts: Sequence[Json], tasks: Sequence[Task]) -> Iterator[str]:
    """What a newcomer may not expect of the parts that were cut."""
    done = [(x, task) for x, task in zip(parts, tasks, strict=True) if x["status"] == "ok"]
    plain = [part for part, task in done if not _lists_operations(task)]
    if any(_leaves_floor(part["operations"]) for part in plain):
        yield "This is a wall pass: it does not clear the floor. Add --clear for that."
    if (
        len(parts) == 1
        and not _lists_operations(tasks[0])
        and parts[0]["settings"]["cut"] == "pocket"
    ):
        drawing = parts[0]["drawing"]
        if drawing and drawing["pocket_count"] == 1 and drawing["island_count"]:
            yield "This is one outline with holes. If it is a part to cut out, use --cut part."
    if any(task.file_format == "nc" and "post" not in task.options.given for _, task in done):
        others = "|".join(name for name in POSTS if name != "generic")
        yield (
            "The generic post sets no path mode, so LinuxCNC may round off corners, and it changes "
            f"no tools. Name your control with --post {others}."
        )


def _lists_operations(task: Task) -> bool:
    """Whether depths and feeds are each operation's own, and not the job's."""
    return bool(task.options.settings.operations or task.options.settings.by_layer)


def _leaves_floor(operations: Sequence[Json]) -> bool:
    first = operations[0]
    return first["cut"] in ("pocket", "part") and not first["clear"]


def _origin(part: Json) -> Iterator[Row]:
    if part["settings"]["origin"] != "drawing":
        x, y = (length_text(v, part["settings"]["units"]) for v in part["drawing"]["origin_mm"])
        yield Row(("Origin", f"X0 Y0 is at {x}, {y} in the drawing"))


def _drawing(part: Json, listed: bool) -> Row:
    drawing, settings = part["drawing"], part["settings"]
    left, bottom, right, top = drawing["box_mm"]
    outer, inner = ("part", "hole") if settings["cut"] == "part" else ("pocket", "island")
    text = (
        f"{size_text(right - left, top - bottom, settings['units'])}, drawn in "
        f"{drawing['units']} ({_UNIT_SOURCES[drawing['units_source']]})"
    )
    if drawing["pocket_count"] and not listed:
        counts = counted(drawing["pocket_count"], outer), counted(drawing["island_count"], inner)
        text += f"; {', '.join(counts)}"
    return Row(("Drawing", text))


def _tools(part: Json, listed: bool) -> Iterator[Row]:
    settings = part["settings"]
    units, source = settings["units"], settings["turn_radius_source"]
    milling = {x["tool"]["number"] for x in part["operations"] if x["cut"] in ("pocket", "part")}
    names = {x["tool"]["number"]: x["tool"]["name"] for x in part["operations"]}
    tools = part["toolpath"]["tools"]
    for tool in tools:
        items = [names[tool["number"]], f"radius {length_text(tool['radius_mm'], units)}"]
        if tool["number"] in milling:
            why = "default" if source == "default" else f"set by --{source}"
            why = why if tool["number"] == settings["tool_number"] else "in proportion"
            turn = f"turn radius {length_text(tool['turn_radius_mm'], units)}"
            items.append(turn if listed else f"{turn} ({why})")
        if len(names) > 1 and tool["removed_area_mm2"] is not None:
            items.append(f"removes {area_text(tool['removed_area_mm2'])}")
        yield Row((f"Tool {tool['number']}", ", ".join(filter(None, items))))
    if milling and not listed:
        corner = length_text(tools[-1]["corner_radius_mm"], units)
        yield Row(("Corners", f"inside corner radius {corner}"))


def _results(part: Json) -> Iterator[Row]:
    toolpath, units = part["toolpath"], part["settings"]["units"]
    area, spots = part["leftover_area_mm2"], part["leftover_spots"]
    leftover = area_text(area)
    if spots:
        share = 100 * area / part["pocket_area_mm2"]
        leftover += f" ({share:.2f}%) in {counted(len(spots), 'spot')}"
    if part["pocket_area_mm2"]:
        yield Row(("Leftover", leftover))
    path = (
        f"{length_text(toolpath['cut_length_mm'], units, 1)} cutting, "
        f"{length_text(toolpath['rapid_length_mm'], units, 1)} rapid"
    )
    yield Row(("Path length", path))
    yield from simulation_rows(part)
    if load := toolpath["engagement"]:
        text = (
            f"peak {load['peak_degrees']:.1f} degrees at {_place(load['position_mm'])}; unrounded "
            f"{load['unrounded_peak_degrees']:.1f} at {_place(load['unrounded_position_mm'])}"
        )
        yield Row(("Wall layer", f"if only --radial-depth of stock is left: {text}"))


def _tight_spots(spots: Sequence[Json]) -> Iterator[Row]:
    if spots:
        yield Row(("Tight spots", f"{len(spots)} cut slowly, beyond the curvature bound, at"))
    places = [_place(spot["position_mm"]) for spot in spots[:_MOST_TIGHT_SPOTS]]
    for first in range(0, len(places), _SPOTS_IN_A_ROW):
        yield Row(("", "  ".join(places[first : first + _SPOTS_IN_A_ROW])))
    if len(spots) > _MOST_TIGHT_SPOTS:
        yield Row(("", f"and {len(spots) - _MOST_TIGHT_SPOTS} more; --report lists them all"))


def _machining(settings: Json, given: frozenset[str], listed: bool) -> Iterator[Row]:
    def marked(name: str, text: str) -> str:
        return text if name in given else f"{text} (default)"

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
    cutting += [length("stepover", "stepover")] if settings["clear"] else []
    cutting += [length("miter_limit", "miter limit")] if settings["miter"] else []
    feeds = [length("feed", "", "/min"), length("plunge_feed", "plunge", "/min")]
    feeds += ["held at the cutting edge"] if settings["edge_feed"] else []
    rows = {
        "Depth": [
            length("depth", ""),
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
        count = f"{settings['tabs']} an outline"
        rows["Tabs"] = [count, length("tab_width", "width"), length("tab_height", "height")]
    if listed:  # the table of operations has the rest
        stock = [length("thickness", "thickness")] if settings["thickness"] else []
        rows = {"Heights": [*stock, length("safe_z", "safe Z")], "Machine": rows["Machine"][2:]}
    elif settings["cut"] == "drill":
        del rows["Cutting"]
        rows["Depth"][1:2] = [length("peck", "peck")] if settings["peck"] else []
        rows["Feed"] = [length("plunge_feed", "plunge", "/min")]
    elif settings["cut"] == "engrave":
        rows["Cutting"] = [entry]
    return (Row((label, ", ".join(items))) for label, items in rows.items())


def _place(position: Sequence[float]) -> str:
    return place(complex(*position))
