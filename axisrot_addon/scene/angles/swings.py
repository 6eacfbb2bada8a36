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
from ...geometry.arrays import distances_to_axis, transform_points
from ...geometry.contact import first_contact
from ...geometry.mesh_arrays import MeshInstance, TriangleSoup
from ..access import visible
from ..access.hinges import HingeRef
from ..access.mesh import meshes
from ..access.relations import is_in_hierarchy, whole_objects
from ..access.units import length_text
from ..access.visible import VisibleScene
from ..axes.followers import check_turns_freely
from .flaps import split_edited_mesh, split_posed_mesh

_TRIAL_ANGLE = 0.5  # In radians: enough to move what hangs on a bone far more than rounding does.
_REACH_MARGIN = 1.01  # An obstacle's bounding sphere is widened by far more than rounding.


class NoContactError(NothingToDoError):
    """Nothing is hit within the limit."""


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
    hinge: HingeRef | None = None,
) -> Swing:
    """Find the rotation up to the first contact. Nothing is moved.

    Args:
        objects: What swings, with its children. Of meshes in Edit Mode, the selection swings.
        limit: The axis, and the farthest angle to try. Its sign gives the direction.
        gap: The world-space distance to stop short of the obstacle.
        free_hinge: Whether to let contact close to the axis pass.
        visible_scene: What can be hit.
        progress: Called with the share of the search that is done, from 0 to 1.
        hinge: If given, all that hangs on it swings instead of `objects`, around its own axis.
            Its limits do not shorten the search.

    Raises:
        NoContactError: Nothing is hit within the limit.
        NothingToDoError: There is no room to turn at all.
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

    is_visible = visible_scene.is_visible
    if hinge is not None and hinge.bone:
        moving, fixed = _gather_bone_colliders(hinge, limit.axis, gap, depsgraph, is_visible)
    else:
        roots = objects if hinge is None else [hinge.obj]
        moving, fixed = _gather_colliders(roots, limit.axis, gap, depsgraph, is_visible)
    if not moving:
        raise AxisRotateError(
            "The selection has no geometry that could touch anything. Select a mesh"
        )

    contact = None
    if fixed:
        contact = first_contact(_join(moving), _join(fixed), limit, gap, progress, free_hinge)
    if contact is None:
        raise NoContactError(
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
    gap: float,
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
    obstacles = []
    for instance in visible.visible_instances(depsgraph, collides_as_a_whole):
        if is_in_hierarchy(instance.owner, roots):
            moving.append(_Collider(instance.owner, instance.soup))
        elif instance.solid:
            obstacles.append(instance)
    for obj in edited:
        flap, rest = split_edited_mesh(obj, axis)
        moving.append(_Collider(obj, flap))
        fixed.append(_Collider(obj, rest))
    moving = _without_empty(moving)
    return moving, _without_empty(_within_reach(obstacles, moving, axis, gap) + fixed)


def _gather_bone_colliders(
    hinge: HingeRef,
    axis: Axis,
    gap: float,
    depsgraph: Depsgraph,
    is_visible: Callable[[Object], bool],
) -> tuple[list[_Collider], list[_Collider]]:
    """Return the posed geometry that a bone hinge moves, and the solid geometry that it could hit.

    A trial turn tells them apart, whatever weights, modifiers and parenting lie in between.
    """
    check_turns_freely(hinge)
    instances = visible.visible_instances(depsgraph, is_visible)
    start = hinge.world_matrix()
    saved = hinge.owner.rotation_euler[hinge.channel]
    angle = hinge.read_angle()
    trials = [hinge.clamped(angle + _TRIAL_ANGLE), hinge.clamped(angle - _TRIAL_ANGLE)]
    try:
        hinge.write_angle(max(trials, key=lambda trial: abs(trial - angle)))
        depsgraph.update()
        motion = hinge.world_matrix() @ np.linalg.inv(start)
        probed = visible.visible_instances(depsgraph, is_visible)
    finally:
        hinge.owner.rotation_euler[hinge.channel] = saved
        depsgraph.update()

    probed_by_owner: dict[Object, list[MeshInstance]] = {}
    for instance in probed:
        probed_by_owner.setdefault(instance.owner, []).append(instance)

    moving = []
    fixed = []
    obstacles = []
    for instance in instances:
        remaining = probed_by_owner.get(instance.owner)
        turned = remaining.pop(0) if remaining else instance
        is_rigid = instance.shape.is_deferred and turned.shape.is_deferred
        if is_rigid and np.array_equal(instance.matrix, turned.matrix):
            if instance.solid:
                obstacles.append(instance)
            continue
        rest = instance.soup
        points = turned.soup.points
        if points.shape != rest.points.shape:
            if is_in_hierarchy(instance.owner, {hinge.obj}):
                raise AxisRotateError(
                    f'A modifier rebuilds "{instance.owner.name}" as the hinge turns, so its flap '
                    "cannot be followed. Disable that modifier in the viewport"
                )
        elif not np.array_equal(points, rest.points):
            carried = transform_points(motion, rest.points)
            flap, rest = split_posed_mesh(instance, axis, points, carried)
            moving.append(_Collider(instance.owner, flap))
        if instance.solid:
            fixed.append(_Collider(instance.owner, rest))
    moving = _without_empty(moving)
    return moving, _without_empty(fixed + _within_reach(obstacles, moving, axis, gap))


def _within_reach(
    obstacles: Sequence[MeshInstance], moving: Sequence[_Collider], axis: Axis, gap: float
) -> list[_Collider]:
    """Read the obstacles whose bounds come within `gap` of the cylinder that a full turn sweeps."""
    if not moving:
        return []
    points = np.concatenate([collider.soup.points for collider in moving])
    heights = points @ axis.direction
    bottom = heights.min()
    top = heights.max()
    swept_radius = distances_to_axis(axis, points).max()

    colliders = []
    for instance in obstacles:
        center, radius = instance.bounding_sphere()
        reach = _REACH_MARGIN * radius + gap
        is_level = bottom - reach <= center @ axis.direction <= top + reach
        if is_level and distances_to_axis(axis, center[None])[0] <= swept_radius + reach:
            colliders.append(_Collider(instance.owner, instance.soup))
    return colliders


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
