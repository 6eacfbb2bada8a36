"""Turning many orientations at once, each in the form in which Blender stores it.

Those forms are (n, 3) Euler angles around X, Y and Z, (n, 4) quaternions as (w, x, y, z), and
(n, 4) axis-angles as (angle, x, y, z). An Euler order such as "XYZ" names first the axis that
turns first. All angles are in radians.

Each `turn_*` function takes one orientation, one unit direction and one angle for each row.
The new values stay near the old, so that animation does not flip, and keep whole turns where
the form can count them.
"""

import math

import numpy as np

from .arrays import Floats, Mask, dot_rows, lengths, normalize
from .tolerances import PARALLEL

# A component of a unit quaternion that is smaller than this is zero, but for rounding.
_QUATERNION_ROUNDING = 1e-12

# The extra cost of changing a locked channel. It outweighs any likely change in the others.
_LOCK_PENALTY = 1e3

# Two sets of Euler angles whose costs differ by less are a tie, which rounding must not decide.
_COST_ROUNDING = 1e-9


def rotation_matrices(directions: Floats, angles: Floats) -> Floats:
    """Return the (n, 3, 3) matrices of turns around unit directions, by Rodrigues' formula.

    Args:
        directions: (n, 3) unit vectors.
        angles: (n,) right-handed angles.
    """
    x, y, z = directions.T
    cosines = np.cos(angles)
    sines = np.sin(angles)
    tx, ty, tz = (1 - cosines) * directions.T
    entries = [
        [tx * x + cosines, tx * y - sines * z, tx * z + sines * y],
        [ty * x + sines * z, ty * y + cosines, ty * z - sines * x],
        [tz * x - sines * y, tz * y + sines * x, tz * z + cosines],
    ]
    return np.moveaxis(np.array(entries), 2, 0)


def quaternion_matrices(quaternions: Floats) -> Floats:
    """Return the (n, 3, 3) matrices of (n, 4) quaternions of any length."""
    vectors = quaternions[:, 1:]
    angles = 2 * np.arctan2(lengths(vectors), quaternions[:, 0])
    return rotation_matrices(normalize(vectors), angles)


def axis_angle_matrices(axis_angles: Floats) -> Floats:
    """Return the (n, 3, 3) matrices of (n, 4) axis-angles. A zero axis means no rotation."""
    axes = normalize(axis_angles[:, 1:])
    has_axis = axes.any(axis=1)
    return rotation_matrices(axes, axis_angles[:, 0] * has_axis)


def euler_matrices(eulers: Floats, order: str) -> Floats:
    """Return the (n, 3, 3) matrices of (n, 3) Euler angles, by Shoemake's formula."""
    i, j, k, parity = _euler_axes(order)
    cos_i, cos_j, cos_k = np.cos(eulers).T[[i, j, k]]
    sin_i, sin_j, sin_k = parity * np.sin(eulers).T[[i, j, k]]

    # The n values of one entry lie together in memory, which makes them faster to write.
    matrices = np.moveaxis(np.empty((3, 3, len(eulers))), 2, 0)
    matrices[:, i, i] = cos_j * cos_k
    matrices[:, i, j] = sin_i * sin_j * cos_k - cos_i * sin_k
    matrices[:, i, k] = cos_i * sin_j * cos_k + sin_i * sin_k
    matrices[:, j, i] = cos_j * sin_k
    matrices[:, j, j] = sin_i * sin_j * sin_k + cos_i * cos_k
    matrices[:, j, k] = cos_i * sin_j * sin_k - sin_i * cos_k
    matrices[:, k, i] = -sin_j
    matrices[:, k, j] = sin_i * cos_j
    matrices[:, k, k] = cos_i * cos_j
    return matrices


def nearest_eulers(matrices: Floats, order: str, old: Floats, locked: Mask) -> Floats:
    """Return, of all the Euler angles that give each matrix, the (n, 3) nearest to the old.

    Args:
        matrices: (n, 3, 3) rotations.
        order: The Euler order.
        old: (n, 3) angles to stay near.
        locked: (n, 3) channels for which staying near matters most.
    """
    i, j, k, parity = _euler_axes(order)
    solution = np.empty_like(old)
    cos_j = np.hypot(matrices[:, i, i], matrices[:, j, i])
    solution[:, j] = np.arctan2(-parity * matrices[:, k, i], cos_j)

    # In gimbal lock the last angle is free, so it stays as it was.
    is_gimbal_lock = cos_j < PARALLEL
    last_angles = np.arctan2(parity * matrices[:, j, i], matrices[:, i, i])
    solution[:, k] = np.where(is_gimbal_lock, old[:, k], last_angles)

    # The first angle makes up the rest. Read it from row j, with the last turn undone.
    cos_k = np.cos(solution[:, [k]])
    sin_k = parity * np.sin(solution[:, [k]])
    row_j = cos_k * matrices[:, j] - sin_k * matrices[:, i]
    solution[:, i] = np.arctan2(-parity * row_j[:, k], row_j[:, j])

    # Apart from whole turns, each rotation has one other set of angles.
    alternative = solution + math.pi
    alternative[:, j] = math.pi - solution[:, j]

    solution = _unwrap(solution, old)
    alternative = _unwrap(alternative, old)
    weights = 1 + _LOCK_PENALTY * locked
    solution_costs = dot_rows(np.abs(solution - old), weights)
    alternative_costs = dot_rows(np.abs(alternative - old), weights)
    is_nearer = solution_costs <= alternative_costs + _COST_ROUNDING
    return np.where(is_nearer[:, None], solution, alternative)


