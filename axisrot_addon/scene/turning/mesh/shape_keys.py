"""Turning the vertices of a BMesh together with their shape keys."""

from collections.abc import Iterable, Sequence
from typing import Any

import bmesh
from bmesh.types import BMesh, BMVert
from mathutils import Matrix

from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes


def turned_copies(bm: BMesh, verts: Sequence[BMVert], local: LocalTurn) -> list[BMVert]:
    """New vertices where the turn takes the given ones, in every shape key."""
    positions = local.points(meshes.coordinates(verts)).tolist()
    copies = list(map(bm.verts.new, positions, verts))
    turn_shapes(copies, bm.verts.layers.shape.values(), local)
    return copies


def turn_in_all_keys(bm: BMesh, verts: list[BMVert], local: LocalTurn) -> None:
    """Turn vertices with every shape key, in bulk and in single precision."""
    bmesh.ops.transform(bm, matrix=Matrix(local.matrix4.tolist()), verts=verts, use_shapekey=True)


def turn_shapes(
    verts: Sequence[BMVert], layers: Iterable[Any], local: LocalTurn, shift: Any = 0
) -> None:
    for layer in layers:
        shape = meshes.vectors_to_array(vert[layer] for vert in verts)
        for vert, position in zip(verts, meshes.array_to_tuples(local.points(shape) + shift)):
            vert[layer] = position
