"""Open a box's lid around its hinge, or turn an object of your own file around one of its edges.

Sets up what it needs, saves a .blend file and a picture, and prints the explanation.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from sandbox.environments import DEFAULT_RELEASE, PYTHON_FOR_RELEASE, ROOT, rerun_with_blender


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a .blend file, which stays as it is")
    parser.add_argument("--object", help="the name of the mesh object to turn")
    parser.add_argument("--edge", type=int, help="the index of its hinge edge; by default 0")
    parser.add_argument("--angle", default="70", help="in degrees; by default 70")
    parser.add_argument("--hand", choices=("RIGHT", "LEFT"), type=str.upper, default="RIGHT")
    parser.add_argument("--output", type=Path, default=ROOT / "output", help="a folder")
    parser.add_argument("--release", choices=PYTHON_FOR_RELEASE, default=DEFAULT_RELEASE)
    given = parser.parse_args()
    if given.file is None and (given.object is not None or given.edge is not None):
        parser.error("--object and --edge need a .blend file. Name one first")
    if given.file is not None and not given.file.is_file():
        parser.error(f"there is no file {given.file}. Check its path")
    return given


def main() -> None:
    given = arguments()
    rerun_with_blender(given.release)

    from sandbox import scratch_blender

    api = scratch_blender.start()

    from scenery import demo_scene

    try:
        print(demo_scene.run(api, given))
    except (api.AxisRotateError, OSError) as error:
        sys.exit(f"Error: {str(error).removeprefix('Error: ')}")


if __name__ == "__main__":
    main()
