"""Finding an object's new local space."""

import math

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ....core import Axis
from ....geometry.arrays import Floats, affine, as_float64, lengths, normalize, transform_points
from ...access.placement import invertible_world_matrix

OriginChanges = dict[Object, Floats]  # Each object's `new_to_old`.

# As a share of an object's extent along the axis: an origin at its very end may be rounded off it.
_EXTENT_MARGIN = 1e-5

# Entries of a rotation matrix that differ by less are the same, but for single precision.
_ROUNDING = 1e-5

# An axis that must turn by more than 150° is being reversed. There the shortest arc depends more on
# which way the axis happens to lean than on the object.
_REVERSAL_COSINE = math.cos(math.radians(150))


def origin_change(obj: Object, axis: Axis, column: int, nearest_sense: bool) -> Floats:
    """Return the `new_to_old` that lays an object's local X, Y or Z (`column`) on the axis.

    The local axes turn in the space of the object's parent.
    """
    world = invertible_world_matrix(obj)
    world_to_local = np.linalg.inv(world)
    basis = as_float64(obj.matrix_basis)
    direction = normalize((basis @ world_to_local)[:3, :3] @ axis.direction)

    old_scale = lengths(basis[:3, :3].T)
    old_axes = normalize(basis[:3, :3].T).T
    if nearest_sense and old_axes[:, column] @ direction < -_ROUNDING:
        direction = -direction
    new_axes = _aimed_axes(old_axes, column, direction)

    # Each new axis takes the scale of the old axis nearest to it, unless two would take the same.
    nearest_old_axis = np.abs(new_axes.T @ old_axes).argmax(axis=1)
    is_permutation = len(set(nearest_old_axis)) == 3
    new_scale = old_scale[nearest_old_axis] if is_permutation else old_scale

    linear = np.linalg.inv(basis[:3, :3]) @ (new_axes * new_scale)
    return affine(linear, transform_points(world_to_local, _new_origin(axis, obj, world)))


def is_rigid(new_to_old: Floats) -> bool:
    """Tell whether a change keeps all lengths in local space."""
    linear = new_to_old[:3, :3]
    return bool(np.abs(linear.T @ linear - np.eye(3)).max() < _ROUNDING)


def turns_axes(new_to_old: Floats) -> bool:
    return bool(np.abs(new_to_old[:3, :3] - np.eye(3)).max() > _ROUNDING)


def keeps_xy_plane(new_to_old: Floats) -> bool:
    return bool(np.abs(new_to_old[2, [0, 1, 3]]).max() < _ROUNDING)


def changes_anything(new_to_old: Floats) -> bool:
    return bool(np.abs(new_to_old - np.eye(4)).max() > _ROUNDING)


def _aimed_axes(axes: Floats, column: int, direction: Floats) -> Floats:
    """Turn (3, 3) unit axes, one in each column, by the shortest arc until one has a direction.

    To reverse an axis, they first make a half turn around one of the other two.
    """
    if axes[:, column] @ direction < _REVERSAL_COSINE:
        others = [index for index in range(3) if index != column]
        first_lean, second_lean = np.abs(direction @ axes[:, others])
        pivot = others[1] if first_lean > second_lean + _ROUNDING else others[0]
        axes = axes * np.where(np.arange(3) == pivot, 1, -1)
    arc = Vector(axes[:, column].tolist()).rotation_difference(Vector(direction.tolist()))
    aimed: Floats = as_float64(arc.to_matrix()) @ axes
    aimed[:, column] = direction  # The arc has only single precision.
    return aimed


def _new_origin(axis: Axis, obj: Object, world: Floats) -> Floats:
    """Return the (3,) world-space point of the axis that is nearest to the old origin.

    If that lies beyond either end of the object, return the point beside the object's middle.
    """
    box_corners = transform_points(world, as_float64(obj.bound_box))
    corner_heights = (box_corners - axis.origin) @ axis.direction
    height = (world[:3, 3] - axis.origin) @ axis.direction
    margin = _EXTENT_MARGIN * np.ptp(corner_heights)
    if not corner_heights.min() - margin <= height <= corner_heights.max() + margin:
        height = corner_heights.mean()
    return as_float64(axis.origin + height * as_float64(axis.direction))
