"""Set up and run the tests. Arguments after `--` go to pytest, and may name files or folders."""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

from sandbox.environments import (
    DEFAULT_RELEASE,
    PYTHON_FOR_RELEASE,
    ROOT,
    blender_environment,
    environment,
)

TESTS = ROOT / "tests"
BLENDER_TESTS = TESTS / "blender"

NO_TESTS_COLLECTED = 5  # pytest's exit code
OPTIONS_BEFORE_A_PATH = ("--ignore", "--ignore-glob", "--deselect", "-k")


def split_paths(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Sort pytest's arguments into the tests that they name, as absolute paths, and the rest."""
    paths, options = [], []
    for previous, word in zip(["", *arguments], arguments):
        file, separator, test_name = word.partition("::")
        path = Path(file).resolve() if Path(file).exists() else ROOT / file
        is_test = path.is_relative_to(TESTS) and (path.exists() or path.suffix == ".py")
        if is_test and not word.startswith("-") and previous not in OPTIONS_BEFORE_A_PATH:
            paths.append(f"{path}{separator}{test_name}")
        else:
            options.append(word)
    return paths, options


def selections(paths: list[str]) -> tuple[list[str], list[str]]:
    """Return what to run without Blender, and what to run in it. Either may be empty."""
    if not paths or str(TESTS) in paths:
        return [str(TESTS), f"--ignore={BLENDER_TESTS}"], [str(BLENDER_TESTS)]
    in_blender = [path for path in paths if Path(path).is_relative_to(BLENDER_TESTS)]
    return [path for path in paths if path not in in_blender], in_blender


def run_pytest(name: str, python: Path, arguments: list[str]) -> int:
    print(f"\n=== In the environment with {name} ===", flush=True)
    return subprocess.call([str(python), "-m", "pytest", "-q", *arguments], cwd=ROOT)


def main() -> int:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(PYTHON_FOR_RELEASE)
    parser.add_argument("releases", nargs="*", help=f"of {known}; by default {DEFAULT_RELEASE}")
    releases = parser.parse_args(words[:split]).releases or [DEFAULT_RELEASE]
    if unknown := set(releases) - set(PYTHON_FOR_RELEASE):
        parser.error(f"there is no environment for {', '.join(unknown)}. Choose from {known}")

    paths, options = split_paths(words[split + 1 :])
    plain, in_blender = selections(paths)
    exit_codes = {}
    if plain:
        python = environment("plain", "3.11", ["test"])
        exit_codes["no Blender"] = run_pytest("no Blender", python, plain + options)
    for release in releases if in_blender else ():
        name = f"Blender {release}"
        python = blender_environment(release, "test")
        exit_codes[name] = run_pytest(name, python, in_blender + options)

    # A filter such as -k may leave one environment without tests, but not all of them.
    is_filtered = bool(options) and 0 in exit_codes.values()
    accepted = (0, NO_TESTS_COLLECTED) if is_filtered else (0,)
    failed = [name for name, code in exit_codes.items() if code not in accepted]
    if failed:
        print(f"Tests failed, or none was found, with: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
