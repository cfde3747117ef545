"""Build the summary's rows about depths, feeds and the machine."""

from __future__ import annotations

from collections.abc import Iterator
from math import cos, radians

from cam_round.cli.terminal.tables import Row, list_rows
from cam_round.report.entries import Json
from cam_round.report.loads import feeds_text
from cam_round.text import length_text

_CHOSEN = ("rpm", "feed", "plunge_feed", "step_down", "ramp_angle")  # from the material
_HOW_IT_IS_CUT = ("Feed", "Cutting", "Machine")  # A program under --verify has its own.


def machining_rows(part: Json, given: frozenset[str], lists_operations: bool) -> Iterator[Row]:
    """Return the rows for depths, feeds and the machine. What the material chose is marked."""
    settings = part["settings"]

    def marked(name: str, text: str) -> str:
        is_chosen = settings["material"] and name in _CHOSEN
        return f"{text} (chosen)" if is_chosen and name not in given else text

    def length(name: str, label: str, per: str = "") -> str:
        value = length_text(settings[name], settings["units"], 1 if per else 3)
        return marked(name, f"{label} {value}{per}".strip())

    entry = f"{settings['entry']} entry"
    if settings["entry"] == "ramp":
        entry += " at " + marked("ramp_angle", f"{settings['ramp_angle']:g} degrees")
    cutting = ["conventional" if settings["conventional"] else "climb", entry]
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
        first = next(own)
        rates = feeds_text(first, settings["units"])
        is_retimed = first["tool"]["kind"] != "vbit" and not settings["constant_feed"]
        how = "follows the load" if " to " in rates and is_retimed else "chosen"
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
            f"coolant {settings['coolant']}",
            f"post {settings['post']}",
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
    if "verification" in part:
        rows = {label: items for label, items in rows.items() if label not in _HOW_IT_IS_CUT}
    return (row for label, items in rows.items() for row in list_rows(label, items))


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
