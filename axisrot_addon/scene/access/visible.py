"""The geometry that is seen, with modifiers and instances, as arrays."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from ...geometry.arrays import Ints, doubles
from ...geometry.shape import Placed, Shape
from .mesh import meshes


def visible_shapes(depsgraph: Depsgraph, wanted: Callable[[Object], bool]) -> list[Placed]:
    """Every appearance of a mesh, for the wanted objects and for what they instance."""
    shapes: dict[tuple[int, bool], Shape] = {}
    found = []
    instances: Any = depsgraph.object_instances
    for instance in instances:
        obj = instance.object
        owner = (instance.parent if instance.is_instance else obj).original
        if obj.type != "MESH" or not instance.show_self or not wanted(owner):
            continue
        edited = obj.original.mode == "EDIT" and not instance.is_instance
        key = (obj.data.as_pointer(), edited)
        if key not in shapes:
            shapes[key] = _evaluated_shape(obj, edited)
        if len(shapes[key].points):
            matrix, solid = (
                doubles(instance.matrix_world),
                obj.display_type not in ("WIRE", "BOUNDS"),
            )
            found.append(
                Placed(shapes[key], matrix, owner, instance.is_instance, solid, owner.show_in_front)
            )
    return found


def cages(objects: list[Object]) -> Iterator[Placed]:
    """The edges that Edit Mode draws around the result of an object's modifiers."""
    for obj in objects:
        modifiers = [each for each in obj.modifiers if each.show_viewport and each.show_in_editmode]
        if modifiers and not any(each.show_on_cage for each in modifiers):
            with meshes.scratch_mesh(meshes.edit_bmesh(meshes.mesh_of(obj))) as mesh:
                shape = shape_of(mesh, honor_hidden=True)
            if len(shape.points):
                yield Placed(shape, doubles(obj.matrix_world), obj, solid=False)


def shape_of(mesh: Mesh, honor_hidden: bool) -> Shape:
    corners = meshes.read(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32)
    faces = meshes.read(mesh.loop_triangle_polygons, "value", dtype=np.int32)
    shape = Shape(
        meshes.positions(mesh),
        meshes.edge_vertices(mesh),
        meshes.corner_vertices(mesh),
        meshes.corner_edges(mesh),
        corners,
        faces,
    )
    if honor_hidden:
        shape.shown_vertices, shape.shown_edges = _shown(mesh, "vert"), _shown(mesh, "edge")
        if (shown := _shown(mesh, "poly")) is not None:
            kept = np.isin(faces, shown)
            shape.triangle_corners, shape.triangle_faces = corners[kept], faces[kept]
    return shape


def _evaluated_shape(obj: Any, edited: bool) -> Shape:
    if not obj.data.is_editmode and obj.original.mode != "EDIT":
        return shape_of(obj.data, honor_hidden=False)
    try:  # In Edit Mode, the evaluated mesh only wraps the BMesh.
        return shape_of(obj.to_mesh(), honor_hidden=edited)
    finally:
        obj.to_mesh_clear()


def _shown(mesh: Mesh, domain: str) -> Ints | None:
    hidden: Any = mesh.attributes.get(f".hide_{domain}")
    return np.flatnonzero(~meshes.read(hidden.data, "value", dtype=bool)) if hidden else None
