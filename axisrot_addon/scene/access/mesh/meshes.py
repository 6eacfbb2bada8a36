"""Fast access to a mesh's data, in Object Mode and Edit Mode. Positions are in local space."""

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

# Up to this many vertices, a Python loop over all of them causes no noticeable delay.
SMALL_MESH_VERTICES = 5000


def mesh_of(obj: Object) -> Mesh:
    """Return an object's mesh, or refuse anything but a mesh object."""
    check_object(obj, "MESH")
    return cast(Mesh, obj.data)


def check_finite(obj: Object, points: Floats) -> None:
    """Refuse an object, by name, if any of the given (n, 3) points of it is not a number."""
    if not np.isfinite(points).all():
        raise AxisRotateError(
            f'"{obj.name}" has a vertex whose position is not a number. '
            "Delete that vertex, or type a new position for it"
        )


def check_finite_meshes(objects: Iterable[Object]) -> None:
    """Apply `check_finite` to all vertices of each mesh among the objects, in either mode."""
    for obj in unique_by_data(obj for obj in objects if obj.type == "MESH"):
        mesh = mesh_of(obj)
        check_finite(
            obj, all_coordinates(edit_bmesh(mesh)) if mesh.is_editmode else positions(mesh)
        )


def edit_bmesh(mesh: Mesh) -> BMesh:
    """Return the BMesh of a mesh in Edit Mode, and keep it alive in `caches.edit_bmeshes`."""
    bm = bmesh.from_edit_mesh(mesh)
    caches.edit_bmeshes[mesh.session_uid] = bm
    return bm


def bmesh_copy(mesh: Mesh, shape_key_index: int = 0) -> BMesh:
    """Copy a mesh outside Edit Mode, in the shape of one shape key. The caller frees the copy."""
    bm = bmesh.new()
    bm.from_mesh(mesh, use_shape_key=mesh.shape_keys is not None, shape_key_index=shape_key_index)
    return bm


@contextmanager
def scratch_mesh(bm: BMesh) -> Iterator[Mesh]:
    """Yield a temporary Mesh copy of a BMesh, for what only a Mesh can do, such as bulk reads."""
    mesh = bpy.data.meshes.new("Axis Rotate Scratch")
    try:
        bm.to_mesh(mesh)
        yield mesh
    finally:
        bpy.data.meshes.remove(mesh)


def read_array(
    items: Any, name: str, width: int = 1, dtype: DTypeLike = np.float32
) -> NDArray[Any]:
    """Read one property of all n items of a Blender collection: (n, width), or (n,) for width 1.

    Read integers as `np.intc`. Blender is quick only for C's `int`, and on Windows `np.int32` is
    C's `long`, which takes over 50 times as long.
    """
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values if width == 1 else values.reshape(-1, width)


def write_array(items: Any, name: str, values: Floats) -> None:
    """Set one float property of all items of a Blender collection, from a row for each."""
    items.foreach_set(name, np.ascontiguousarray(values, dtype=np.float32).ravel())


def positions(mesh: Mesh) -> Floats:
    """Return the (vertices, 3) positions, in single precision."""
    return _read_attribute(mesh, "position", "vector", 3, np.float32)


def edge_vertices(mesh: Mesh) -> Ints:
    """Return the (edges, 2) vertex indices of the edges."""
    return _read_attribute(mesh, ".edge_verts", "value", 2, np.intc)


def corner_vertices(mesh: Mesh) -> Ints:
    """Return the (corners,) vertex index of each face corner."""
    return _read_attribute(mesh, ".corner_vert", "value", 1, np.intc)


def corner_edges(mesh: Mesh) -> Ints:
    """Return the (corners,) index of the edge that leads on from each face corner."""
    return _read_attribute(mesh, ".corner_edge", "value", 1, np.intc)


def read_flags(mesh: Mesh, name: str, count: int = 0) -> Mask:
    """Read a Boolean attribute, such as ".select_vert".

    Blender may leave out an attribute that is all false. The result is then `count` times False.
    """
    values = _read_attribute(mesh, name, "value", 1, bool)
    return values if len(values) else np.zeros(count, dtype=bool)


def _read_attribute(
    mesh: Mesh, name: str, field: str, width: int, dtype: DTypeLike
) -> NDArray[Any]:
    """Read an attribute, which is many times as fast as `vertices`, `edges` and `loops` are."""
    attribute: Any = mesh.attributes.get(name)
    if attribute is None:  # The mesh has no elements of that kind.
        return np.empty((0, width) if width > 1 else 0, dtype)
    return read_array(attribute.data, field, width, dtype)


