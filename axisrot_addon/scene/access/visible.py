"""Reading the evaluated geometry of a scene, with modifiers and instances, into arrays."""

import itertools
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Depsgraph, Mesh, Object
from mathutils import Vector

from ...geometry.arrays import Floats, Ints, as_float64
from ...geometry.mesh_arrays import MeshArrays, MeshInstance
from .mesh import meshes
from .mesh.deferred import DeferredReader, local_box

BoundingSphere = tuple[Vector, float]  # a center and a radius, in world space

# The values of `Object.display_type` that hide nothing behind the object.
_SEE_THROUGH_DISPLAY = ("WIRE", "BOUNDS")


class VisibleScene(NamedTuple):
    """The evaluated scene and a visibility test. Evaluating can be slow, so it is a function."""

    depsgraph: Callable[[], Depsgraph]
    is_visible: Callable[[Object], bool]


def visible_instances(
    depsgraph: Depsgraph,
    wanted: Callable[[Object], bool],
    near: BoundingSphere | None = None,
    reader: DeferredReader | None = None,
) -> list[MeshInstance]:
    """Return every mesh and wire curve that the depsgraph shows, instances included.

    Most meshes are deferred: `shape.box` and `bounding_sphere` cost nothing, and anything else
    reads the mesh. Objects may be moved and posed in between, but their meshes not edited.

    Args:
        depsgraph: The evaluated scene.
        wanted: Whether to include an original object, and all that it instances.
        near: If given, leave out whatever lies wholly outside this sphere, by its bounds.
        reader: If given, it also defers the meshes with modifiers or shape keys. Otherwise those
            are read at once, since another pose may give them another shape.
    """
    defers_deformable = reader is not None
    reader = reader or DeferredReader(depsgraph)
    shapes: dict[Hashable, MeshArrays] = {}  # Instances of one mesh share its arrays.
    mesh_instances = []
    instances: Any = depsgraph.object_instances
    for instance in instances:
        obj = instance.object
        if obj.type not in ("MESH", "CURVE"):
            continue
        owner = (instance.parent if instance.is_instance else obj).original
        if not instance.show_self or not wanted(owner):
            continue
        if near and not _bounds_overlap(instance, near):
            continue

        shape = None
        if _can_be_deferred(instance, depsgraph, defers_deformable):
            shape = _deferred_arrays(obj, reader, shapes)
        is_curve = obj.type == "CURVE"
        if shape is None:
            edited = obj.original.mode == "EDIT" and not instance.is_instance
            key = (obj.data.as_pointer(), edited)
            if key not in shapes:
                shapes[key] = _evaluated_arrays(obj, edited)
            shape = shapes[key]
            # A curve with faces comes once more, as a mesh that it instances.
            if not len(shape.points) or (is_curve and len(shape.triangle_faces)):
                continue

        display_types = {obj.display_type, owner.display_type}
        solid = not is_curve and display_types.isdisjoint(_SEE_THROUGH_DISPLAY)
        matrix = as_float64(instance.matrix_world)
        mesh_instances.append(
            MeshInstance(shape, matrix, owner, instance.is_instance, solid, owner.show_in_front)
        )
    return mesh_instances


def with_cages(
    mesh_instances: list[MeshInstance], reader: DeferredReader | None = None
) -> Iterator[MeshInstance]:
    """Yield each instance, followed by its cages: its mesh as it is before the modifiers.

    A mesh has a cage if it is subdivided, or if Edit Mode draws one around its modifiers.
    A subdivided mesh has one more for each mirrored copy, and also lists them in its `cages`.
    With a `reader`, cages outside Edit Mode are deferred.
    """
    for instance in mesh_instances:
        obj = instance.owner
        edited = obj.mode == "EDIT"
        modifiers = [
            modifier
            for modifier in obj.modifiers
            if modifier.show_viewport and (modifier.show_in_editmode or not edited)
        ]
        is_subdivided = any(
            modifier.type in ("SUBSURF", "MULTIRES") and modifier.levels for modifier in modifiers
        )
        draws_cage = (
            edited and modifiers and not any(modifier.show_on_cage for modifier in modifiers)
        )
        cages: tuple[MeshInstance, ...] = ()
        if obj.type == "MESH" and not instance.is_instance and (is_subdivided or draws_cage):
            shape = _cage_arrays(obj, reader)
            mirrors = _mirror_matrices(modifiers) if is_subdivided else [np.eye(4)]
            if shape is not None:
                matrices = [instance.matrix @ mirror for mirror in mirrors]
                cages = tuple(MeshInstance(shape, matrix, obj, solid=False) for matrix in matrices)
        yield instance._replace(cages=cages if is_subdivided else ())
        yield from cages


def base_mesh_arrays(obj: Object) -> MeshArrays:
    """Read a mesh object without its modifiers, in Object Mode or Edit Mode."""
    mesh = meshes.mesh_of(obj)
    if not mesh.is_editmode:
        return mesh_arrays(mesh, edited=False)
    with meshes.scratch_mesh(meshes.edit_bmesh(mesh)) as scratch:
        return mesh_arrays(scratch, edited=True)


