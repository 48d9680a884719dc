"""Imports point down only, and the tests' folders mirror the source's."""

import ast
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
SOURCE = TESTS.parent / "src" / "cyclewise"
LAYERS = (
    "errors",
    "wording",
    "year",
    "partitions",
    "solver",
    "sheets",
    "schema",
    "demand",
    "ordering",
    "planning",
    "itemlist",
    "pipeline",
    "weekly",
    "report",
    "functions",
    "templates",
    "api",
    "files",
    "excel",
    "cli",
)


@cache
def import_statements(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imports(layer):
    for path in [*SOURCE.glob(f"{layer}.py"), *(SOURCE / layer).rglob("*.py")]:
        for node in import_statements(path):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            else:
                yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_no_layer_imports_from_above(layer):
    used = {name[1] for name in imports(layer) if name[0] == "cyclewise" and len(name) > 1}
    assert used <= {*LAYERS[: LAYERS.index(layer) + 1], "__version__"}


@pytest.mark.parametrize("layer", LAYERS[: LAYERS.index("files")])
def test_below_files_only_numpy_is_needed(layer):
    assert {name[0] for name in imports(layer)} <= {"cyclewise", "numpy", *sys.stdlib_module_names}


def test_ooxml_imports_nothing_from_the_folders_built_on_it():
    used = {name[2] for name in imports("files/ooxml") if name[:2] == ["cyclewise", "files"]}
    assert "ooxml" in used
    assert not used & {"readers", "writer", "recalc"}


def test_no_two_modules_share_a_name():
    names = Counter(path.name for path in SOURCE.rglob("*.py") if not path.name.startswith("__"))
    assert [name for name, count in names.items() if count > 1] == []


def test_each_folder_of_the_source_has_tests_in_the_same_place():
    folders = {path.parent.relative_to(SOURCE) for path in SOURCE.rglob("*.py")}
    tested = {path.parent.relative_to(TESTS) for path in TESTS.rglob("test_*.py")}
    assert sorted(folders - tested) == []
