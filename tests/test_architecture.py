"""These tests enforce the rules of docs/architecture.md.

Imports inside functions, and those made only for type checking, count too.
"""

import ast
import graphlib
from collections import Counter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "cam_round"

# A package imports only itself and those on later lines.
ORDER = """
__main__
cli
__init__
api inspection
pipeline
preview tool_libraries nesting
report
result
simulation
verify gcode export
feeds
toolpath
target
readers stock reach carving
drawing rounding
offset job
geometry
errors text
units version
"""
RANK = {name: rank for rank, line in enumerate(ORDER.splitlines()) for name in line.split()}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


TREES = {
    module_name(path): ast.parse(path.read_text("utf-8")) for path in sorted(PACKAGE.rglob("*.py"))
}


def package_of(module):
    return [*module.split("."), "__init__"][1]


def within(name, *parents):
    return any(f"{name}.".startswith(f"{parent}.") for parent in parents)


def imported_names(tree):
    """Yield each import as a full dotted name, so that `from a import b` gives a.b."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imported_modules(tree):
    """Return the package's own modules that the tree imports."""
    return {
        name if name in TREES else name.rpartition(".")[0]
        for name in imported_names(tree)
        if within(name, "cam_round")
    }


IMPORTS = {module: imported_modules(tree) for module, tree in TREES.items()}


def importers(*names):
    return [
        module
        for module, tree in TREES.items()
        if any(within(name, *names) for name in imported_names(tree))
    ]


def undocumented(node, name):
    """Yield the name of each public module, class or function in a node that lacks a docstring."""
    if not ast.get_docstring(node):
        yield name
    for child in () if isinstance(node, ast.FunctionDef) else node.body:
        if isinstance(child, ast.ClassDef | ast.FunctionDef) and not child.name.startswith("_"):
            yield from undocumented(child, f"{name}.{child.name}")


def test_imports_are_found_wherever_they_stand():
    tree = ast.parse(
        "import cam_round.units\n"
        "if TYPE_CHECKING:\n    from cam_round.job import spec\n"
        "def f():\n    from cam_round.errors import Notice\n"
    )
    assert imported_modules(tree) == {"cam_round.units", "cam_round.job.spec", "cam_round.errors"}


def test_every_package_has_its_place_in_the_order():
    assert {package_of(module) for module in TREES} <= set(RANK)


def test_a_package_imports_only_those_below_it():
    upward = [
        f"{module} imports {other}"
        for module, others in IMPORTS.items()
        for other in sorted(others)
        if package_of(other) != package_of(module)
        and RANK[package_of(other)] <= RANK[package_of(module)]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_cycle():
    try:
        graphlib.TopologicalSorter(IMPORTS).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_the_self_check_shares_no_code_with_what_it_checks():
    checked = importers("cam_round.toolpath", "cam_round.gcode", "cam_round.export")
    assert [module for module in checked if package_of(module) in ("verify", "target")] == []


def test_gouges_are_found_without_the_offset_or_the_rounding():
    users = importers("cam_round.offset", "cam_round.rounding", "cam_round.reach")
    checks = [module for module in users if package_of(module) == "verify"]
    assert [module for module in checks if not within(module, "cam_round.verify.finished")] == []


def test_only_the_dxf_reader_and_writer_know_ezdxf():
    users = importers("ezdxf", "cam_round.readers.dxf.loading", "cam_round.readers.dxf.library")
    assert users
    assert [m for m in users if not within(m, "cam_round.readers.dxf", "cam_round.export")] == []


def test_only_the_readers_know_the_format_of_a_file():
    formats = [
        f"cam_round.readers.{path.parent.name}" for path in PACKAGE.glob("readers/*/__init__.py")
    ]
    assert "cam_round.readers.dxf" in formats
    outside = [
        f"{module} imports {name}"
        for module, tree in TREES.items()
        for name in imported_names(tree)
        if package_of(module) != "readers" and within(name, *formats)
        if (module, name) != ("cam_round.export.dxf", "cam_round.readers.dxf.loading.load_ezdxf")
    ]
    assert outside == []


def test_no_class_name_is_used_twice():
    classes = (node for tree in TREES.values() for node in tree.body)
    names = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_product_patches_nothing_with_mocks():
    assert importers("unittest") == []


def test_only_the_pipeline_and_what_is_above_it_see_a_whole_job():
    users = importers("cam_round.job.spec.JobSpec", "cam_round.job.resolve.to_job")
    assert users
    below = [module for module in users if RANK[package_of(module)] > RANK["pipeline"]]
    assert [module for module in below if package_of(module) != "job"] == []


@pytest.mark.parametrize("package", sorted({package_of(module) for module in TREES}))
def test_public_definitions_have_docstrings(package):
    modules = [module for module in TREES if package_of(module) == package]
    assert [name for module in modules for name in undocumented(TREES[module], module)] == []


def test_the_page_on_architecture_shows_this_order():
    page = (PACKAGE.parent / "docs" / "architecture.md").read_text("utf-8")
    assert f"```text{ORDER}```" in page
