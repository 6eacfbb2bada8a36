"""Hinge All on an arm, beside building Blender's BVHTree of it, and with ten times the parts."""

import statistics
import warnings
from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from . import bench

PART_COUNT = 7
TRIANGLES_PER_PART = 100_000 // PART_COUNT
_RIM_POINTS = 96


def run() -> Iterator[str]:
    few = statistics.median(_hinging_seconds(PART_COUNT) for _ in range(5))
    trees = statistics.median(bench.seconds(_build_trees, update=False) for _ in range(5))
    yield bench.line("Hinge All, 7 parts and 100,000 triangles, beside BVHTree", few, trees)
    many = min(_hinging_seconds(10 * PART_COUNT) for _ in range(2))
    yield f"{'Hinge All, 7 to 70 parts':<58} time x{many / few:5.1f}"


def _hinging_seconds(part_count: int) -> float:
    bench.empty_file()
    parts = [_link(number) for number in range(part_count)]
    bench.context.view_layer.update()
    hinges = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        time = bench.seconds(lambda: hinges.extend(bench.addon("api").add_hinges(parts, parts[0])))
    if len(hinges) != part_count - 1:
        raise SystemExit(f"An arm of {part_count} parts got {len(hinges)} hinges")
    return time


def _build_trees() -> None:
    tree: Any = BVHTree
    for obj in bench.context.scene.objects:
        if obj.type == "MESH":
            tree.FromObject(obj, bpy.context.evaluated_depsgraph_get())


def _link(number: int) -> Any:
    """Add an upright bar with round ends, whose lower end lies against the last one's upper end."""
    angles = np.linspace(0, np.pi, _RIM_POINTS // 2)
    arc = 0.2 * np.column_stack([np.cos(angles), np.sin(angles)])
    outline = np.concatenate([arc + np.array([0, 1]), -arc])
    ring_count = TRIANGLES_PER_PART // (2 * _RIM_POINTS) + 1
    points = [(x, y, z) for y in np.linspace(0, 0.2, ring_count) for x, z in outline]
    rings = np.arange(len(points)).reshape(ring_count, _RIM_POINTS)
    turned = np.roll(rings, -1, axis=1)
    quads = np.stack([rings[:-1], rings[1:], turned[1:], turned[:-1]], axis=-1).reshape(-1, 4)
    mesh = bpy.data.meshes.new("Link")
    mesh.from_pydata(points, [], [*quads.tolist(), rings[0].tolist(), rings[-1, ::-1].tolist()])
    obj = bpy.data.objects.new("Link", mesh)
    obj.location = (0, 0.2 * number, number)
    bench.context.scene.collection.objects.link(obj)
    return obj
