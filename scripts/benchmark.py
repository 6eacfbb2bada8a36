"""Time Axis Rotate beside Blender's own tools, alternating in one run, and print the ratios."""

import argparse
import importlib

from sandbox.environments import DEFAULT_RELEASE, PYTHON_FOR_RELEASE, rerun_with_blender

PARTS = (
    "rotate",
    "production",
    "floor",
    "growth",
    "drag",
    "swing",
    "joint",
    "hinge_all",
    "loops",
    "build",
    "accuracy",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="by default all parts")
    parser.add_argument("--release", choices=PYTHON_FOR_RELEASE, default=DEFAULT_RELEASE)
    given = parser.parse_args()
    rerun_with_blender(given.release)

    from sandbox import scratch_blender

    scratch_blender.start()
    for part in given.only or PARTS:
        for line in importlib.import_module(f"benchmarks.{part}").run():
            print(line, flush=True)


if __name__ == "__main__":
    main()
