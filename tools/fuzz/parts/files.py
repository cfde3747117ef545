"""A random job as a user would hand it over: a drawing, and settings or a config file."""

from __future__ import annotations

import io
import json
from dataclasses import asdict

from ezdxf.addons.r12writer import r12writer

from cam_round import Settings
from tools.fuzz.parts.model import Job, Operation, Options, Tool

_MILLIMETRES = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def drawing(job: Job) -> str:
    """The text of a DXF file."""
    stream = io.StringIO()
    stream.write(_MILLIMETRES)
    with r12writer(stream) as writer:
        for operation in (operation for operation in job.operations if not operation.repeats):
            for loops, closed in ((operation.loops, True), (operation.lines, False)):
                for loop in loops:
                    vertices = [(point.real, point.imag, bulge) for point, bulge in loop]
                    writer.add_polyline_2d(vertices, "xyb", closed, layer=operation.layer)
            for point in operation.points:
                writer.add_point((point.real, point.imag), layer=operation.layer)
            for centre, radius in operation.circles:
                writer.add_circle((centre.real, centre.imag), radius, layer=operation.layer)
    return stream.getvalue()


def settings(job: Job) -> Settings:
    fields = {key.replace("-", "_"): value for key, value in _top(job).items()}
    fields["tools"] = {tool.name: _tool(tool) for tool in job.tools}
    if not job.by_layer:
        fields["operations"] = [_operation(operation) for operation in job.operations]
    return Settings(**fields)


def config(job: Job) -> str:
    """The same as TOML, but for `units`, which would change what its numbers mean."""
    tables = [("version = 1", {key: value for key, value in _top(job).items() if key != "units"})]
    tables += [(f"[tools.{tool.name}]", _tool(tool)) for tool in job.tools]
    if not job.by_layer:
        tables += [("[[operations]]", _operation(operation)) for operation in job.operations]
    return "\n".join(
        f"{head}\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in table.items())
        for head, table in tables
    )


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def _top(job: Job) -> Options:
    top = {"thickness": job.thickness, **job.options}
    if job.by_layer:
        outline = next(operation for operation in job.operations if operation.cut == "part")
        top |= {"by-layer": True, "tool": outline.tools[0].name, **outline.options}
    return top


def _tool(tool: Tool) -> Options:
    unused = ("name", "feed", "step_down", "entry") if tool.kind == "drill" else ("name",)
    table = {key.replace("_", "-"): v for key, v in asdict(tool).items() if key not in unused}
    table.update(table.pop("options"))
    return {key: value for key, value in table.items() if value is not None}


def _operation(operation: Operation) -> Options:
    first, *rest = (tool.name for tool in operation.tools)
    table = {"layer": operation.layer, "cut": operation.cut, "tool": first, **operation.options}
    table |= {"rest-tool": rest, "depth": operation.depth}
    return {key: value for key, value in table.items() if value}
