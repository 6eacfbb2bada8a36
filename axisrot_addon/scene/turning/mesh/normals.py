"""Keeping custom normals with the faces that turn.

The classic kind is stored relative to its faces, so it follows by itself, unless an uneven
scale makes the turn shear the mesh. The free kind is a plain vector attribute, and never
follows. Each context manager here wraps the move of the vertices.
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

_NAME = "custom_normal"


def need_turning(mesh: Mesh, local: LocalTurn) -> bool:
    return _free_domain(mesh) is not None or (mesh.has_custom_normals and not local.is_rigid)


@contextmanager
def following_in_mesh(mesh: Mesh, moved: Mask, local: LocalTurn) -> Iterator[None]:
    if not need_turning(mesh, local) or not mesh.polygons:
        yield
        return
    still = local.on_axis(as_float64(meshes.positions(mesh)))
    corners, starts = meshes.corner_vertices(mesh), _face_starts(mesh)
    faces = np.logical_and.reduceat((moved | still)[corners], starts)
    rows = {"POINT": moved, "FACE": faces, "CORNER": _corners_of(mesh, faces)}

    if domain := _free_domain(mesh):
        yield
        attribute: Any = mesh.attributes[_NAME]
        normals = meshes.read_array(attribute.data, "vector", 3)
        normals[rows[domain]] = local.normals(as_float64(normals[rows[domain]]))
        meshes.write_array(attribute.data, "vector", normals)
    else:
        before = _corner_normals(mesh)
        yield
        _set_classic(mesh, rows["CORNER"], local.normals(before))


@contextmanager
def following_in_bmesh(
    mesh: Mesh, bm: BMesh, moved: list[BMVert], local: LocalTurn
) -> Iterator[None]:
    if not need_turning(mesh, local):
        yield
    elif _free_domain(mesh):
        faces = _turning_faces(moved, local)
        yield
        turn_free(mesh, bm, moved, faces, local)
    else:
        faces = _turning_faces(moved, local)
        with meshes.scratch_mesh(bm) as scratch:
            before = _corner_normals(scratch)
        yield
        _set_classic_in_bmesh(bm, faces, local.normals(before))


@contextmanager
def following_transform(data: Any, matrix: Floats) -> Iterator[None]:
    """Wraps a change of all the vertices by one matrix."""
    if not (isinstance(data, Mesh) and data.has_custom_normals and data.polygons):
        yield
        return
    attributes: Any = data.attributes
    is_free = _free_domain(data) is not None
    before = meshes.read_array(
        attributes[_NAME].data if is_free else data.corner_normals, "vector", 3
    )
    yield
    normals = normalize(as_float64(before) @ np.linalg.inv(matrix[:3, :3]))
    if is_free:
        meshes.write_array(attributes[_NAME].data, "vector", normals.astype(np.float32))
    elif not np.allclose(matrix[:3, :3].T @ matrix[:3, :3], np.eye(3), atol=1e-6):
        _set_classic(data, np.ones(len(normals), dtype=bool), normals)


def turn_free(
    mesh: Mesh, bm: BMesh, verts: list[BMVert], faces: list[BMFace], local: LocalTurn
) -> None:
    """Turn the free normals, if the mesh has any, that these vertices or faces carry."""
    domain = _free_domain(mesh)
    if domain is None:
        return
    kinds: dict[str, tuple[Any, list[Any]]] = {
        "POINT": (bm.verts, verts),
        "FACE": (bm.faces, faces),
        "CORNER": (bm.loops, [loop for face in faces for loop in face.loops]),
    }
    sequence, carriers = kinds[domain]
    layer = sequence.layers.float_vector[_NAME]
    normals = meshes.vectors_to_array(carrier[layer] for carrier in carriers)
    for carrier, normal in zip(carriers, local.normals(normals).tolist()):
        carrier[layer] = normal


def turn_free_by_place(
    mesh: Mesh, bm: BMesh, faces: list[BMFace], turned: Callable[[Floats, Floats], Floats]
) -> None:
    """As `turn_free`, where the turn depends on the place. `turned` takes places and normals."""
    if (domain := _free_domain(mesh)) is None:
        return
    sequence: Any
    places: dict[Any, Any]
    if domain == "POINT":
        sequence, places = bm.verts, {vert: vert.co for face in faces for vert in face.verts}
    elif domain == "FACE":
        sequence, places = bm.faces, {face: face.calc_center_median() for face in faces}
    else:  # A little inside the face, for the two sides of a crease turn apart.
        sequence = bm.loops
        loops = ((loop, face.calc_center_median()) for face in faces for loop in face.loops)
        places = {loop: loop.vert.co.lerp(center, 1e-3) for loop, center in loops}
    layer = sequence.layers.float_vector[_NAME]
    normals = turned(
        meshes.vectors_to_array(places.values()), meshes.vectors_to_array(c[layer] for c in places)
    )
    for carrier, normal in zip(places, normalize(normals).tolist()):
        carrier[layer] = normal


def reset_free(mesh: Mesh, bm: BMesh, faces: list[BMFace]) -> None:
    """Point the free normals that new faces inherited, if any, along those faces' own."""
    domain = _free_domain(mesh)
    if domain in ("FACE", "CORNER"):
        sequence: Any = bm.faces if domain == "FACE" else bm.loops
        layer = sequence.layers.float_vector[_NAME]
        for face in faces:
            for carrier in [face] if domain == "FACE" else face.loops:
                carrier[layer] = face.normal


def _free_domain(mesh: Mesh) -> str | None:
    attribute = mesh.attributes.get(_NAME) if bpy.app.version >= (4, 5, 0) else None
    is_free = attribute and attribute.data_type == "FLOAT_VECTOR" and attribute.domain != "EDGE"
    return attribute.domain if attribute and is_free else None


def _turning_faces(moved: list[BMVert], local: LocalTurn) -> list[BMFace]:
    """The faces that turn as a whole, because each corner either moves or is on the axis."""
    touched = {face for vert in moved for face in vert.link_faces}
    others = list({vert for face in touched for vert in face.verts}.difference(moved))
    left_behind = {v for v, on in zip(others, local.on_axis(meshes.coordinates(others))) if not on}
    return [face for face in touched if left_behind.isdisjoint(face.verts)]


def _set_classic_in_bmesh(bm: BMesh, faces: list[BMFace], normals: Floats) -> None:
    """A BMesh hides this kind from Python, so set it on a copy and take the corners back."""
    bm.faces.index_update()
    chosen = np.zeros(len(bm.faces), dtype=bool)
    chosen[[face.index for face in faces]] = True
    donor = bmesh.new()
    with meshes.scratch_mesh(bm) as scratch:
        _set_classic(scratch, _corners_of(scratch, chosen), normals)
        donor.from_mesh(scratch)
    donor.faces.ensure_lookup_table()
    for face in faces:
        for loop, source in zip(face.loops, donor.faces[face.index].loops):
            loop.copy_from(source)
    donor.free()


def _set_classic(mesh: Mesh, corners: Mask, normals: Floats) -> None:
    mesh.update()
    merged = np.where(corners[:, None], normals, _corner_normals(mesh))
    mesh.normals_split_custom_set(merged.tolist())


def _corner_normals(mesh: Mesh) -> Floats:
    return as_float64(meshes.read_array(mesh.corner_normals, "vector", 3))


def _face_starts(mesh: Mesh) -> Any:
    return meshes.read_array(mesh.polygons, "loop_start", dtype=np.int32)


def _corners_of(mesh: Mesh, faces: Mask) -> Mask:
    return np.repeat(faces, np.diff(_face_starts(mesh), append=len(mesh.loops)))
