"""The narrow phase: the angles at which pairs of triangles come to touch.

Two triangles first touch with a corner on a face, or with an edge on an edge. In both cases the
gap is a sinusoid, a cos(angle) + b sin(angle) + c, which has its zeros in closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, dot_rows, lengths, normalize
from .triangles import normals, projects_inside, rotate_z, side_vectors

_MIN_SINE_SQUARED = 1e-10  # Edges within 1e-5 radians of parallel cross at no definite point.
_SAFE_DIVISOR = 1e-30  # Stands in for zero between parallel edges, which are then dropped.
_AXIS_TOLERANCES = 10  # Edges that meet within so many tolerances of the axis are the hinge itself.


class Touches(NamedTuple):
    """A row for each touch. A pair of triangles may have none, or several."""

    pairs: Ints  # (k,) the row of the pair
    angles: Floats  # (k,) radians
    points: Floats  # (k, 3) where it happens
    start_distances: Floats  # (k,) signed, of a moving corner from the face that it hits, else 0


def find_touches(moving: Floats, fixed: Floats, tolerance: Floats, limit: float) -> Touches:
    """Return every touch up to `limit`, but not those that are there at the start, or on the axis.

    Args:
        moving, fixed: (n, 3, 3) triangles, paired row by row.
        tolerance: (n,) distances within which each pair counts as touching.
        limit: The largest angle, in radians.
    """
    kinds = (
        _corners_on_faces(moving, fixed, tolerance, limit, corners_move=True),
        _corners_on_faces(fixed, moving, tolerance, limit, corners_move=False),
        _edges_on_edges(moving, fixed, tolerance, limit),
    )
    return Touches._make(np.concatenate(columns) for columns in zip(*kinds))


def _corners_on_faces(
    corners: Floats, faces: Floats, tolerance: Floats, limit: float, corners_move: bool
) -> Touches:
    """Return where the corners of (n, 3, 3) triangles land on their partners' faces."""
    sign = 1 if corners_move else -1  # Seen from a moving face, a fixed corner turns backward.
    normal = normals(faces)
    a, b, c = _dot_sinusoid(normal[:, None], corners)
    c = c - dot_rows(normal, faces[:, 0])[:, None]
    (pairs, corner), angles = _closing_angles(a, sign * b, c, tolerance[:, None], limit)

    at_start = corners[pairs, corner]
    in_plane = rotate_z(at_start, sign * angles)
    hit = projects_inside(faces[pairs], in_plane, tolerance[pairs])
    points = in_plane if corners_move else at_start
    start_distances = (a + c)[pairs, corner] if corners_move else np.zeros_like(angles)
    return Touches(pairs[hit], angles[hit], points[hit], start_distances[hit])


def _edges_on_edges(moving: Floats, fixed: Floats, tolerance: Floats, limit: float) -> Touches:
    """Return where the sides of (n, 3, 3) triangles cross their partners' sides."""
    moving_sides = side_vectors(moving)
    fixed_sides = side_vectors(fixed)
    moving_directions = normalize(moving_sides)
    fixed_directions = normalize(fixed_sides)

    # In Plücker coordinates, two lines meet when the products of each one's direction with the
    # other's moment cancel. The coefficients are (n, moving side, fixed side).
    moving_moments = np.cross(moving, moving_directions)
    fixed_moments = np.cross(fixed, fixed_directions)
    a, b, c = np.add(
        _dot_sinusoid(fixed_moments[:, None], moving_directions[:, :, None]),
        _dot_sinusoid(fixed_directions[:, None], moving_moments[:, :, None]),
    )
    indices, angles = _closing_angles(a, b, c, tolerance[:, None, None], limit)
    pairs, moving_side, fixed_side = indices

    # How far along each side the lines meet.
    moving_start = rotate_z(moving[pairs, moving_side], angles)
    moving_direction = rotate_z(moving_directions[pairs, moving_side], angles)
    fixed_direction = fixed_directions[pairs, fixed_side]
    offset = fixed[pairs, fixed_side] - moving_start
    normal = np.cross(moving_direction, fixed_direction)
    sine_squared = np.maximum(dot_rows(normal, normal), _SAFE_DIVISOR)
    along_moving = dot_rows(np.cross(offset, fixed_direction), normal) / sine_squared
    along_fixed = dot_rows(np.cross(offset, moving_direction), normal) / sine_squared
    points = moving_start + along_moving[:, None] * moving_direction

    margin = tolerance[pairs]
    past_moving_end = along_moving - lengths(moving_sides)[pairs, moving_side]
    past_fixed_end = along_fixed - lengths(fixed_sides)[pairs, fixed_side]
    hit = sine_squared > _MIN_SINE_SQUARED
    hit &= np.minimum(along_moving, along_fixed) >= -margin
    hit &= np.maximum(past_moving_end, past_fixed_end) <= margin
    hit &= lengths(points[:, :2]) > _AXIS_TOLERANCES * margin
    return Touches(pairs[hit], angles[hit], points[hit], np.zeros_like(angles[hit]))


def _dot_sinusoid(fixed: Floats, turning: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the a, b and c of the dot products of fixed and turning (..., 3) vectors."""
    x, y, z = np.moveaxis(fixed, -1, 0)
    u, v, w = np.moveaxis(turning, -1, 0)
    return x * u + y * v, y * u - x * v, z * w


def _closing_angles(
    a: Floats, b: Floats, c: Floats, tolerance: Floats, limit: float
) -> tuple[tuple[Ints, ...], Floats]:
    """Solve a cos(angle) + b sin(angle) + c = 0, for gaps that were open before they close.

    Returns:
        A (k,) array of indices for each dimension of `a`, and the (k,) angles, up to `limit`.
    """
    amplitude = np.hypot(a, b)
    solvable = np.nonzero((amplitude > tolerance) & (np.abs(c) <= amplitude))
    tolerance = np.broadcast_to(tolerance, amplitude.shape)[solvable]
    a = a[solvable]
    b = b[solvable]
    c = c[solvable]

    phase = np.arctan2(b, a)
    half_width = np.arccos(-c / amplitude[solvable])
    angles = (phase + np.array([-half_width, half_width])) % math.tau  # (2 roots, solvable)

    gap_at_start = a + c
    gap_halfway = a * np.cos(angles / 2) + b * np.sin(angles / 2) + c
    was_open = np.maximum(np.abs(gap_at_start), np.abs(gap_halfway)) > tolerance
    roots, rows = np.nonzero(was_open & (angles <= limit))
    return tuple(index[rows] for index in solvable), angles[roots, rows]
