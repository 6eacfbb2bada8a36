"""Keeping custom normals with the faces that turn.

Blender has two kinds of custom normals:

- *Tangent space* normals are stored relative to their faces. They follow by themselves, unless an
  uneven scale makes the turn shear the mesh.
- *Free* normals, from Blender 4.5 on, are a plain vector attribute on vertices, faces or corners.
  They never follow.

Each context manager here goes around the code that moves the vertices. All is in local space.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMFace, BMVert
from bpy.types import Mesh

from ....geometry.arrays import Floats, Mask, as_float64, normalize
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes

_ATTRIBUTE = "custom_normal"

_RIGID_TOLERANCE = 1e-6  # A matrix this close to orthonormal is rigid, but for rounding.

# The two sides of a crease turn apart, so a corner is sampled a little inside its own face: by
# this share of the distance to the face's center.
_CORNER_INSET = 1e-3


def need_turning(mesh: Mesh, local: LocalTurn) -> bool:
    """Tell whether a mesh has custom normals that would not follow this turn by themselves."""
    return _free_domain(mesh) is not None or (mesh.has_custom_normals and not local.is_rigid)


@contextmanager
def carry_along_in_mesh(mesh: Mesh, moving: Mask, local: LocalTurn) -> Iterator[None]:
    """Turn the custom normals along with the flagged vertices, outside Edit Mode."""
    if not need_turning(mesh, local) or not mesh.polygons:
        yield
        return
    # A face turns as a whole if each of its vertices either moves or is on the axis.
    on_axis = local.exactly_on_axis(as_float64(meshes.positions(mesh)))
    corner_follows = (moving | on_axis)[meshes.corner_vertices(mesh)]
    turning_faces = np.logical_and.reduceat(corner_follows, _face_starts(mesh))
    turning_corners = _corner_mask(mesh, turning_faces)

    domain = _free_domain(mesh)
    if domain:
        yield
        turning = {"POINT": moving, "FACE": turning_faces, "CORNER": turning_corners}[domain]
        attribute: Any = mesh.attributes[_ATTRIBUTE]
        normals = meshes.read_array(attribute.data, "vector", 3)
        normals[turning] = local.turn_normals(as_float64(normals[turning]))
        meshes.write_array(attribute.data, "vector", normals)
    else:
        old_normals = _corner_normals(mesh)
        yield
        _set_tangent_space(mesh, turning_corners, local.turn_normals(old_normals))


@contextmanager
def carry_along_in_bmesh(
    mesh: Mesh, bm: BMesh, moved: list[BMVert], local: LocalTurn
) -> Iterator[None]:
    """Turn the custom normals along with some vertices of a mesh's BMesh."""
    if not need_turning(mesh, local):
        yield
        return
    faces = _turning_faces(moved, local)
    if _free_domain(mesh):
        yield
        turn_free(mesh, bm, moved, faces, local)
    else:
        with meshes.scratch_mesh(bm) as scratch:
            old_normals = _corner_normals(scratch)
        yield
        _set_tangent_space_in_bmesh(bm, faces, local.turn_normals(old_normals))


@contextmanager
def carry_along_transform(data: object, matrix: Floats) -> Iterator[None]:
    """Carry the custom normals along while a (4, 4) matrix is applied to all the vertices.

    For object data other than a mesh, this does nothing.
    """
    if not (isinstance(data, Mesh) and data.has_custom_normals and data.polygons):
        yield
        return
    attributes: Any = data.attributes
    is_free = _free_domain(data) is not None
    source = attributes[_ATTRIBUTE].data if is_free else data.corner_normals
    old_normals = meshes.read_array(source, "vector", 3)
    yield
    linear = matrix[:3, :3]
    normals = normalize(as_float64(old_normals) @ np.linalg.inv(linear))  # The inverse transpose.
    if is_free:
        meshes.write_array(attributes[_ATTRIBUTE].data, "vector", normals.astype(np.float32))
    elif not np.allclose(linear.T @ linear, np.eye(3), atol=_RIGID_TOLERANCE):
        _set_tangent_space(data, np.ones(len(normals), dtype=bool), normals)


def turn_free(
    mesh: Mesh, bm: BMesh, verts: list[BMVert], faces: list[BMFace], local: LocalTurn
) -> None:
    """Turn the free normals, if the mesh has any, that these vertices or faces carry."""
    domain = _free_domain(mesh)
    if domain is None:
        return
    elements: list[Any]
    if domain == "POINT":
        elements = verts
    elif domain == "FACE":
        elements = faces
    else:
        elements = [loop for face in faces for loop in face.loops]
    layer = _free_layer(bm, domain)
    normals = meshes.vectors_to_array(element[layer] for element in elements)
    element: Any
    for element, normal in zip(elements, local.turn_normals(normals).tolist()):
        element[layer] = normal


