"""The gesture's work on a million vertices, and its start among many heavy objects."""

import statistics
import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from . import bench

_OBJECTS_PER_ROW = 20


def run() -> Iterator[str]:
    yield from _one_large_mesh()
    yield from _first_highlight()
    yield from _grabbing()


def _one_large_mesh() -> Iterator[str]:
    """Point at and turn a million vertices, beside one of Blender's Rotates of that mesh."""
    bench.empty_file()
    bench.grid(1_000_000)
    bpy.ops.object.mode_set(mode="EDIT")
    peer = statistics.median(bench.seconds(bench.blenders_rotate) for _ in range(5))
    api = bench.addon("api")
    view, pixels = _view(distance=2.5), np.random.default_rng(0).uniform(200, 800, (50, 2))
    picker: Any = None

    def build() -> None:
        nonlocal picker
        picker = api.Picker([bench.context.object])
        point(view.pixels((0, 0, 0)))

    def point(pixel: Any) -> None:
        picker.axis(view.matrix, view.size, pixel)

    yield bench.line("Drag: building for picking, once", bench.seconds(build), peer)
    moves = [bench.seconds(partial(point, pixel)) for pixel in pixels]
    yield bench.line("Drag: the slowest of 50 moves while pointing", max(moves), peer)

    axis = api.Axis((1, 0, 0))
    (movable,) = bench.addon("operators.support.from_context").movables_in(bench.context)
    show = movable.preview(axis).show
    moves = [bench.seconds(partial(show, api.Rotation(axis, i / 50))) for i in range(50)]
    yield bench.line("Drag: the slowest of 50 moves while turning", max(moves), peer)


def _first_highlight() -> Iterator[str]:
    """Point among 200 meshes of 50,000 vertices, beside Blender's first ray cast at that pixel."""
    bench.empty_file()
    balls = _heavy_balls(200)
    balls[len(balls) // 2].select_set(True)  # So that the side to open toward is searched for.
    api = bench.addon("api")
    view = _view(distance=12)
    pixel = view.pixels((0.1, 0, 0.2))

    def highlight() -> Any:
        picker = api.Picker(balls)
        if picker.axis(view.matrix, view.size, pixel) is None:
            raise SystemExit("Pointing at a ball gave no axis")
        return picker

    def sweep() -> None:
        picker = highlight()
        for ball in balls[::17]:
            picker.axis(view.matrix, view.size, view.pixels(ball.location))

    depsgraph = bench.context.evaluated_depsgraph_get()
    own = bench.seconds(highlight)
    peer = bench.seconds(partial(bench.context.scene.ray_cast, depsgraph, *view.ray(pixel)))
    yield bench.line("Drag: the first highlight among 200 heavy objects", own, peer)
    yield _memory_line("Drag: the peak memory of that highlight", highlight)
    yield _memory_line("Drag: the peak memory of a sweep over those objects", sweep)


def _grabbing() -> Iterator[str]:
    """Find a lid's followers and its hinge, with few and with many heavy objects far from it."""
    api = bench.addon("api")
    for count in (2, 200):
        bench.empty_file()
        _heavy_balls(count)
        bpy.ops.mesh.primitive_cube_add(location=(0, 50, 0))
        bpy.ops.mesh.primitive_cube_add(location=(0, 50, 1.05), scale=(1, 1, 0.05))
        lid = bench.context.object

        def grab(lid: Any = lid) -> None:
            api.joint_axes(api.part_of(lid))

        own = statistics.median(bench.seconds(grab) for _ in range(5))
        label = f"Drag: grabbing a lid among {count} far objects"
        yield f"{label:<58} ours {own * 1e3:8.1f} ms"


def _heavy_balls(count: int) -> list[Any]:
    """Add unselected balls in rows around the origin, each with its own 50,000 vertices."""
    bpy.ops.mesh.primitive_uv_sphere_add(segments=250, ring_count=201, radius=0.45)
    template = bench.context.object
    balls = []
    for index in range(count):
        row, column = divmod(index, _OBJECTS_PER_ROW)
        ball = bpy.data.objects.new(f"Ball {index}", template.data.copy())
        ball.location = (column - _OBJECTS_PER_ROW // 2, row - count // _OBJECTS_PER_ROW // 2, 0)
        bench.context.scene.collection.objects.link(ball)
        balls.append(ball)
    bpy.data.objects.remove(template)
    bench.context.view_layer.update()
    return balls


def _memory_line(label: str, work: bench.Work) -> str:
    """Report the most that Python and NumPy hold at once during some work."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{label:<58} ours {peak / 1e6:8.1f} MB"


def _view(distance: float) -> Any:
    """A perspective view of the origin, from somewhat above."""
    camera = Matrix.Rotation(1.2, 4, "X") @ Matrix.Translation((0, 0, distance))
    lens = np.array([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, -1, -0.02], [0, 0, -1, 0]])
    return bench.addon("geometry.view").View(lens @ np.array(camera.inverted()), (1000, 1000))
