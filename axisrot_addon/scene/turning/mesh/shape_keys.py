"""Turning the vertices of a BMesh together with their shape keys."""

from collections.abc import Iterable, Sequence
from typing import Any

import bmesh
from bmesh.types import BMesh, BMVert
from mathutils import Matrix

from ....geometry.arrays import Floats
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes


def turned_copies(bm: BMesh, verts: Sequence[BMVert], local: LocalTurn) -> list[BMVert]:
    """Add and return new vertices where the turn takes the given ones, in every shape key."""
    positions = local.turn_points(meshes.coordinates(verts)).tolist()
    # Each copy takes its attributes from its original. `map` is quicker than a comprehension.
    copies = list(map(bm.verts.new, positions, verts))
    turn_shape_layers(copies, bm.verts.layers.shape.values(), local)
    return copies


def turn_in_all_keys(bm: BMesh, verts: list[BMVert], local: LocalTurn) -> None:
    """Turn vertices with every shape key, in bulk and in single precision."""
    bmesh.ops.transform(bm, matrix=Matrix(local.matrix4.tolist()), verts=verts, use_shapekey=True)


def turn_shape_layers(
    verts: Sequence[BMVert], layers: Iterable[Any], local: LocalTurn, offsets: Floats | float = 0
) -> None:
    """Turn the vertices' positions in some shape key layers, and then add (n, 3) local offsets."""
    for layer in layers:
        positions = meshes.vectors_to_array(vert[layer] for vert in verts)
        turned = local.turn_points(positions) + offsets
        for vert, position in zip(verts, meshes.array_to_tuples(turned)):
            vert[layer] = position