def face_of_corner(mesh: Mesh, corner: int) -> MeshPolygon:
    """Return the face that a corner index belongs to, by one guess and then a binary search."""
    faces = mesh.polygons
    guess = faces[corner * len(faces) // len(mesh.loops)]  # right if all have as many corners
    if 0 <= corner - guess.loop_start < guess.loop_total:
        return guess
    next_face = bisect.bisect(range(len(faces)), corner, key=lambda index: faces[index].loop_start)
    return faces[next_face - 1]


def coordinates(verts: Iterable[BMVert]) -> Floats:
    """Return the (n, 3) positions of BMesh vertices, in double precision."""
    return vectors_to_array(map(attrgetter("co"), verts))


def vectors_to_array(vectors: Iterable[Vector]) -> Floats:
    """Return Blender's 3D vectors as an (n, 3) array.

    They go through tuples, which NumPy reads many times as fast.
    """
    return np.fromiter(chain.from_iterable(map(Vector.to_tuple, vectors)), float).reshape(-1, 3)


def array_to_tuples(points: Floats) -> Iterator[tuple[float, ...]]:
    """Iterate over the rows of an (n, 3) array, faster than `tolist` with its list for each."""
    return zip(*points.T.tolist())


def set_coordinates(verts: Iterable[BMVert], points: Floats) -> None:
    # An empty deque runs the `map` to its end in C, which is faster than a `for` loop.
    """Move BMesh vertices to (n, 3) positions."""
    deque(map(setattr, verts, repeat("co"), array_to_tuples(points)), maxlen=0)


def triangles(bm: Any) -> tuple[Floats, list[Any]]:
    """Triangulate a BMesh, unchanged: return the (3 * n, 3) corners, and each triangle's face."""
    loop_triangles = bm.calc_loop_triangles()
    points = coordinates(loop.vert for triangle in loop_triangles for loop in triangle)
    faces = [triangle[0].face for triangle in loop_triangles]
    return points, faces


def all_coordinates(bm: BMesh) -> Floats:
    """Return the (n, 3) positions of all vertices. For a large mesh this takes a `snapshot`."""
    return coordinates(bm.verts) if len(bm.verts) <= SMALL_MESH_VERTICES else snapshot(bm).points


class Snapshot(NamedTuple):
    """The state of every vertex of a BMesh."""

    points: Floats  # (n, 3)
    selected: Mask  # (n,)
    hidden: Mask  # (n,)


def snapshot(bm: BMesh) -> Snapshot:
    """Read all vertices of a BMesh in bulk.

    This makes a temporary data-block, which Blender forbids while it draws.
    """
    with scratch_mesh(bm) as scratch:
        selected = read_flags(scratch, ".select_vert", len(bm.verts))
        hidden = read_flags(scratch, ".hide_vert", len(bm.verts))
        return Snapshot(positions(scratch), selected, hidden)


def checked_indices(indices: Iterable[int], count: int, noun: str, obj: Object) -> Ints:
    """Return indices as an array, or refuse any but whole numbers from 0 to `count` - 1.

    `noun`, such as "vertex", and `obj` are named in the message.
    """
    try:
        array = np.asarray(indices if isinstance(indices, np.ndarray) else list(indices))
    except (TypeError, ValueError):
        array = None
    if array is None or array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise AxisRotateError(f"The {noun} indices are {indices!r}. Give whole numbers")
    outside = array[(array < 0) | (array >= count)]
    if outside.size:
        remedy = f"Give an index from 0 to {count - 1}" if count else "Choose another object"
        raise AxisRotateError(f'"{obj.name}" has no {noun} {outside[0]}. {remedy}')
    return array.astype(np.intp)


def elements(obj: Object, sequence: Any, indices: Iterable[int], noun: str) -> list[Any]:
    """Look up vertices, edges or faces of a Mesh or a BMesh: each once, in index order.

    `sequence` is such as `bm.edges`. Bad indices are refused as in `checked_indices`.
    """
    checked = checked_indices(indices, len(sequence), noun, obj)
    if hasattr(sequence, "ensure_lookup_table"):
        sequence.ensure_lookup_table()
    return [sequence[index] for index in sorted(set(checked.tolist()))]


def element(obj: Object, sequence: Any, index: int, noun: str) -> Any:
    """Look up one vertex, edge or face. See `elements`."""
    return elements(obj, sequence, [index], noun)[0]


def unique_by_data(objects: Iterable[Object]) -> list[Object]:
    """Keep only the first of the objects that share data, so that the data changes once."""
    first_user: dict[Any, Object] = {}
    for obj in objects:
        first_user.setdefault(obj.data, obj)
    return list(first_user.values())
