"""Swing, beside building Blender's BVHTree of the same scene."""

import math
from collections.abc import Iterator
from typing import Any

import bpy
from mathutils.bvhtree import BVHTree

from . import bench


def run() -> Iterator[str]:
    """A plank of 10,000 triangles leans on a wall. Wall and floor have 500,000 each."""
    bench.empty_file()
    floor, wall, plank = bench.grid(251_001, 4), bench.grid(251_001, 4), bench.grid(72**2, 2)
    wall.location, plank.location = (1, 0, 2), (0, 0, 1)
    wall.rotation_euler.y = plank.rotation_euler.y = math.pi / 2
    api = bench.addon("api")
    limit = api.Rotation.from_degrees(api.Axis((0, 1, 0)), 120)

    def ours() -> None:
        if abs(math.degrees(api.swing_rotation([plank], limit).angle) - 30) > 0.01:
            raise SystemExit("The plank did not stop at 30°")

    def blenders() -> None:
        tree: Any = BVHTree
        for obj in (floor, wall, plank):
            tree.FromObject(obj, bpy.context.evaluated_depsgraph_get())

    yield bench.race("Swing 10,000 triangles among 1,000,000, beside BVHTree", ours, blenders)
