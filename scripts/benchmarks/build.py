"""Extrude and Copies, beside Blender's Spin on the same work. Also Bend and Fold Net."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import bpy
import numpy as np

from . import bench
from .growth import growth


def run() -> Iterator[str]:
    for label, scene, steps in (
        ("an open pipe of 256 sides", partial(_pipe, 256), 64),
        ("a pipe of 10,000 sides", partial(_pipe, 10_000), 8),
        ("10,000 faces", _patch, 8),
    ):
        extrude, spin = partial(_extrude, steps), partial(_spin, steps, False)
        yield bench.race(f"Extrude {label}, {steps} segments", extrude, spin, scene, rounds=3)
    for label, scene, count in (
        ("10,000 faces", _patch, 3),
        ("100 faces", partial(_patch, 121), 200),
    ):
        copies, spin = partial(_copies, count), partial(_spin, count, True)
        yield bench.race(f"{count} copies of {label}", copies, spin, scene, rounds=3)

    yield growth("Extrude, 1,000 to 10,000 segments", partial(_prepared, _extrude), 1000)
    yield growth("Mesh copies, 1,000 to 10,000", partial(_prepared, _copies), 1000)
    yield growth("Object copies, 1,000 to 10,000", _object_copies, 1000)
    yield growth("Bend, 10,000 to 100,000 vertices", _bend, 10_000)
    yield growth("Bend with no radius, 100 to 1,000 rows of triangles", _sharp_bend, 100)
    yield growth("Bend, 80 to 800 segments", _fine_bend, 80)
    yield growth("Fold Net, 300 to 3,000 creases in a grid", partial(_net, 2), 300)
    yield growth("The same in one strip", partial(_net, 1), 300)
    for side in (8, 16):
        label = f"Fold Net, a rigid Miura sheet of {side} x {side}"
        yield f"{label:<58} ours {bench.seconds(_miura(side)) * 1e3:8.1f} ms"


def _pipe(sides: int) -> None:
    """A closed ring with faces behind it, so that the sweep has UVs to carry."""
    bench.empty_file()
    bpy.ops.mesh.primitive_cylinder_add(
        vertices=sides, end_fill_type="NOTHING", location=(3, 0, -1)
    )
    mesh = bench.context.object.data
    for item in (*mesh.polygons, *mesh.edges):
        item.select = all(mesh.vertices[index].co.z > 0 for index in item.vertices)
    for vertex in mesh.vertices:
        vertex.select = vertex.co.z > 0
    bpy.ops.object.mode_set(mode="EDIT")


def _patch(vertices: int = 10_201) -> None:
    bench.empty_file()
    bench.grid(vertices).location.x = 3
    bpy.ops.object.mode_set(mode="EDIT")


def _extrude(segments: int) -> None:
    bench.ours.extrude(direction=(0, 1, 0), angle=-1, segments=segments)


def _copies(count: int) -> None:
    bench.ours.copies(direction=(0, 1, 0), angle=-1, count=count, spacing="TOTAL")


def _spin(steps: int, copies: bool) -> None:
    spin: Any = bpy.ops.mesh.spin  # Its angle is left-handed.
    spin(steps=steps, dupli=copies, angle=1, axis=(0, 1, 0), center=(0, 0, 0))


def _prepared(command: Any, count: int) -> bench.Work:
    _pipe(16)
    return partial(command, count)


def _object_copies(count: int) -> bench.Work:
    bench.grid(9).location.x = 3
    return partial(_copies, count)


def _bend(count: int) -> bench.Work:
    bench.grid(count)
    return partial(bench.ours.bend, direction=(0, 1, 0), toward=(1, 0, 0), radius=0.1)


def _sharp_bend(rows: int) -> bench.Work:
    _plate(rows, "SOLIDIFY", "TRIANGULATE")
    return partial(bench.ours.bend, direction=(0, -1, 0), angle=1, toward=(1, 0, 0), radius=0)


def _fine_bend(segments: int) -> bench.Work:
    _plate(100, "SOLIDIFY")
    line = {"direction": (0, -1, 0), "toward": (1, 0, 0)}
    return partial(bench.ours.bend, **line, angle=1, radius=0.5, segments=segments)


def _plate(rows: int, *modifiers: Any) -> None:
    """A plate with rows of faces that each cross the Y axis, and with modifiers applied."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=1, y_subdivisions=rows)
    for kind in modifiers:
        bench.context.object.modifiers.new(kind, kind)
    bpy.ops.object.convert(target="MESH")


def _net(dimensions: int, count: int) -> bench.Work:
    side = round((count / dimensions) ** (1 / dimensions)) + 1
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side, y_subdivisions=side ** (dimensions - 1))
    obj = bench.context.object
    inner = np.bincount([corner.edge_index for corner in obj.data.loops]) == 2
    return partial(bench.addon("api").fold_net, obj, dict.fromkeys(np.flatnonzero(inner), 1e-6))


def _miura(side: int) -> bench.Work:
    """Parallelograms of 60°, with the zigzag creases folded by 140°."""
    bench.empty_file()
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side, y_subdivisions=side, size=side)
    obj = bench.context.object
    cells = [(round(x + side / 2), round(y + side / 2)) for x, y, _ in bench.positions(obj)]
    sector = np.radians(60)
    for vertex, (column, row) in zip(obj.data.vertices, cells):
        vertex.co = (column * np.sin(sector), row + column % 2 * np.cos(sector), 0)

    zigzag_angle = np.radians(140)
    straight_angle = 2 * np.arctan(np.cos(sector) * np.tan(zigzag_angle / 2))
    creases = {}
    for edge in obj.data.edges:
        (column, row), (next_column, _) = sorted(cells[index] for index in edge.vertices)
        if column == next_column and 0 < column < side:
            creases[edge.index] = -straight_angle * (-1) ** (column + row)
        elif column != next_column and 0 < row < side:
            creases[edge.index] = zigzag_angle * (-1) ** row
    return partial(bench.addon("api").fold_net, obj, creases)
