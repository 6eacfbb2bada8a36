"""Getting at a mesh's data quickly, in either mode."""

import bisect
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from operator import attrgetter
from typing import Any, NamedTuple, cast

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Mesh, MeshPolygon, Object
from mathutils import Vector
from numpy.typing import DTypeLike, NDArray

from ....core import AxisRotateError
from ....geometry.arrays import Floats, Ints, Mask
from .. import caches
from ..placement import check_object

SMALL_MESH_VERTICES = (
    5000  # vertices, of which Python can ask each one without a delay that is felt
)


def mesh_of(obj: Object) -> Mesh:
    check_object(obj, "MESH")
    return cast(Mesh, obj.data)


def edit_bmesh(mesh: Mesh) -> BMesh:
    bm = caches.edit_bmeshes[mesh.session_uid] = bmesh.from_edit_mesh(mesh)
    return bm


def bmesh_copy(mesh: Mesh, key: int = 0) -> BMesh:
    """A mesh outside Edit Mode, in the shape of one of its keys. The caller frees it."""
    bm = bmesh.new()
    bm.from_mesh(mesh, use_shape_key=mesh.shape_keys is not None, shape_key_index=key)
    return bm


@contextmanager
def scratch_mesh(bm: BMesh) -> Iterator[Mesh]:
    """A short-lived copy of a BMesh, for what only a Mesh can do."""
    mesh = bpy.data.meshes.new("Axis Rotate Scratch")
    try:
        bm.to_mesh(mesh)
        yield mesh
    finally:
        bpy.data.meshes.remove(mesh)


def read_array(
    items: Any, name: str, width: int = 1, dtype: DTypeLike = np.float32
) -> NDArray[Any]:
    """One property of every item of a Blender collection, a row for each if it has a width."""
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values if width == 1 else values.reshape(-1, width)


def write_array(items: Any, name: str, values: Floats) -> None:
    items.foreach_set(name, np.ascontiguousarray(values, dtype=np.float32).ravel())


def positions(mesh: Mesh) -> Floats:
    return _built_in(mesh, "position", "vector", 3, np.float32)


def edge_vertices(mesh: Mesh) -> Ints:
    return _built_in(mesh, ".edge_verts", "value", 2, np.int32)


def corner_vertices(mesh: Mesh) -> Ints:
    return _built_in(mesh, ".corner_vert", "value", 1, np.int32)


def corner_edges(mesh: Mesh) -> Ints:
    return _built_in(mesh, ".corner_edge", "value", 1, np.int32)


def read_flags(mesh: Mesh, name: str, count: int = 0) -> Mask:
    """A Boolean attribute. Blender leaves one out if it is all false: then `count` are given."""
    values = _built_in(mesh, name, "value", 1, bool)
    return values if len(values) else np.zeros(count, dtype=bool)


def _built_in(mesh: Mesh, name: str, field: str, width: int, dtype: DTypeLike) -> NDArray[Any]:
    """Attributes read many times faster than `vertices`, `edges` and `loops` do."""
    attribute: Any = mesh.attributes.get(name)
    if attribute is None:  # The mesh has no elements of that kind.
        return np.empty((0, width) if width > 1 else 0, dtype)
    return read_array(attribute.data, field, width, dtype)


def face_of_corner(mesh: Mesh, corner: int) -> MeshPolygon:
    faces = mesh.polygons
    guess = faces[corner * len(faces) // len(mesh.loops)]  # right if all have as many corners
    if 0 <= corner - guess.loop_start < guess.loop_total:
        return guess
    return faces[bisect.bisect(range(len(faces)), corner, key=lambda i: faces[i].loop_start) - 1]


def coordinates(verts: Iterable[BMVert]) -> Floats:
    return vectors_to_array(map(attrgetter("co"), verts))


def vectors_to_array(vectors: Iterable[Vector]) -> Floats:
    """NumPy reads Blender's vectors many times as slowly as it does tuples."""
    return np.fromiter(chain.from_iterable(map(Vector.to_tuple, vectors)), float).reshape(-1, 3)


def array_to_tuples(points: Floats) -> Iterator[tuple[float, ...]]:
    """Sooner than `tolist`, which makes a list for each."""
    return zip(*points.T.tolist())


def set_coordinates(verts: Iterable[BMVert], points: Floats) -> None:
    deque(map(setattr, verts, repeat("co"), array_to_tuples(points)), maxlen=0)


def triangles(bm: Any) -> tuple[Floats, list[Any]]:
    """Three points for each triangle, and the face that it is part of."""
    found = bm.calc_loop_triangles()
    return coordinates(loop.vert for each in found for loop in each), [t[0].face for t in found]


def all_coordinates(bm: BMesh) -> Floats:
    """For a large mesh this takes a `snapshot`."""
    return coordinates(bm.verts) if len(bm.verts) <= SMALL_MESH_VERTICES else snapshot(bm).points


class Snapshot(NamedTuple):
    points: Floats
    selected: Mask
    hidden: Mask


def snapshot(bm: BMesh) -> Snapshot:
    """The state of every vertex. This makes a data-block, which Blender forbids while it draws."""
    with scratch_mesh(bm) as scratch:
        states = (
            read_flags(scratch, name, len(bm.verts)) for name in (".select_vert", ".hide_vert")
        )
        return Snapshot(positions(scratch), *states)


def checked_indices(indices: Iterable[int], count: int, noun: str, obj: Object) -> Ints:
    """Indices of some of an object's `count` elements, as an array."""
    try:
        found = np.asarray(indices if isinstance(indices, np.ndarray) else list(indices))
    except (TypeError, ValueError):
        found = None
    if found is None or found.ndim != 1 or (found.size and found.dtype.kind not in "iu"):
        raise AxisRotateError(f"The {noun} indices are {indices!r}. Give whole numbers")
    outside = found[(found < 0) | (found >= count)]
    if outside.size:
        remedy = f"Give an index from 0 to {count - 1}" if count else "Choose another object"
        raise AxisRotateError(f'"{obj.name}" has no {noun} {outside[0]}. {remedy}')
    return found.astype(np.intp)


def elements(obj: Object, sequence: Any, indices: Iterable[int], noun: str) -> list[Any]:
    """Vertices, edges or faces of a Mesh or a BMesh, by index: each once, in order."""
    checked = checked_indices(indices, len(sequence), noun, obj)
    if hasattr(sequence, "ensure_lookup_table"):
        sequence.ensure_lookup_table()
    return [sequence[index] for index in sorted(set(checked.tolist()))]


def element(obj: Object, sequence: Any, index: int, noun: str) -> Any:
    return elements(obj, sequence, [index], noun)[0]


def unique_by_data(objects: Iterable[Object]) -> list[Object]:
    """Of linked duplicates only the first, so that their data changes once."""
    first: dict[Any, Object] = {}
    for obj in objects:
        first.setdefault(obj.data, obj)
    return list(first.values())
