"""The geometry that is seen, with modifiers and instances, as arrays."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Depsgraph, Mesh, Object
from mathutils import Vector

from ...geometry.arrays import Floats, Ints, as_float64
from ...geometry.mesh_arrays import MeshArrays, MeshInstance
from .mesh import meshes

BoundingSphere = tuple[Vector, float]  # a center and a radius

_SEE_THROUGH = ("WIRE", "BOUNDS")


class VisibleScene(NamedTuple):
    """What there is to see. Evaluating it can be slow, so that waits until it is asked for."""

    depsgraph: Callable[[], Depsgraph]
    is_visible: Callable[[Object], bool]


def visible_instances(
    depsgraph: Depsgraph, wanted: Callable[[Object], bool], near: BoundingSphere | None = None
) -> list[MeshInstance]:
    """Every appearance of a mesh or a wire curve, for the wanted objects and what they instance."""
    shapes: dict[tuple[int, bool], MeshArrays] = {}
    found = []
    instances: Any = depsgraph.object_instances
    for instance in instances:
        obj = instance.object
        if obj.type not in ("MESH", "CURVE") or (near and not _reaches(instance, near)):
            continue
        owner = (instance.parent if instance.is_instance else obj).original
        if not instance.show_self or not wanted(owner):
            continue
        edited = obj.original.mode == "EDIT" and not instance.is_instance
        key = (obj.data.as_pointer(), edited)
        if key not in shapes:
            shapes[key] = _evaluated_shape(obj, edited)
        shape, is_curve = shapes[key], obj.type == "CURVE"
        # A curve with faces comes once more, as a mesh that it instances.
        if len(shape.points) and not (is_curve and len(shape.triangle_faces)):
            solid = not is_curve and {obj.display_type, owner.display_type}.isdisjoint(_SEE_THROUGH)
            matrix = as_float64(instance.matrix_world)
            found.append(
                MeshInstance(shape, matrix, owner, instance.is_instance, solid, owner.show_in_front)
            )
    return found


def with_cages(mesh_instances: list[MeshInstance]) -> Iterator[MeshInstance]:
    """Adds the cage of a subdivided mesh, and the one that Edit Mode draws around modifiers."""
    for each in mesh_instances:
        obj = each.owner
        edited = obj.mode == "EDIT"
        modifiers = [
            m for m in obj.modifiers if m.show_viewport and (m.show_in_editmode or not edited)
        ]
        smoothed = any(m.type in ("SUBSURF", "MULTIRES") and m.levels for m in modifiers)
        drawn = edited and modifiers and not any(m.show_on_cage for m in modifiers)
        cages: tuple[MeshInstance, ...] = ()
        if obj.type == "MESH" and not each.is_instance and (smoothed or drawn):
            shape, mirrors = base_mesh_arrays(obj), _mirrors(modifiers) if smoothed else [np.eye(4)]
            matrices = [each.matrix @ mirror for mirror in mirrors if len(shape.points)]
            cages = tuple(MeshInstance(shape, matrix, obj, solid=False) for matrix in matrices)
        yield from (each._replace(cages=cages if smoothed else ()), *cages)


def base_mesh_arrays(obj: Object) -> MeshArrays:
    """A mesh without its modifiers, in either mode."""
    mesh = meshes.mesh_of(obj)
    if not mesh.is_editmode:
        return mesh_arrays(mesh, edited=False)
    with meshes.scratch_mesh(meshes.edit_bmesh(mesh)) as scratch:
        return mesh_arrays(scratch, edited=True)


def mesh_arrays(mesh: Mesh, edited: bool) -> MeshArrays:
    corners = meshes.read_array(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32)
    faces = meshes.read_array(mesh.loop_triangle_polygons, "value", dtype=np.int32)
    shape = MeshArrays(
        meshes.positions(mesh),
        meshes.edge_vertices(mesh),
        meshes.corner_vertices(mesh),
        meshes.corner_edges(mesh),
        corners,
        faces,
    )
    if edited:
        shape.selected = meshes.read_flags(mesh, ".select_vert", len(shape.points))
        shape.shown_vertices, shape.shown_edges = _shown(mesh, "vert"), _shown(mesh, "edge")
        if (shown := _shown(mesh, "poly")) is not None:
            kept = np.isin(faces, shown)
            shape.triangle_corners, shape.triangle_faces = corners[kept], faces[kept]
    return shape


def _reaches(instance: Any, ball: BoundingSphere) -> bool:
    box, matrix = instance.object.bound_box, instance.matrix_world
    low, high = Vector(box[0]), Vector(box[6])
    radius = (high - low).length / 2 * max(map(abs, matrix.to_scale()))
    return bool((matrix @ ((low + high) / 2) - ball[0]).length <= radius + ball[1])


def _mirrors(modifiers: list[Any]) -> list[Floats]:
    """The matrices that put a mesh where it is, and where its Mirror modifiers repeat it."""
    plain = [
        each.use_axis for each in modifiers if each.type == "MIRROR" and not each.mirror_object
    ]
    signs = [(1, -1) if any(used[k] for used in plain) else (1,) for k in range(3)]
    return [np.diag([*each, 1.0]) for each in itertools.product(*signs)]


def _evaluated_shape(obj: Any, edited: bool) -> MeshArrays:
    if obj.type == "MESH" and not obj.data.is_editmode and obj.original.mode != "EDIT":
        return mesh_arrays(obj.data, edited=False)
    try:  # In Edit Mode, the evaluated mesh only wraps the BMesh.
        return mesh_arrays(obj.to_mesh(), edited=edited)
    finally:
        obj.to_mesh_clear()


def _shown(mesh: Mesh, domain: str) -> Ints | None:
    hidden = meshes.read_flags(mesh, f".hide_{domain}")
    return np.flatnonzero(~hidden) if len(hidden) else None
