"""The folders show the design: imports go one way, and no folder is crowded."""

import ast
import graphlib
import importlib.util
import sys

import pytest
from sandbox.environments import ROOT

PACKAGE = ROOT / "axisrot_addon"
LAYERS = {
    "core": set(),
    "geometry": {"numpy"},
    "scene.access": {"bpy", "bmesh", "mathutils"},
    "scene.axes": set(),
    "scene.turning": set(),
    "scene.angles": set(),
    "scene.building": set(),
    "scene.storage": set(),
    "api": set(),
    "operators": {"bpy_extras"},
    "ui": {"gpu", "gpu_extras", "blf", "rna_keymap_ui"},
}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(path):
    """What a file imports anywhere, also inside functions. Our own names lack the package's."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                name = f"{module}.{alias.name}".removeprefix("axisrot_addon.")
                yield name if name in MODULES else name.rpartition(".")[0]


def is_in(name, folder):
    return f"{name}.".startswith(f"{folder}.")


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_above_it(layer):
    above = list(LAYERS)[: list(LAYERS).index(layer) + 1]
    allowed = set(above).union(sys.stdlib_module_names, *(LAYERS[name] for name in above))
    paths = [path for name, path in MODULES.items() if is_in(name, layer)]
    assert paths
    for path in paths:
        for name in imports(path):
            assert any(is_in(name, each) for each in allowed), (path, name)
        assert not is_in(layer, "scene") or "bpy.context" not in path.read_text("utf-8"), path


def test_every_module_is_in_a_layer():
    strays = {name for name in MODULES if not any(is_in(name, layer) for layer in LAYERS)}
    assert strays == {"__init__", "scene"}


def test_no_imports_go_in_a_circle():
    graph = {name: set(imports(path)) & MODULES.keys() for name, path in MODULES.items()}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


def test_each_folder_is_small_and_says_what_it_is_for():
    for folder in {path.parent for path in MODULES.values()}:
        assert len(list(folder.glob("*.py"))) <= 15, folder
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))), folder