def turn_free_by_position(
    mesh: Mesh, bm: BMesh, faces: list[BMFace], turned: Callable[[Floats, Floats], Floats]
) -> None:
    """Turn the free normals of some faces, if the mesh has any, each by its own amount.

    Args:
        turned: Takes (n, 3) positions and the (n, 3) normals there, and returns the new normals.
    """
    domain = _free_domain(mesh)
    if domain is None:
        return
    position_of = _sample_positions(faces, domain)
    layer = _free_layer(bm, domain)
    positions = meshes.vectors_to_array(position_of.values())
    normals = meshes.vectors_to_array(element[layer] for element in position_of)
    for element, normal in zip(position_of, normalize(turned(positions, normals)).tolist()):
        element[layer] = normal


def reset_free(mesh: Mesh, bm: BMesh, faces: list[BMFace]) -> None:
    """Point the free normals that new faces inherited, if any, along those faces' own."""
    domain = _free_domain(mesh)
    if domain in ("FACE", "CORNER"):
        layer = _free_layer(bm, domain)
        for face in faces:
            elements: Any = [face] if domain == "FACE" else face.loops
            for element in elements:
                element[layer] = face.normal


def _free_domain(mesh: Mesh) -> str | None:
    """Return "POINT", "FACE" or "CORNER" if the mesh has free normals there, and else `None`."""
    attribute = mesh.attributes.get(_ATTRIBUTE) if bpy.app.version >= (4, 5, 0) else None
    if attribute and attribute.data_type == "FLOAT_VECTOR" and attribute.domain != "EDGE":
        return attribute.domain
    return None


def _free_layer(bm: BMesh, domain: str) -> Any:
    """Return the BMesh layer that holds the free normals."""
    sequences: dict[str, Any] = {"POINT": bm.verts, "FACE": bm.faces, "CORNER": bm.loops}
    return sequences[domain].layers.float_vector[_ATTRIBUTE]


def _sample_positions(faces: list[BMFace], domain: str) -> dict[Any, Any]:
    """Return a position for each face, or for each of their vertices or corners."""
    if domain == "POINT":
        return {vert: vert.co for face in faces for vert in face.verts}
    if domain == "FACE":
        return {face: face.calc_center_median() for face in faces}
    return {
        loop: loop.vert.co.lerp(face.calc_center_median(), _CORNER_INSET)
        for face in faces
        for loop in face.loops
    }


def _turning_faces(moving: list[BMVert], local: LocalTurn) -> list[BMFace]:
    """Return the faces that turn as a whole, because each vertex either moves or is on the axis."""
    adjacent_faces = {face for vert in moving for face in vert.link_faces}
    neighbors = list({vert for face in adjacent_faces for vert in face.verts}.difference(moving))
    on_axis = local.exactly_on_axis(meshes.coordinates(neighbors))
    left_behind = {vert for vert, is_on_axis in zip(neighbors, on_axis) if not is_on_axis}
    return [face for face in adjacent_faces if left_behind.isdisjoint(face.verts)]


def _set_tangent_space_in_bmesh(bm: BMesh, faces: list[BMFace], normals: Floats) -> None:
    """Set the tangent space normals of some faces, from an (n, 3) array for all corners.

    A BMesh hides this kind from Python, so they are set on a copy, whose corners are copied back.
    """
    bm.faces.index_update()
    face_mask = np.zeros(len(bm.faces), dtype=bool)
    face_mask[[face.index for face in faces]] = True
    copy = bmesh.new()
    with meshes.scratch_mesh(bm) as scratch:
        _set_tangent_space(scratch, _corner_mask(scratch, face_mask), normals)
        copy.from_mesh(scratch)
    copy.faces.ensure_lookup_table()
    for face in faces:
        for loop, source in zip(face.loops, copy.faces[face.index].loops):
            loop.copy_from(source)
    copy.free()


def _set_tangent_space(mesh: Mesh, corner_mask: Mask, normals: Floats) -> None:
    """Set the tangent space normals of the flagged corners, from an (n, 3) array for all."""
    mesh.update()
    merged = np.where(corner_mask[:, None], normals, _corner_normals(mesh))
    mesh.normals_split_custom_set(merged.tolist())


def _corner_normals(mesh: Mesh) -> Floats:
    return as_float64(meshes.read_array(mesh.corner_normals, "vector", 3))


def _face_starts(mesh: Mesh) -> Any:
    """Return the index of each face's first corner."""
    return meshes.read_array(mesh.polygons, "loop_start", dtype=np.intc)


def _corner_mask(mesh: Mesh, face_mask: Mask) -> Mask:
    """Give each corner the flag of its face."""
    corner_counts = np.diff(_face_starts(mesh), append=len(mesh.loops))
    return np.repeat(face_mask, corner_counts)
