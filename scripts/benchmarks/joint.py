"""Proposing a joint, beside building Blender's BVHTree of the two parts."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from . import bench


def run() -> Iterator[str]:
    """Two rollers of 100,000 triangles each, end to end on one axle."""
    bench.empty_file()
    parts = []
    for height in (0, 2):
        parts.append(roller := bench.grid(225**2))
        x, z, _ = bench.positions(roller).T
        points = np.column_stack([np.cos(np.pi * x), np.sin(np.pi * x), z + height])
        roller.data.vertices.foreach_set("co", points.ravel())
        roller.data.update()

    def ours() -> None:
        if abs(bench.addon("api").joint_axes(parts[:1])[0].direction[2]) < 0.9999:
            raise SystemExit("The axle was not found")

    def blenders() -> None:
        tree: Any = BVHTree
        for obj in parts:
            tree.FromObject(obj, bpy.context.evaluated_depsgraph_get())

    yield bench.race("Joint of two parts of 100,000 triangles, beside BVHTree", ours, blenders)
    for number in range(1000):
        far = bpy.data.objects.new("Far", parts[0].data)
        far.location.x = 10 + 3 * number
        bench.context.scene.collection.objects.link(far)
    yield bench.race("The same among 1,000 far copies", ours, blenders)