def turn_eulers(
    eulers: Floats, directions: Floats, angles: Floats, order: str, locked: Mask
) -> Floats:
    """Return (n, 3) Euler angles, turned by (n,) angles around (n, 3) unit directions.

    Around one of the three gimbal axes, the whole angle is added to that one channel, unless
    the (n, 3) mask `locked` holds it.
    """
    i, j, k, parity = _euler_axes(order)
    before = euler_matrices(eulers, order)
    after = np.einsum("nij,njk->nik", rotation_matrices(directions, angles), before)
    result = nearest_eulers(after, order, eulers, locked)

    # The inner gimbal axis turns with the object, the middle one only with the last angle.
    inner_axes = before[:, :, i]
    middle_axes = np.zeros_like(eulers)
    middle_axes[:, i] = -parity * np.sin(eulers[:, k])
    middle_axes[:, j] = np.cos(eulers[:, k])
    outer_axis = np.eye(3)[k]
    for channel, gimbal_axes in ((i, inner_axes), (j, middle_axes), (k, outer_axis)):
        cosines = dot_rows(directions, gimbal_axes)
        rows = np.flatnonzero(~locked[:, channel] & _is_parallel(cosines))
        result[rows] = eulers[rows]
        result[rows, channel] += np.sign(cosines[rows]) * angles[rows]
    return result


def turn_quaternions(quaternions: Floats, directions: Floats, angles: Floats) -> Floats:
    """Return (n, 4) quaternions, turned by (n,) angles around (n, 3) unit directions.

    Each keeps its length. One that is all zero counts as no rotation, as in Blender.
    """
    is_nonzero = quaternions.any(axis=1, keepdims=True)
    quaternions = np.where(is_nonzero, quaternions, (1, 0, 0, 0))

    # Of q and -q, which are the same turn, the one with w >= 0 changes the values least.
    turns = _unit_quaternions(directions, angles)
    turns *= np.where(turns[:, :1] < -_QUATERNION_ROUNDING, -1, 1)
    return _hamilton_products(turns, quaternions)


def turn_axis_angles(axis_angles: Floats, directions: Floats, angles: Floats) -> Floats:
    """Return (n, 4) axis-angles, turned by (n,) angles around (n, 3) unit directions.

    Around a row's own axis, the whole angle is added.
    """
    old_axes = normalize(axis_angles[:, 1:])
    old_angles = np.where(old_axes.any(axis=1), axis_angles[:, 0], 0.0)
    turned = turn_quaternions(_unit_quaternions(old_axes, old_angles), directions, angles)

    # Convert back, with the axis on the side of the old one. No rotation keeps the old axis.
    vectors = turned[:, 1:]
    signs = np.where(dot_rows(vectors, old_axes) < 0, -1, 1)
    half_sines = lengths(vectors)
    new_angles = _unwrap(2 * np.arctan2(signs * half_sines, turned[:, 0]), old_angles)
    has_axis = half_sines[:, None] > _QUATERNION_ROUNDING
    new_axes = np.where(has_axis, normalize(vectors) * signs[:, None], old_axes)
    result = np.column_stack([new_angles, new_axes])

    # What had no rotation takes the turn as it is, whole turns included.
    is_first_turn = (old_angles == 0) & (angles != 0)
    result[is_first_turn] = np.column_stack([angles, directions])[is_first_turn]

    cosines = dot_rows(old_axes, directions)
    is_own_axis = _is_parallel(cosines)
    result[is_own_axis] = axis_angles[is_own_axis]
    result[is_own_axis, 0] += (np.sign(cosines) * angles)[is_own_axis]
    return result


def _unit_quaternions(directions: Floats, angles: Floats) -> Floats:
    """Return the (n, 4) quaternions of (n,) angles around (n, 3) unit directions."""
    return np.column_stack([np.cos(angles / 2), np.sin(angles / 2)[:, None] * directions])


def _hamilton_products(left: Floats, right: Floats) -> Floats:
    """Multiply (n, 4) quaternions row by row. The right one turns first."""
    left_w, left_xyz = left[:, :1], left[:, 1:]
    right_w, right_xyz = right[:, :1], right[:, 1:]
    w = left_w * right_w - dot_rows(left_xyz, right_xyz)[:, None]
    xyz = left_w * right_xyz + right_w * left_xyz + np.cross(left_xyz, right_xyz)
    return np.hstack([w, xyz])


def _is_parallel(cosines: Floats) -> Mask:
    """Tell from their cosines which pairs of directions are the same or opposite."""
    # For a small angle, 1 - cosine goes with the square of the sine.
    return 1 - np.abs(cosines) < PARALLEL**2


def _unwrap(angles: Floats, old: Floats) -> Floats:
    """Add to each angle the whole turns that bring it nearest to the old one."""
    unwrapped: Floats = angles + math.tau * np.round((old - angles) / math.tau)
    return unwrapped


def _euler_axes(order: str) -> tuple[int, int, int, int]:
    """Return the indices of an order's axes, and 1 if they follow the cycle X, Y, Z or else -1."""
    i, j, k = map("XYZ".index, order)
    parity = 1 if (j - i) % 3 == 1 else -1
    return i, j, k, parity
