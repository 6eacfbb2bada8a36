"""The calls that Rotate cannot do without, and no more: the best ratio that it could reach."""

from collections.abc import Iterator
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from . import bench
from .bench import context
from .production import CASES


def run() -> Iterator[str]:
    for label, calls in (
        ("A quarter of 250,000 vertices", _vertices),
        ("100,000 poly curve points", _points),
        ("2,000 objects with auto keying", _keys),
    ):
        bench.empty_file()
        CASES[label]()
        yield bench.race(f"{label}, bare calls", calls, bench.blenders_rotate, rounds=21)


def _vertices() -> None:
    bm: Any = bmesh.from_edit_mesh(mesh := context.object.data)
    bm.transform(Matrix.Rotation(bench.ANGLE, 4, "X"), filter={"SELECT"})
    bm.normal_update()
    bmesh.update_edit_mesh(mesh, destructive=False)


def _points() -> None:
    for points in (spline.points for spline in context.object.data.splines):
        points.foreach_get("hide", np.empty(len(points), np.int16))
        points.foreach_get("select", np.empty(len(points), bool))
        _nudge(points, "co", 4)
    context.object.data.update_tag()


def _keys() -> None:
    objects: Any = bpy.data.objects
    paths = "location", "rotation_euler"
    for path in paths:
        _nudge(objects, path, 3)
    for obj in objects:
        obj.update_tag(refresh={"OBJECT"})
        for path in paths:
            obj.keyframe_insert(path, options={"INSERTKEY_NEEDED"})


def _nudge(items: Any, name: str, width: int) -> None:
    """Change the values that the benchmark's turn changes, without working the turn out."""
    values = np.empty((len(items), width), np.float32)
    items.foreach_get(name, values.ravel())
    for column in range(3) if name == "rotation_euler" else (1, 2):
        values[:, column] += 0.01
    items.foreach_set(name, values.ravel())
