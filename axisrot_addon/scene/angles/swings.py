"""How far objects, or part of a mesh, can turn before they touch something.

This gathers the triangles from the scene. The search itself is in `geometry.contact`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ...core import Axis, AxisRotateError, Rotation
from ...core.checks import NothingToDoError, finite_number
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ...geometry.arrays import Mask, distances_to_axis, is_on_axis
from ...geometry.contact import first_contact
from ...geometry.mesh_arrays import MeshArrays, MeshInstance, TriangleSoup, as_primitives
from ..access import visible
from ..access.mesh import meshes
from ..access.placement import world_matrix
from ..access.relations import is_in_hierarchy, whole_objects
from ..access.units import length_text
from ..access.visible import VisibleScene


class Swing(NamedTuple):
    """A rotation up to the first contact, and the object that stops it."""

    turn: Rotation
    obstacle: Object
    warnings: list[str]


class _Collider(NamedTuple):
    """An object's world-space triangles. A loose edge or vertex is a degenerate triangle."""

    owner: Object
    soup: TriangleSoup


def find_swing(
    objects: Sequence[Object],
    limit: Rotation,
    gap: float,
    free_hinge: bool,
    visible_scene: VisibleScene,
    progress: Callable[[float], None] = lambda share: None,
) -> Swing:
    """Find the rotation up to the first contact. Nothing is moved.

    Args:
        objects: What swings, with its children. Of meshes in Edit Mode, the selection swings.
        limit: The axis, and the farthest angle to try. Its sign gives the direction.
        gap: The world-space distance to stop short of the obstacle.
        free_hinge: Whether to let contact close to the axis pass.
        visible_scene: What can be hit.
        progress: Called with the share of the search that is done, from 0 to 1.

    Raises:
        IdleError: Nothing is hit within the limit, or there is no room to turn at all.
        AxisRotateError: An argument is out of range, or the selection has no geometry.
    """
    check_rotation(limit)
    meshes.check_finite_meshes(objects)
    depsgraph = visible_scene.depsgraph()
    if finite_number(gap, "gap") < 0:
        distance = length_text(cast(Scene, depsgraph.scene), gap)
        raise AxisRotateError(f"The gap is {distance}. Give a distance of zero or more")
    if limit.angle == 0:
        raise AxisRotateError(
            "The limit is 0°. Give the farthest angle, with the sign of the way to go"
        )

    moving, fixed = _gather_colliders(objects, limit.axis, depsgraph, visible_scene.is_visible)
    if not moving:
        raise AxisRotateError(
            "The selection has no geometry that could touch anything. Select a mesh"
        )

    contact = None
    if fixed:
        contact = first_contact(_join(moving), _join(fixed), limit, gap, progress, free_hinge)
    if contact is None:
        raise NothingToDoError(
            f"Nothing is hit within {degrees(limit.angle)}, so nothing moved. "
            "Raise the limit, or change its sign to go the other way"
        )
    obstacle = _owner_of_triangle(fixed, contact.obstacle)
    if contact.angle == 0:
        raise NothingToDoError(
            f'The selection is up against "{obstacle.name}" already, so nothing moved. '
            f"Change the limit's sign to go the other way{', or narrow the gap' if gap else ''}"
        )

    warnings = []
    if contact.overlapped is not None:
        name = _owner_of_triangle(fixed, contact.overlapped).name
        warnings.append(f'The selection cuts into "{name}" from the start. That did not stop it')
    angle = contact.angle if limit.angle > 0 else -contact.angle
    return Swing(Rotation(limit.axis, angle, limit.hand), obstacle, warnings)


def _gather_colliders(
    objects: Sequence[Object],
    axis: Axis,
    depsgraph: Depsgraph,
    is_visible: Callable[[Object], bool],
) -> tuple[list[_Collider], list[_Collider]]:
    """Return the geometry that moves, and the solid geometry that it could hit."""
    edited = [obj for obj in meshes.unique_by_data(objects) if obj.mode == "EDIT"]
    roots = set() if edited else {*objects, *whole_objects(objects)}

    def collides_as_a_whole(obj: Object) -> bool:
        return obj in roots or (is_visible(obj) and obj.mode != "EDIT")

    moving = []
    fixed = []
    for instance in visible.visible_instances(depsgraph, collides_as_a_whole):
        if is_in_hierarchy(instance.owner, roots):
            moving.append(_Collider(instance.owner, instance.soup))
        elif instance.solid:
            fixed.append(_Collider(instance.owner, instance.soup))
    for obj in edited:
        flap, rest = _split_edited_mesh(obj, axis)
        moving.append(_Collider(obj, flap))
        fixed.append(_Collider(obj, rest))
    return _without_empty(moving), _without_empty(fixed)


def _split_edited_mesh(obj: Object, axis: Axis) -> tuple[TriangleSoup, TriangleSoup]:
    """Return what turns rigidly of a mesh in Edit Mode, and what stays.

    A face with both moving and fixed vertices stretches, and is in neither. A vertex on the axis
    goes with either side.
    """
    face_count = len(meshes.edit_bmesh(meshes.mesh_of(obj)).faces)
    shape = visible.base_mesh_arrays(obj)
    points = MeshInstance(shape, world_matrix(obj)).soup.points
    is_selected = shape.selected
    assert is_selected is not None

    radii = distances_to_axis(axis, points)
    off_axis = ~is_on_axis(radii, radii[is_selected].max(initial=0))
    is_moving = is_selected & off_axis
    has_moving = _faces_with_any(shape, face_count, is_moving)
    has_fixed = _faces_with_any(shape, face_count, ~is_selected & off_axis)
    rigid = shape.primitives[has_moving & ~has_fixed]

    # Moving vertices whose faces all stretch can still hit something, as can their selected edges.
    is_left_over = is_moving.copy()
    is_left_over[rigid] = False
    is_left_over_edge = is_selected[shape.edges].all(axis=1) & is_left_over[shape.edges].any(axis=1)
    turning = as_primitives(rigid, shape.edges[is_left_over_edge], np.flatnonzero(is_left_over))

    flap = TriangleSoup(points, turning).subset(np.arange(len(turning)))  # Drops unused points.
    rest = TriangleSoup(points, shape.primitives[~has_moving])
    return flap, rest


def _faces_with_any(shape: MeshArrays, face_count: int, vertex_mask: Mask) -> Mask:
    """Tell for each primitive (triangle, loose edge or loose vertex) if it has a masked vertex.

    A triangle answers for its whole face, which stretches even if that one triangle does not.
    """
    loose_count = len(shape.primitives) - len(shape.triangles)
    loose_ids = np.arange(loose_count) + face_count  # Each is a face of its own.
    face_ids = np.append(shape.triangle_faces, loose_ids)
    has_masked_vertex = vertex_mask[shape.primitives].any(axis=1)
    return np.isin(face_ids, face_ids[has_masked_vertex])


def _without_empty(colliders: Sequence[_Collider]) -> list[_Collider]:
    return [collider for collider in colliders if len(collider.soup.triangles)]


def _join(colliders: Sequence[_Collider]) -> TriangleSoup:
    return TriangleSoup.joined([collider.soup for collider in colliders])


def _owner_of_triangle(colliders: Sequence[_Collider], triangle_index: int) -> Object:
    """Return the object that a triangle of the joined colliders came from."""
    counts = [len(collider.soup.triangles) for collider in colliders]
    starts = np.cumsum([0, *counts])
    index = int(np.searchsorted(starts, triangle_index, side="right")) - 1
    return colliders[index].owner
