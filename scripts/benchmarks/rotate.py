"""Our Rotate beside Blender's."""

from collections.abc import Iterable, Iterator
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from . import bench
from .bench import blenders_rotate, our_rotate, race

MILLION = 1_000_000


def run() -> Iterator[str]:
    yield from _edit_mode()

    bench.empty_file()
    objects = bench.empties(10_000)
    bench.check_same(lambda: np.array([obj.matrix_world for obj in objects]))
    yield race("10,000 objects", our_rotate, blenders_rotate, rounds=15)

    for count in (MILLION, 10 * MILLION):
        yield _whole_mesh(count)


def _edit_mode() -> Iterator[str]:
    bench.empty_file()
    obj = bench.grid(MILLION)
    bpy.ops.object.mode_set(mode="EDIT")
    bm: Any = bmesh.from_edit_mesh(obj.data)
    rng = np.random.default_rng(0)

    def select(indices: Iterable[int]) -> None:
        bpy.ops.mesh.select_all(action="DESELECT")
        bm.verts.ensure_lookup_table()
        for index in indices:
            bm.verts[index].select = True
        bm.select_flush(True)

    def new_patch() -> None:
        rows, columns = np.mgrid[:10, :10] + rng.integers(990, size=(2, 1, 1))
        select((rows * 1000 + columns).ravel())

    def new_scatter() -> None:
        select(rng.choice(MILLION, 100, replace=False))

    cases: tuple[tuple[str, bench.Work, bool], ...] = (
        ("all selected", lambda: bpy.ops.mesh.select_all(action="SELECT"), False),
        ("half selected", lambda: select(range(MILLION // 2)), False),
        ("100 in a patch, newly selected", new_patch, True),
        ("100 scattered, turned again", new_scatter, False),
        ("100 scattered, newly selected", new_scatter, True),
    )
    for label, choose, each_round in cases:
        choose()
        bench.check_same(lambda: bench.positions(obj))
        before = choose if each_round else lambda: None
        yield race(f"1,000,000 vertices, {label}", our_rotate, blenders_rotate, before)


def _whole_mesh(count: int) -> str:
    bench.empty_file()
    api, obj = bench.addon("api"), bench.cloud(count)
    turn = api.Rotation(api.Axis((1, 2, 3)), bench.ANGLE)
    return race(
        f"rotate_vertices beside Mesh.transform, {count:,} vertices",
        lambda: api.rotate_vertices(obj, turn),
        lambda: obj.data.transform(Matrix(turn.matrix4)),
    )
