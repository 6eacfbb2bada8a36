"""The gesture's work on a million vertices, beside one of Blender's Rotates of that mesh."""

import statistics
from collections.abc import Iterator
from functools import partial
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from . import bench


def run() -> Iterator[str]:
    bench.empty_file()
    bench.grid(1_000_000)
    bpy.ops.object.mode_set(mode="EDIT")
    peer = statistics.median(bench.seconds(bench.blenders_rotate) for _ in range(5))
    api = bench.addon("api")
    view, pixels = _view(), np.random.default_rng(0).uniform(200, 800, (50, 2))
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


def _view() -> Any:
    """A perspective view that the grid about fills."""
    camera = Matrix.Rotation(1.2, 4, "X") @ Matrix.Translation((0, 0, 2.5))
    lens = np.array([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, -1, -0.02], [0, 0, -1, 0]])
    return bench.addon("geometry.view").View(lens @ np.array(camera.inverted()), (1000, 1000))
