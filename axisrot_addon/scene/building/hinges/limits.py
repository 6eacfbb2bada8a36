"""Setting, changing and taking off the limits of a hinge that exists: an empty or a bone."""

import math
from typing import Any

import numpy as np
from bpy.types import Object, Scene, ViewLayer
from mathutils import Euler, Matrix

from ....core.notation import degrees
from ....geometry.arrays import as_float64
from ....geometry.tolerances import ANGLE_ROUNDING
from ...access.animation import fcurves_of
from ...access.hinges import HingeRef, Limits, without_whole_turns
from .. import empties, parenting
from ..rollback import Rollback, all_or_nothing
from . import frames, mounts
from .links.tables import keep_followers_in_place, pass_on_limits
from .loops.closures import read_lock
from .motion import add_limit_constraint, checked_limits, write_limits

_FIRST_LIMITS = (-math.pi / 2, math.pi / 2)  # Either way, since nothing tells how a door opens.


def set_limits(
    hinge: HingeRef, limits: Limits | None, scene: Scene, view_layer: ViewLayer
) -> list[str]:
    """Give a hinge limits in radians, or with None take them off. Return warnings.

    The parts stay where they are, unless that is beyond the new limits.
    """
    empties.check_local([hinge.owner.id_data])
    if limits is not None:
        limits = checked_limits(limits, must_include_rest=reaches_rest(hinge))
    view_layer.update()
    angle = hinge.read_angle()
    if limits is None:
        _take_off(hinge)
    else:
        if not hinge.bone:
            with all_or_nothing() as rollback:
                prepare_for_limits(hinge.obj, scene, view_layer, rollback)
        constraint = hinge.limit_constraint or add_limit_constraint(hinge.owner)
        write_limits(constraint, hinge.channel, limits)
        kept_angle = _angle_to_keep(angle, limits)
        if kept_angle != angle:
            keep_followers_in_place(hinge, angle, kept_angle)
        angle = kept_angle
    hinge.write_angle(angle)
    pass_on_limits(hinge)
    view_layer.update()
    return _lock_warnings(hinge, limits) + ([] if limits is None else key_warnings(hinge, limits))


def reaches_rest(hinge: HingeRef) -> bool:
    """Tell whether a hinge can get to 0°. The leader of a linkage may lock before it does."""
    lock = read_lock(hinge)
    return lock is None or lock.reach[0] <= 0 <= lock.reach[1]


def first_limits(hinge: HingeRef) -> Limits:
    """Return limits to start from, which take in the hinge's pose and, if they can, its keys."""
    lock = read_lock(hinge)
    if lock is not None:
        return lock.reach
    angle = hinge.read_angle()
    angles = [*_FIRST_LIMITS, angle, *_keyed_angles(hinge)]
    if max(angles) - min(angles) >= math.tau - ANGLE_ROUNDING:
        angles = [*_FIRST_LIMITS, math.remainder(angle, math.tau)]
    return min(angles), max(angles)


def prepare_for_limits(
    empty: Object, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> None:
    """See to it that Limit Rotation, in local space, reads a hinge's angle. Nothing moves."""
    if not parenting.has_object_parent(empty):
        mounts.insert_mount(empty, scene, view_layer, rollback)
    x, y, _ = empty.rotation_euler[:]
    if frames.is_too_steep_for_limits((x, y)) or any(empty.delta_rotation_euler[:]):
        _cancel_tilt(empty, rollback)


def _cancel_tilt(empty: Any, rollback: Rollback) -> None:
    """Move a hinge's tilt into its parent inverse.

    The delta rotation cancels it, since the X and Y channels may have keys that hold it.
    """
    rollback.save_properties(empty, "delta_rotation_euler", "matrix_parent_inverse")
    local = as_float64(empty.matrix_parent_inverse) @ as_float64(empty.matrix_basis)
    order = empty.rotation_mode
    tilt = Euler((*empty.rotation_euler[:2], 0), order).to_matrix()
    empty.delta_rotation_euler = tilt.transposed().to_euler(order)
    parent_inverse = local @ np.linalg.inv(as_float64(empty.matrix_basis))
    empty.matrix_parent_inverse = Matrix(parent_inverse.tolist())


def _take_off(hinge: HingeRef) -> None:
    """Remove the constraints that bound the angle, but keep what they do to other channels."""
    while hinge.limit_constraint is not None:
        constraint = hinge.limit_constraint
        setattr(constraint, f"use_limit_{'xyz'[hinge.channel]}", False)
        if not (constraint.use_limit_x or constraint.use_limit_y or constraint.use_limit_z):
            hinge.owner.constraints.remove(constraint)


def _angle_to_keep(angle: float, limits: Limits) -> float:
    """Return the angle to clamp to new limits: without whole turns, if it has any to lose."""
    low, high = limits
    if low <= angle <= high:
        return angle
    same_pose = without_whole_turns(angle, limits)
    return same_pose if low <= same_pose <= high or abs(angle) >= math.tau else angle


def _lock_warnings(hinge: HingeRef, limits: Limits | None) -> list[str]:
    """Warn if these limits let the leader of a linkage turn past where that locks."""
    lock = read_lock(hinge)
    if lock is None:
        return []
    low, high = lock.reach
    if limits and low - ANGLE_ROUNDING <= limits[0] and limits[1] <= high + ANGLE_ROUNDING:
        return []
    return [
        f'The linkage of "{hinge.name}" comes apart below {degrees(low)} and above '
        f"{degrees(high)}. Limit it to those angles"
    ]


def _keyed_angles(hinge: HingeRef) -> list[float]:
    for curve in fcurves_of(hinge.obj):
        if (curve.data_path, curve.array_index) == (hinge.data_path, hinge.channel):
            return [key.co.y for key in curve.keyframe_points]
    return []


def key_warnings(hinge: HingeRef, limits: Limits) -> list[str]:
    """Return a warning if a hinge has keys beyond these limits."""
    low, high = limits
    angles = _keyed_angles(hinge)
    if all(low - ANGLE_ROUNDING <= angle <= high + ANGLE_ROUNDING for angle in angles):
        return []
    remedy = "Change the keys" if read_lock(hinge) else "Widen the limits, or change the keys"
    return [
        f'"{hinge.name}" has keys beyond its limits, so it will stop short of them or jump. '
        + remedy
    ]
