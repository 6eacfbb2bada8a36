"""Putting a hinge on another axis, while its rest pose, its keys and its limits stay.

All matrices are (4, 4). `parenting` explains the parent matrix.
"""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene, ViewLayer
from mathutils import Matrix

from ....core import Axis, Rotation
from ....core.rotation import check_axis
from ....geometry.arrays import Floats, as_float64, is_sheared, transform_points
from ...access.animation import fcurves_of
from ...access.hinges import EMPTY_CHANNEL, HingeRef
from ...access.placement import check_float32_range, world_matrix
from ...access.relations import child_of_constraint, is_in_hierarchy, shear_warnings
from ...axes.anchored_axis import as_anchored
from .. import empties, parenting
from ..rigs.editing import move_bone_hinge
from ..rollback import Rollback, all_or_nothing
from . import frames, mounts
from .display import show_arrow
from .limits import prepare_for_limits
from .loops.upkeep import pins_left_behind, solve_loops_of

_TRANSFORM_PATHS = ("location", "rotation", "scale", "delta_")  # How their data paths start.


def move_hinge(hinge: HingeRef, axis: Axis, scene: Scene, view_layer: ViewLayer) -> list[str]:
    """Put a hinge on a world-space axis, and return warnings."""
    check_axis(axis)
    check_float32_range(Rotation(axis, 0))
    view_layer.update()
    hinge.read_axis()  # Raises if the hinge is gone, or has a zero scale.
    with pins_left_behind(hinge, view_layer):
        if hinge.bone:
            warnings = move_bone_hinge(hinge, axis, view_layer)
        else:
            warnings = _move_empty(hinge, axis, scene, view_layer)
    return warnings + solve_loops_of(hinge, scene, view_layer)


def _move_empty(hinge: HingeRef, axis: Axis, scene: Scene, view_layer: ViewLayer) -> list[str]:
    empty = hinge.obj
    children = list(empty.children)
    followers = followers_of(empty)
    empties.check_local([empty, *children, *followers])
    with all_or_nothing() as rollback:
        if hinge.limit_constraint is not None:
            prepare_for_limits(empty, scene, view_layer, rollback)
        elif empty.parent is None and _is_placed_by_animation(empty):
            mounts.insert_mount(empty, scene, view_layer, rollback)
        mounts.cancel_stretch(empty, scene, view_layer, rollback)
        view_layer.update()

        old_rest = frames.rest_matrix(hinge)
        _place(empty, axis, rollback)
        view_layer.update()
        old_to_new = np.linalg.inv(frames.rest_matrix(hinge)) @ old_rest
        for child in children:
            _premultiply(child, "matrix_parent_inverse", old_to_new, rollback)
        for follower in followers:
            _premultiply(child_of_constraint(follower), "inverse_matrix", old_to_new, rollback)
        view_layer.update()
    show_arrow(empty, mounts.own_mount(empty))
    return shear_warnings(children, "Apply the parent's scale first")


def axis_at_rest(hinge: HingeRef, axis: Axis) -> Axis:
    """Return where an axis that was read from a part of a hinge's empty lies in the rest pose.

    Any other axis is returned as it is.
    """
    if hinge.bone or not is_in_hierarchy(as_anchored(axis).owner, {hinge.obj}):
        return axis
    hinge.read_axis()  # Raises if the hinge has a zero scale.
    shut = frames.rest_matrix(hinge) @ np.linalg.inv(hinge.world_matrix())
    return Axis(shut[:3, :3] @ axis.direction, transform_points(shut, as_float64(axis.origin)))


def followers_of(empty: Object) -> list[Object]:
    """Return the objects that a Child Of constraint attaches to an empty."""
    constraints = {obj: child_of_constraint(obj) for obj in bpy.data.objects}
    return [obj for obj, each in constraints.items() if each and each.target == empty]


def _place(empty: Any, axis: Axis, rollback: Rollback) -> None:
    """Put a hinge's empty, and its mount, on an axis. Its children go along."""
    mount = mounts.own_mount(empty)
    parent_matrix = parenting.parent_matrix_of(mount or empty)
    frame = frames.frame_on(axis)
    rollback.save_properties(empty, "rotation_mode", "rotation_euler", "location", "scale")
    rollback.save_properties(empty, "delta_location", "delta_rotation_euler")
    rollback.save_properties(empty, "matrix_parent_inverse")
    angle = empty.rotation_euler[EMPTY_CHANNEL]

    if empty.parent is None:
        euler_order, tilt = frames.aim_z_along(axis)
        empty.rotation_mode = euler_order
        empty.rotation_euler = (*tilt, angle)
        empty.location = axis.origin
        empty.delta_rotation_euler = (0, 0, 0)
        empty.delta_location = (0, 0, 0)
        return

    has_sheared_child = any(is_sheared(world_matrix(child)) for child in empty.children)
    if has_sheared_child and not _is_placed_by_animation(empty):
        frame, empty.scale = frames.match_stretch(frame, parent_matrix)
    if mount is not None:
        rollback.save_properties(mount, "matrix_basis", "matrix_parent_inverse")
        mount_world = parenting.shear_free_frame(parent_matrix, axis.origin)
        parenting.set_world_matrix(mount, parent_matrix, mount_world)
        parent_matrix = mount_world
    rest_world = frame @ np.diag([*empty.scale, 1])
    rest_basis = frames.at_rest(HingeRef(empty), as_float64(empty.matrix_basis), angle)
    parent_inverse = np.linalg.inv(parent_matrix) @ rest_world @ np.linalg.inv(rest_basis)
    empty.matrix_parent_inverse = Matrix(parent_inverse.tolist())


def _is_placed_by_animation(empty: Object) -> bool:
    """Tell whether keys or drivers may hold a transform channel of a hinge other than its angle."""
    animation = empty.animation_data
    if animation is None:
        return False
    return bool(animation.nla_tracks) or any(
        curve.data_path.startswith(_TRANSFORM_PATHS)
        and (curve.data_path, curve.array_index) != ("rotation_euler", EMPTY_CHANNEL)
        for curve in (*fcurves_of(empty), *animation.drivers)
    )


def _premultiply(owner: Any, name: str, matrix: Floats, rollback: Rollback) -> None:
    """Multiply a matrix property by `matrix` from the left."""
    rollback.save_properties(owner, name)
    product = matrix @ as_float64(getattr(owner, name))
    setattr(owner, name, Matrix(product.tolist()))