def mesh_arrays(mesh: Mesh, edited: bool) -> MeshArrays:
    """Read a mesh, in local space. If `edited`, also read what is selected and hidden."""
    # `foreach_get` is fast only with the property's own type, which is unsigned here.
    corners = meshes.read_array(mesh.loop_triangles, "loops", 3, np.uintc).view(np.intc)
    faces = meshes.read_array(mesh.loop_triangle_polygons, "value", dtype=np.intc)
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
        shape.shown_vertices = _unhidden_indices(mesh, "vert")
        shape.shown_edges = _unhidden_indices(mesh, "edge")
        shown_faces = _unhidden_indices(mesh, "poly")
        if shown_faces is not None:
            is_shown = np.isin(faces, shown_faces)
            shape.triangle_corners = corners[is_shown]
            shape.triangle_faces = faces[is_shown]
    return shape if np.isfinite(shape.points).all() else _without_broken_vertices(shape)


def _can_be_deferred(instance: Any, depsgraph: Depsgraph, even_deformable: bool) -> bool:
    """Whether a depsgraph instance shows an object's own mesh, which can be found again later.

    A mesh in Edit Mode never is, since a preview moves its vertices.
    """
    obj = instance.object
    original = obj.original
    if obj.type != "MESH" or original.type != "MESH":
        return False
    mesh = original.data
    # Testing `vertices` for truth would make Blender copy the positions, which it otherwise shares.
    if mesh.is_editmode or len(mesh.vertices) == 0:
        return False
    if not even_deformable and _is_deformable(original):
        return False
    # What Geometry Nodes instance need not be any object's mesh.
    return not instance.is_instance or original.evaluated_get(depsgraph).data == obj.data


def _is_deformable(obj: Any) -> bool:
    """Whether an original mesh object may be drawn in another shape than that of its mesh."""
    is_deformed_by_parent = obj.parent_type in ("ARMATURE", "LATTICE")
    return bool(obj.modifiers or obj.data.shape_keys or is_deformed_by_parent)


def _deferred_arrays(
    obj: Any, reader: DeferredReader, shapes: dict[Hashable, MeshArrays]
) -> MeshArrays | None:
    """Return an evaluated mesh object's deferred mesh, or None if its bounds are of no use.

    `shapes` holds those that were made before. The evaluated mesh is not even asked for, since
    that makes Blender subdivide it, where it had left that to the graphics card.
    """
    original = obj.original
    key = original if _is_deformable(original) else original.data
    if key not in shapes:
        box = local_box(obj)
        if not 0 < (box[1] - box[0]).sum() < np.inf:  # It may be empty, or have broken vertices.
            return None
        shapes[key] = reader.defer(original, box, lambda later: _evaluated_arrays(later, False))
    return shapes[key]


def _cage_arrays(obj: Object, reader: DeferredReader | None) -> MeshArrays | None:
    """Return a mesh object without its modifiers, deferred if it can be, or None if it is empty."""
    mesh = meshes.mesh_of(obj)
    if reader and not mesh.is_editmode and len(mesh.vertices):
        coordinates = np.ascontiguousarray(meshes.positions(mesh).T)  # Rows are quicker to search.
        box = as_float64([coordinates.min(axis=1), coordinates.max(axis=1)])
        if np.isfinite(box).all():
            return reader.defer(obj, box, lambda later: base_mesh_arrays(later.original))
    shape = base_mesh_arrays(obj)
    return shape if len(shape.points) else None


def _without_broken_vertices(shape: MeshArrays) -> MeshArrays:
    """Hide the vertices that are not numbers, as the viewport shows nothing of their faces either.

    They would spoil every bounding box, and with it the search among all other objects.
    """
    is_finite = np.asarray(np.isfinite(shape.points).all(axis=1))
    shape.points[~is_finite] = shape.points[is_finite.argmax()] if is_finite.any() else 0
    return shape.restricted_to(is_finite)


def _bounds_overlap(instance: Any, sphere: BoundingSphere) -> bool:
    """Whether the sphere around a depsgraph instance's bounding box overlaps `sphere`."""
    box = instance.object.bound_box
    matrix = instance.matrix_world
    low = Vector(box[0])
    high = Vector(box[6])
    center = matrix @ ((low + high) / 2)
    radius = (high - low).length / 2 * max(map(abs, matrix.to_scale()))
    other_center, other_radius = sphere
    return bool((center - other_center).length <= radius + other_radius)


def _mirror_matrices(modifiers: list[Any]) -> list[Floats]:
    """Return the identity, and a local (4, 4) reflection for each copy by Mirror modifiers.

    Modifiers that mirror across another object are left out.
    """
    axis_flags = [
        modifier.use_axis
        for modifier in modifiers
        if modifier.type == "MIRROR" and not modifier.mirror_object
    ]
    signs_per_axis = []
    for axis in range(3):
        is_mirrored = any(flags[axis] for flags in axis_flags)
        signs_per_axis.append((1, -1) if is_mirrored else (1,))
    return [np.diag([*signs, 1.0]) for signs in itertools.product(*signs_per_axis)]


def _evaluated_arrays(obj: Any, edited: bool) -> MeshArrays:
    """Read an evaluated mesh or curve object."""
    if obj.type == "MESH" and not obj.data.is_editmode and obj.original.mode != "EDIT":
        return mesh_arrays(obj.data, edited=False)
    try:  # In Edit Mode, the evaluated mesh only wraps the BMesh.
        mesh = obj.to_mesh()  # A curve with nothing to draw gives None.
        return MeshArrays.empty() if mesh is None else mesh_arrays(mesh, edited=edited)
    finally:
        obj.to_mesh_clear()


def _unhidden_indices(mesh: Mesh, domain: str) -> Ints | None:
    """Return the unhidden indices in the domain "vert", "edge" or "poly". None means all."""
    hidden = meshes.read_flags(mesh, f".hide_{domain}")
    return np.flatnonzero(~hidden) if len(hidden) else None
