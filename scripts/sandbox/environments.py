"""The Python environments under .venvs/, which uv makes from the groups in pyproject.toml.

This runs on whatever Python 3 a machine has, so it keeps to the standard library.
"""

from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VENVS = ROOT / ".venvs"

PYTHON_FOR_RELEASE = {"4.2": "3.11", "4.5": "3.11", "5.2": "3.13"}
DEFAULT_RELEASE = "4.5"

_UV = "uv==0.13.15"
_LIBRARIES = (
    "libx11-6 libxi6 libxfixes3 libxrender1 libxxf86vm1 libxkbcommon0 libsm6 libice6 libgl1"
)


def environment(name: str, python: str, groups: Sequence[str]) -> Path:
    """Make or update an environment, and return its interpreter."""
    uv, folder = find_uv(), VENVS / name
    interpreter = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not interpreter.exists():
        _run([uv, "venv", "--quiet", "--clear", "--no-project", "-p", _python(python), folder])
    options = [f"--group={group}" for group in groups]
    _run([uv, "pip", "install", "--quiet", "--python", interpreter, *options])
    return interpreter


def blender_environment(release: str, *groups: str) -> Path:
    """The interpreter of an environment with the `bpy` module of a Blender release."""
    name = f"bpy-{release}"
    if not (VENVS / name).exists():
        print(f"Setting up Blender {release} as a Python module, about 1 GB.", flush=True)
    return environment(name, PYTHON_FOR_RELEASE[release], [name, *groups])


def rerun_in(name: str, make: Callable[[], Path]) -> None:
    """Start the running script anew in an environment, unless this is that run."""
    if Path(sys.prefix).resolve() != (VENVS / name).resolve():
        sys.exit(subprocess.call([str(make()), *sys.argv]))


def rerun_with_blender(release: str) -> None:
    rerun_in(f"bpy-{release}", lambda: blender_environment(release))


def import_advice(error: ImportError) -> str:
    return (
        f"Blender's Python module did not load: {error}\n"
        f"On Debian or Ubuntu, install its libraries: sudo apt-get install {_LIBRARIES}"
    )


def find_uv() -> str:
    """The machine's uv, or else one of our own."""
    folder = VENVS / "uv"
    places = os.pathsep.join([os.environ.get("PATH", ""), f"{folder}/bin", f"{folder}/Scripts"])
    if not shutil.which("uv", path=places):
        if importlib.util.find_spec("pip"):
            _run([sys.executable, "-m", "pip", "install", "--quiet", "--target", folder, _UV])
        else:
            _run([sys.executable, "-m", "venv", folder])
            python = shutil.which("python", path=f"{folder}/bin{os.pathsep}{folder}/Scripts")
            _run([str(python), "-m", "pip", "install", "--quiet", _UV])
    return str(shutil.which("uv", path=places))


def _python(version: str) -> str:
    """An interpreter that pyenv has, whose shims uv cannot run. Else uv finds or fetches one."""
    if shutil.which("pyenv"):
        root = subprocess.run(["pyenv", "root"], capture_output=True, text=True).stdout.strip()
        for found in Path(root).glob(f"versions/{version}.*/bin/python"):
            return str(found)
    return version


def _run(command: Sequence[str | Path]) -> None:
    words = [str(word) for word in command]
    if subprocess.call(words, cwd=ROOT):
        sys.exit(
            f"Setting up failed at: {' '.join(words)}\n"
            "Check the network connection. If pip and venv are both missing, install uv."
        )
