"""Installing with pip."""

import shutil
import subprocess
import sys

import pytest
from sandbox.environments import ROOT, find_uv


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
