"""Set up and run the tests. Arguments after `--` go to pytest."""

import argparse
import subprocess
import sys

from sandbox.environments import (
    DEFAULT_RELEASE,
    PYTHON_FOR_RELEASE,
    ROOT,
    blender_environment,
    environment,
)


def main() -> int:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(PYTHON_FOR_RELEASE)
    parser.add_argument("releases", nargs="*", help=f"of {known}; by default {DEFAULT_RELEASE}")
    releases = parser.parse_args(words[:split]).releases or [DEFAULT_RELEASE]
    if unknown := set(releases) - set(PYTHON_FOR_RELEASE):
        parser.error(f"there is no environment for {', '.join(unknown)}. Choose from {known}")

    runs = {"no Blender": (environment("plain", "3.11", ["test"]), "--ignore=tests/blender")}
    for release in releases:
        runs[f"Blender {release}"] = (blender_environment(release, "test"), "tests/blender")

    failed = []
    for name, (python, selection) in runs.items():
        print(f"\n=== In the environment with {name} ===", flush=True)
        command = [str(python), "-m", "pytest", "-q", selection, *words[split + 1 :]]
        nothing_matched = 5 if split < len(words) else 0
        if subprocess.call(command, cwd=ROOT) not in (0, nothing_matched):
            failed.append(name)
    if failed:
        print(f"Tests failed with: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
