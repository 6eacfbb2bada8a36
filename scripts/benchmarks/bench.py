"""Scenes to time, and the stopwatch."""

import importlib
import statistics
import time
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np
from sandbox.scratch_blender import ADDON

Work = Callable[[], object]

context: Any = bpy.context
ours: Any = bpy.ops.axisrot  # type: ignore[attr-defined]
ANGLE, ORIGIN = 0.25, (0.0, 0.5, 0.25)


def addon(module: str) -> Any:
    return importlib.import_module(f"{ADDON}.{module}")


def seconds(work: Work, update: bool = True) -> float:
    """The time of the work and of the scene update that it causes."""
    start = time.perf_counter()
    work()
    if update:
        context.view_layer.update()
    return time.perf_counter() - start


def race(label: str, own: Work, peer: Work, before: Work = lambda: None, rounds: int = 11) -> str:
    """Alternate the two, after a round to warm up, and compare their medians."""
    times = []
    for work in (own, peer) * (rounds + 1):
        before()
        context.view_layer.update()
        times.append(seconds(work))
    return line(label, statistics.median(times[2::2]), statistics.median(times[3::2]))


def line(label: str, own: float, peer: float) -> str:
    times = f"ours {own * 1e3:8.1f} ms   Blender {peer * 1e3:8.1f} ms"
    return f"{label:<58} {times}   Blender/ours {peer / own:6.2f}"


def our_rotate(angle: float = ANGLE) -> None:
    ours.rotate(origin=ORIGIN, direction=(1, 0, 0), angle=angle)


def blenders_rotate() -> None:
    """With a constraint axis, it is right-handed in every release."""
    rotate: Any = bpy.ops.transform.rotate
    rotate(value=ANGLE, constraint_axis=(True, False, False), center_override=ORIGIN, mirror=True)


def empty_file() -> None:
    bpy.ops.wm.read_homefile(use_empty=True)


def grid(vertices: int, size: float = 2) -> Any:
    side = round(vertices**0.5) - 1
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side, y_subdivisions=side, size=size)
    return context.object


def cloud(vertices: int) -> Any:
    """A mesh of loose vertices, which is quick to make at any size."""
    mesh: Any = bpy.data.meshes.new("Cloud")
    mesh.vertices.add(vertices)
    points = np.random.default_rng(0).random(vertices * 3, dtype=np.float32)
    mesh.attributes["position"].data.foreach_set("vector", points)
    obj = bpy.data.objects.new("Cloud", mesh)
    context.scene.collection.objects.link(obj)
    return obj


def empties(count: int, chained: bool = False) -> list[Any]:
    """Selected objects at random places, or each the child of the one before."""
    objects = [bpy.data.objects.new(f"{index:06}", None) for index in range(count)]
    for obj, place in zip(objects, np.random.default_rng(0).uniform(-1, 1, (count, 6)).tolist()):
        obj.location, obj.rotation_euler = place[:3], place[3:]
        context.scene.collection.objects.link(obj)
    for child, parent in zip(objects[:0:-1], objects[-2::-1]) if chained else ():
        child.parent = parent
    bpy.ops.object.select_all(action="SELECT")
    return objects


def positions(obj: Any) -> Any:
    obj.update_from_editmode()
    return addon("scene.access.mesh.meshes").read_array(obj.data.vertices, "co", 3)


def check_same(state: Callable[[], Any]) -> None:
    """Blender's turn must move things, and ours by the opposite angle must bring them back."""
    start = state()
    blenders_rotate()
    moved = np.abs(state() - start).max()
    our_rotate(-ANGLE)
    if moved < 1e-3 or np.abs(state() - start).max() > 1e-5:
        raise SystemExit("Axis Rotate and Blender's Rotate gave different results")
