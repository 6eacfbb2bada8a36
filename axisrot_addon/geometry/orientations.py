"""Turning many orientations at once, each in the form in which it is stored.

Each `turn_*` function takes one orientation, one unit direction and one angle for each row.
The new values stay near the old, so that animation does not flip, and keep whole turns where
the form can count them.
"""

import math

import numpy as np

from .arrays import Floats, Mask, dot_rows, lengths, normalize

_PARALLEL = 1e-6


def rotation_matrices(directions: Floats, angles: Floats) -> Floats:
    """Rodrigues' formula, for many turns."""
    x, y, z = directions.T
    cosines, sines = np.cos(angles), np.sin(angles)
    a, b, c = (1 - cosines) * directions.T
    entries = [
        [a * x + cosines, a * y - sines * z, a * z + sines * y],
        [b * x + sines * z, b * y + cosines, b * z - sines * x],
        [c * x - sines * y, c * y + sines * x, c * z + cosines],
    ]
    return np.moveaxis(np.array(entries), 2, 0)


def quaternion_matrices(quaternions: Floats) -> Floats:
    vectors = quaternions[:, 1:]
    return rotation_matrices(
        normalize(vectors), 2 * np.arctan2(lengths(vectors), quaternions[:, 0])
    )


def axis_angle_matrices(axis_angles: Floats) -> Floats:
    axes = normalize(axis_angles[:, 1:])
    return rotation_matrices(axes, axis_angles[:, 0] * axes.any(axis=1))


def euler_matrices(eulers: Floats, order: str) -> Floats:
    """The matrices of Euler angles, whose order names the axis that turns first."""
    i, j, k, parity = _axes(order)
    ci, cj, ck = np.cos(eulers).T[[i, j, k]]
    si, sj, sk = parity * np.sin(eulers).T[[i, j, k]]
    m = np.moveaxis(np.empty((3, 3, len(eulers))), 2, 0)  # Entry by entry in memory is quicker.
    m[:, i, i], m[:, i, j], m[:, i, k] = cj * ck, si * sj * ck - ci * sk, ci * sj * ck + si * sk
    m[:, j, i], m[:, j, j], m[:, j, k] = cj * sk, si * sj * sk + ci * ck, ci * sj * sk - si * ck
    m[:, k, i], m[:, k, j], m[:, k, k] = -sj, si * cj, ci * cj
    return m


def nearest_eulers(matrices: Floats, order: str, old: Floats, locked: Mask) -> Floats:
    """Of all the Euler angles of each matrix, those nearest the old, above all where locked."""
    i, j, k, parity = _axes(order)
    first = np.empty_like(old)
    cosine = np.hypot(matrices[:, i, i], matrices[:, j, i])
    first[:, j] = np.arctan2(-parity * matrices[:, k, i], cosine)
    # In gimbal lock the last angle is free, so it stays. The first then makes up the rest.
    last = np.arctan2(parity * matrices[:, j, i], matrices[:, i, i])
    first[:, k] = np.where(cosine < _PARALLEL, old[:, k], last)
    row = np.cos(first[:, [k]]) * matrices[:, j] - parity * np.sin(first[:, [k]]) * matrices[:, i]
    first[:, i] = np.arctan2(-parity * row[:, k], row[:, j])

    second = first + math.pi
    second[:, j] = math.pi - first[:, j]
    first, second = _nearest(first, old), _nearest(second, old)
    weights = 1 + 1e3 * locked
    first_wins = (
        dot_rows(np.abs(first - old), weights) <= dot_rows(np.abs(second - old), weights) + 1e-9
    )
    return np.where(first_wins[:, None], first, second)


def turn_eulers(
    eulers: Floats, directions: Floats, angles: Floats, order: str, locked: Mask
) -> Floats:
    """Around one of the three gimbal axes, the whole angle is added to that one channel."""
    i, j, k, parity = _axes(order)
    before = euler_matrices(eulers, order)
    middle = np.zeros_like(eulers)
    middle[:, i], middle[:, j] = -parity * np.sin(eulers[:, k]), np.cos(eulers[:, k])

    after = np.einsum("nij,njk->nik", rotation_matrices(directions, angles), before)
    result = nearest_eulers(after, order, eulers, locked)
    for channel, gimbal in ((i, before[:, :, i]), (j, middle), (k, np.eye(3)[k])):
        cosines = dot_rows(directions, gimbal)
        rows = np.flatnonzero(~locked[:, channel] & (1 - np.abs(cosines) < _PARALLEL**2))
        result[rows] = eulers[rows]
        result[rows, channel] += np.sign(cosines[rows]) * angles[rows]
    return result


def turn_quaternions(quaternions: Floats, directions: Floats, angles: Floats) -> Floats:
    """Each keeps its length. One that is all zero counts as no rotation, as in Blender."""
    quaternions = np.where(quaternions.any(axis=1, keepdims=True), quaternions, (1, 0, 0, 0))
    turn = _quaternions(directions, angles)
    turn *= np.where(turn[:, :1] < -1e-12, -1, 1)
    a, u, b, v = turn[:, :1], turn[:, 1:], quaternions[:, :1], quaternions[:, 1:]
    return np.hstack([a * b - dot_rows(u, v)[:, None], a * v + b * u + np.cross(u, v)])


def turn_axis_angles(axis_angles: Floats, directions: Floats, angles: Floats) -> Floats:
    """Rows are (angle, x, y, z). Around the row's own axis, the whole angle is added."""
    axes = normalize(axis_angles[:, 1:])
    old = np.where(axes.any(axis=1), axis_angles[:, 0], 0.0)
    turned = turn_quaternions(_quaternions(axes, old), directions, angles)
    signs = np.where(dot_rows(turned[:, 1:], axes) < 0, -1, 1)
    sines = lengths(turned[:, 1:])
    new_angles = _nearest(2 * np.arctan2(signs * sines, turned[:, 0]), old)
    new_axes = np.where(sines[:, None] > 1e-12, normalize(turned[:, 1:]) * signs[:, None], axes)
    result = np.column_stack([new_angles, new_axes])

    fresh = (old == 0) & (angles != 0)
    result[fresh] = np.column_stack([angles, directions])[fresh]
    cosines = dot_rows(axes, directions)
    parallel = 1 - np.abs(cosines) < _PARALLEL**2
    result[parallel] = axis_angles[parallel]
    result[parallel, 0] += (np.sign(cosines) * angles)[parallel]
    return result


def _quaternions(directions: Floats, angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles / 2), np.sin(angles / 2)[:, None] * directions])


def _nearest(angles: Floats, old: Floats) -> Floats:
    nearest: Floats = angles + math.tau * np.round((old - angles) / math.tau)
    return nearest


def _axes(order: str) -> tuple[int, int, int, int]:
    """The three axes' indices, and 1 if they run in the cycle X, Y, Z or else -1."""
    i, j, k = map("XYZ".index, order)
    return i, j, k, 1 if (j - i) % 3 == 1 else -1
