"""Clearing an object's parent, while it stays where it is and its keys stay valid.

Without a parent there is no parent inverse, so the channels must take up what the parent did.
Where keys or a hinge's angle hold a channel, its delta transform does so instead.
"""

from typing import Any

import numpy as np
from mathutils import Matrix, Quaternion

from ....geometry.arrays import Floats, as_float64, is_sheared, is_stretched, transform_points
from ....geometry.tolerances import FLOAT32_TRANSFORM_ERROR
from ...access.animation import is_animated
from ...access.hinges import is_hinge_empty
from ...access.placement import world_matrix
from ..rollback import Rollback

_CHANNELS = (
    "location",
    "rotation_euler",
    "rotation_quaternion",
    "rotation_axis_angle",
    "scale",
    "delta_location",
    "delta_rotation_euler",
    "delta_rotation_quaternion",
    "delta_scale",
)


def clear_parent(obj: Any, rollback: Rollback) -> list[str]:
    """Clear the parent of an object that has one, and return warnings."""
    parent_world = world_matrix(obj.parent)
    placement = parent_world @ as_float64(obj.matrix_parent_inverse)
    rollback.save_properties(obj, "parent", "matrix_parent_inverse", *_CHANNELS)
    obj.parent = None
    obj.matrix_parent_inverse = Matrix.Identity(4)

    linear = placement[:3, :3]
    is_shift = np.abs(linear - np.eye(3)).max() < FLOAT32_TRANSFORM_ERROR
    rounding = FLOAT32_TRANSFORM_ERROR * np.abs(parent_world[:3, 3]).sum()
    if is_shift and np.abs(placement[:3, 3]).max() <= rounding:
        return []  # A hinge at rest leaves the channels exactly as they were.

    has_keys = is_animated(obj)
    lacks_delta = has_keys and obj.rotation_mode == "AXIS_ANGLE"
    if is_stretched(placement) or lacks_delta:
        world = placement @ as_float64(obj.matrix_basis)
        obj.matrix_basis = Matrix(world.tolist())
        if has_keys or is_sheared(world):
            return [f'"{obj.name}" could not keep its place or its motion exactly. Check it']
        return []

    scale = float(np.cbrt(np.linalg.det(linear)))  # It is negative for a mirror.
    _move(obj, placement, use_delta=has_keys)
    _turn(obj, Matrix((linear / scale).tolist()), use_delta=has_keys or is_hinge_empty(obj))
    if abs(scale - 1) > FLOAT32_TRANSFORM_ERROR:
        name = "delta_scale" if has_keys else "scale"
        setattr(obj, name, getattr(obj, name) * scale)
    if has_keys and not is_shift and not is_hinge_empty(obj):
        return [
            f'"{obj.name}" is animated, so its delta transform now holds the pose. '
            "If its location has keys, check which way they move it"
        ]
    return []


def _move(obj: Any, placement: Floats, use_delta: bool) -> None:
    """Take an object's origin to where a (4, 4) matrix puts it."""
    origin = as_float64(obj.location) + as_float64(obj.delta_location)
    shift = transform_points(placement, origin) - origin
    name = "delta_location" if use_delta else "location"
    setattr(obj, name, as_float64(getattr(obj, name)) + shift)


def _turn(obj: Any, rotation: Matrix, use_delta: bool) -> None:
    """Turn an object about its origin by a (3, 3) world-space rotation, in its rotation mode."""
    turn = rotation.to_quaternion()
    if obj.rotation_mode == "AXIS_ANGLE":
        angle, *direction = obj.rotation_axis_angle
        new_direction, new_angle = (turn @ Quaternion(direction, angle)).to_axis_angle()
        obj.rotation_axis_angle = (new_angle, *new_direction[:])
    elif obj.rotation_mode == "QUATERNION":
        has_delta = obj.delta_rotation_quaternion != Quaternion()
        name = "delta_rotation_quaternion" if use_delta or has_delta else "rotation_quaternion"
        setattr(obj, name, turn @ getattr(obj, name))
    else:
        has_delta = any(obj.delta_rotation_euler)  # Blender applies it last, like `rotation`.
        name = "delta_rotation_euler" if use_delta or has_delta else "rotation_euler"
        euler = getattr(obj, name)
        setattr(obj, name, (rotation @ euler.to_matrix()).to_euler(obj.rotation_mode, euler))
