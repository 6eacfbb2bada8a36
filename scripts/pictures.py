"""Retake the manual's pictures and the README's animation in the real window."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from sandbox.environments import ROOT, environment, rerun_in


def main() -> None:
    rerun_in("plain", lambda: environment("plain", "3.11", ["test"]))

    from manual import darkroom
    from real_window import stage

    with tempfile.TemporaryDirectory() as name:
        results, log = stage.perform(ROOT / "scripts" / "manual" / "recipes.py", Path(name))
        if not results or any(results.values()) or "Traceback" in log:
            sys.exit("\n".join([*results.values(), log]))
        darkroom.develop(Path(name), ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
