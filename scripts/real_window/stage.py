"""Play scripted scenes in the real Blender application, on a virtual screen.

A play is a Python file of generator functions that act through `puppet`. Each `yield` lets
Blender handle the input sent so far, and redraw.
"""

import json
import os
import shutil
import struct
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from build import ROOT, build
from PIL import Image
from sandbox.scratch_blender import scratch_variables

WIDTH, HEIGHT = 1280, 900


class Performance(NamedTuple):
    results: dict[str, str]  # for each scene its traceback, or nothing if it passed
    log: str


def application() -> str | None:
    return shutil.which(os.environ.get("BLENDER", "blender"))


def why_no_window() -> str:
    if application() is None:
        return "No Blender application. Put one on PATH, or name it in BLENDER"
    if shutil.which("Xvfb") is None:
        return "No virtual screen. Install Xvfb"
    return ""


def perform(play: Path, folder: Path) -> Performance:
    """Install the zip in a scratch profile in `folder`, and run every scene of a play."""
    if reason := why_no_window():
        sys.exit(reason)
    command = [
        *(str(application()), "--factory-startup", "--enable-event-simulate", "-noaudio"),
        *("--window-geometry", "0", "0", str(WIDTH), str(HEIGHT)),
        *("--python-exit-code", "1", "--python", str(Path(__file__).with_name("puppet.py"))),
        *("--", str(build(folder)), str(play), str(folder)),
    ]
    with _virtual_screen(folder) as display:
        variables = {**os.environ, **scratch_variables(folder / "profile"), "DISPLAY": display}
        variables["WAYLAND_DISPLAY"] = ""
        done = subprocess.run(
            command,
            cwd=ROOT,
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
    report = folder / "results.json"
    results = json.loads(report.read_text()) if report.exists() else {}
    crash = f"\nTraceback: Blender ended with code {done.returncode}" if done.returncode else ""
    return Performance(results, done.stdout + crash)


def picture(path: Path) -> Image.Image:
    """A screenshot that `puppet.photograph` took, in X11's window dump format."""
    data = path.read_bytes()
    header = struct.unpack(">25I", data[:100])
    size, line, start = (header[4], header[5]), header[12], header[0] + 12 * header[19]
    return Image.frombytes("RGB", size, data[start:], "raw", "BGRX", line)


@contextmanager
def _virtual_screen(folder: Path) -> Iterator[str]:
    """Blender's own screenshots are black here, so the screen keeps its pixels in a file."""
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-noreset",
        "-nocursor",
        "-fbdir",
        str(folder),
    ]
    command += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            assert screen.stdout is not None
            yield f":{screen.stdout.readline().strip()}"
        finally:
            screen.terminate()
