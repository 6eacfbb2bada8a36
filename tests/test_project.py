"""The layers, and installing with pip."""

import ast
import importlib.util
import shutil
import subprocess
import sys

import pytest
from environments import ROOT, find_uv

LAYERS = {
    "core": set(),
    "geometry": {"numpy"},
    "scene": {"bpy", "bmesh", "mathutils"},
    "api": set(),
    "operators": {"bpy_extras"},
    "ui": {"gpu", "gpu_extras", "blf", "rna_keymap_ui"},
}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_above_it(layer):
    above = list(LAYERS)[: list(LAYERS).index(layer) + 1]
    allowed = set(above).union(sys.stdlib_module_names, *(LAYERS[name] for name in above))
    package = ROOT / "axisrot_addon"
    for path in (package / layer).rglob("*.py"):
        used = {name.removeprefix("axisrot_addon.").split(".")[0] for name in imports(path)}
        assert used <= allowed, path
        assert layer != "scene" or "bpy.context" not in path.read_text("utf-8"), path


def run(*words, cwd):
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.parametrize("form", ["checkout", "wheel", "git"])
def test_the_installed_core_works_without_blender(form, tmp_path):
    copy, target, uv = tmp_path / "copy", tmp_path / "target", find_uv()
    shutil.copytree(ROOT / "axisrot_addon", copy / "axisrot_addon")
    for name in ("pyproject.toml", "blender_manifest.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    source = copy
    if form == "wheel":
        run(uv, "build", "--quiet", "--wheel", "--python", sys.executable, cwd=copy)
        (source,) = copy.glob("dist/*.whl")
    elif form == "git":
        identity = ("-c", "user.name=Test", "-c", "user.email=test@example.com")
        for words in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run("git", *words, cwd=copy)
        source = f"git+{copy.as_uri()}"
    run(uv, "pip", "install", "-q", "-p", sys.executable, "--target", target, source, cwd=tmp_path)
    script = "from axisrot_addon.core import Axis; print(Axis((0, 3, 4)).direction)"
    assert run(sys.executable, "-S", "-c", script, cwd=target).strip() == "(0.0, 0.6, 0.8)"
    assert (target / "axisrot_addon/ui/panels.py").exists()
