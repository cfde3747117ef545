"""The setup sheet gives on paper what the operator needs at the machine for one part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.gcode.comments import tool_kind_name
from cam_round.preview.markup import definitions, table
from cam_round.preview.picture import Playback
from cam_round.preview.stock_needed import sides_needed
from cam_round.report.batch_table import feed_text, share_text, time_text
from cam_round.report.loads import feeds_text, pace_text
from cam_round.report.nest import PART_HEADINGS, nest_facts, part_rows
from cam_round.report.values import Json
from cam_round.text import counted, duration_text, length_text, size_text
from cam_round.version import VERSION

_CORNERS = {"lower-left": "the lower left corner", "center": "the centre"}
_NO_DEPTH = 0.0005  # mm: less than the sheet prints


def setup_sheet(part: Json, playback: Playback) -> str:
    """Return the sheet's markup, given the part's report entry."""
    units = part["settings"]["units"]
    cut = [entry for entry in part["operations"] if not entry["skipped"]]
    feeds = (f"Feed, {units}/min", f"Plunge, {units}/min", "rpm")
    tools = ("Tool", "Diameter", "Kind", "Deepest", *feeds, "Coolant", "Operations")
    lengths = ("Tool", "Least flute length", "Least stick-out")
    operations = ("No.", "Operation", "Tool", "Depth", "Max. step", "Feed", "Plunge", "rpm", "Time")
    return "\n".join(
        [
            '<div class="setup"><h3>Setup sheet',
            '<button type="button" class="print needs-script">Print</button></h3>',
            f'<div class="stock-plan">{definitions(_facts(part, playback))}',
            f"{playback.plan}</div>",
            "<h4>Tools, in order of first use</h4>",
            table("tools", tools, _tools(cut, playback, units)),
            table("lengths", lengths, _least_lengths(part["setup"]["tools"], units)),
            "<h4>Files, in cutting order</h4>",
            table("files", ("No.", "File", "Tools", "Operations", "Time"), _files(part, playback)),
            "<h4>Operations</h4>",
            table("operations", operations, _operations(part["operations"], playback, units)),
            *_nested_parts(part),
            *_load_table(part["operations"], units),
            f'<p class="faint">Made by camround {VERSION}. Depths count from the stock top. '
            "Times leave out tool changes.</p></div>",
        ]
    )


def _nested_parts(part: Json) -> Iterator[str]:
    if "nest" in part:
        yield "<h4>Parts on this sheet</h4>"
        yield table("nested", PART_HEADINGS, part_rows(part["nest"], part["settings"]["units"]))


def _facts(part: Json, playback: Playback) -> Iterator[tuple[str, str]]:
    settings, (box, thickness, deepest, _) = part["settings"], playback.stock
    units, is_written = settings["units"], part["simulation"]["source"] == "program"

    def length(mm: float, decimals: int = 3) -> str:
        return length_text(mm, units, decimals)

    x, y = part["drawing"]["origin_mm"]
    zero = (
        "The drawing's own origin"
        if x == y == 0
        else f"X {length(x)}, Y {length(y)} of the drawing"
    )
    if "nest" in part:
        yield "Nest", ", ".join(nest_facts(part["nest"], units))
        zero = "As the plan shows it. The stock's corner is given below"
    if corner := _CORNERS.get(settings["origin"]):
        zero += f": {corner} of the shapes that are cut"
    yield "X0 Y0", zero
    setup = part["setup"]
    face = "The table, under the stock" if setup["stock_top_z_mm"] else "The top of the stock"
    yield "Z0", f"{face}, for every tool"
    if settings["side"] == "bottom":
        yield "Side", "The bottom: turn the stock over from left to right, into the same place"
    if is_written:
        offset = settings["work_offset"] if playback.sets_offset else "None: the zero that you set"
        yield "Work offset", offset
    if setup["stock_box_mm"]:
        left, bottom, right, top = setup["stock_box_mm"]
        corner = f"its lower left corner at X {length(left)}, Y {length(bottom)}"
        yield "Stock", f"{size_text(right - left, top - bottom, units)}, with {corner}"
    else:
        size = size_text(*sides_needed(box, units), units)
        yield "Stock", f"At least {size}, and room for clamps"
    if settings["material"]:
        caution = "Chosen feeds and speeds are starting values"
        yield "Material", f"{settings['material']}, on {settings['machine']}. {caution}"
    reach = [length(edge, 2) for edge in playback.stock.swept]
    yield "Keep clear", f"X {reach[0]} to {reach[2]}, Y {reach[1]} to {reach[3]}"
    if clamps := setup["clamps"]:
        tallest = length(max(clamp["height_mm"] for clamp in clamps))
        yield "Clamps", f"{len(clamps)}, where the plan shows them, up to {tallest} above the stock"
    if thickness is None:
        yield "Thickness", f"Not given; the deepest cut is {length(deepest)}"
    else:
        given = "" if settings["thickness"] else ", taken from the depth of the cut-out"
        yield "Thickness", length(thickness) + given
        if deepest > thickness + _NO_DEPTH:
            yield "Spoilboard", f"Needed: a tool goes {length(deepest - thickness)} below the stock"
        elif deepest > thickness - _NO_DEPTH:
            yield "Spoilboard", "Needed: a tool reaches the underside"
    advice = ", above the stock top" if clamps else ", so mind the clamps"
    yield "Safe Z", f"{length(setup['safe_z_mm'])}; rapids cross at this height{advice}"
    kinds = [piece["kind"] for piece in part["simulation"]["loose_pieces"]]
    if kinds:
        yield "Comes loose", _listed([counted(kinds.count(kind), kind) for kind in kinds])
    if playback.uncut:
        names = [name if drawn else f"{name} (not drawn)" for name, drawn in playback.uncut]
        yield "Layers not cut", _listed(names)
    yield "Control", f"{settings['post']}, in {units}" if is_written else "None: the output is DXF"
    yield "Time", f"About {duration_text(part['simulation']['machine_seconds'])}"
    if share := share_text(part):
        yield "This run", f"Of the whole plan, {share}. Those before must have been cut"


def _least_lengths(tools: Sequence[Json], units: str) -> Iterator[Sequence[str]]:
    for tool in tools:
        lengths = (tool["least_flute_length_mm"], tool["least_stick_out_mm"])
        yield f"T{tool['number']}", *(length_text(length, units) for length in lengths)


def _tools(cut: Sequence[Json], playback: Playback, units: str) -> Iterator[Sequence[str]]:
    for number in dict.fromkeys(entry["tool"]["number"] for entry in cut):
        places = [place for place, entry in enumerate(cut) if entry["tool"]["number"] == number]
        uses = [cut[place] for place in places]
        tool, feeds = uses[0]["tool"], [entry["feeds"] for entry in uses]
        yield (
            f"T{number} {tool['name']}".rstrip(),
            length_text(2 * tool["radius_mm"], units),
            tool_kind_name(tool["kind"])
            + (f", {tool['angle_deg']:g}°" if "angle_deg" in tool else ""),
            length_text(max(entry["depth"] for entry in uses), units),
            _listed([_feed(entry, units) for entry in uses if entry["feeds"]["feed"]]),
            _listed([feed_text(rates["plunge_feed"], units) for rates in feeds]),
            _listed([_speed(entry) for entry in uses]),
            _listed([playback.coolants[place] for place in places]),
            _numbers(places),
        )


def _files(part: Json, playback: Playback) -> Iterator[Sequence[str]]:
    for index, output in enumerate(part["outputs"]):
        places = [place for place, file in enumerate(playback.files) if file == index]
        held = [part["operations"][place] for place in places]
        numbers = [entry["tool"]["number"] for entry in held]
        changes = [f"T{n}" for i, n in enumerate(numbers) if numbers[i - 1 : i] != [n]]
        time = duration_text(sum(entry["time"] for entry in held))
        name = "standard output" if output == "-" else output
        yield str(index + 1), name, ", ".join(changes), _numbers(places), time


def _operations(entries: Sequence[Json], playback: Playback, units: str) -> Iterator[Sequence[str]]:
    for number, entry in enumerate(entries, 1):
        name, feeds = entry["name"] or entry["cut"], entry["feeds"]
        pass_depth = None if entry["skipped"] else playback.pass_depths[number - 1]
        layers = ", ".join(entry["layers"])
        details = [f"layer {layers}"] if layers.casefold() not in name.casefold() else []
        details += [counted(entry["tabs"], "tab")] if entry["tabs"] else []
        yield (
            "" if entry["skipped"] else str(number),
            f"{name} ({'; '.join(details)})" if details else name,
            f"T{entry['tool']['number']}",
            length_text(entry["depth"], units),
            length_text(pass_depth, units) if pass_depth else "",
            _feed(entry, units) if feeds["feed"] else "",
            feed_text(feeds["plunge_feed"], units),
            f"{feeds['rpm']:.0f}",
            time_text(entry),
        )


def _feed(entry: Json, units: str) -> str:
    return feeds_text(entry, units) if entry["load"] else feed_text(entry["feeds"]["feed"], units)


def _speed(entry: Json) -> str:
    dial = entry["load"] and entry["load"]["dial"]
    return f"{entry['feeds']['rpm']:.0f}" + (f" (dial {dial:g})" if dial else "")


def _load_table(entries: Sequence[Json], units: str) -> list[str]:
    rows = [
        (
            str(number),
            length_text(load["chip_mm"], units),
            f"{load['power_w']:.0f} W",
            f"{load['force_n']:.0f} N",
            length_text(load["deflection_mm"], units),
            pace_text(load),
        )
        for number, entry in enumerate(entries, 1)
        if (load := entry["load"])
    ]
    headings = ("No.", "Chip", "Power", "Force", "Deflection", "Pace set by")
    return ["<h4>Peak load</h4>", table("loads", headings, rows)] if rows else []


def _listed(values: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(values))


def _numbers(places: Sequence[int]) -> str:
    """List some indices as numbers that count from 1, and give a long run by its ends."""
    if len(places) > 2 and places[-1] - places[0] == len(places) - 1:
        return f"{places[0] + 1} to {places[-1] + 1}"
    return ", ".join(str(place + 1) for place in places)
