"""The angles at which pairs of triangles come to touch.

Two triangles first touch with a corner on a face, or with an edge on an edge. For each, the
gap is a cos(angle) + b sin(angle) + c, which has its zeros in closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, dot_rows, lengths, normalize
from .triangles import covers, normals, sides, turned


class Touches(NamedTuple):
    pairs: Ints
    angles: Floats
    points: Floats  # where each happens
    corners: Floats  # for a moving corner on a face, its height above it at the start, else 0


def touches(moving: Floats, fixed: Floats, slack: Floats, limit: float) -> Touches:
    """Every touch up to `limit`, but not those that are there at the start, or on the axis."""
    found = (
        _corners_on_faces(moving, fixed, slack, limit, moving_corners=True),
        _corners_on_faces(fixed, moving, slack, limit, moving_corners=False),
        _edges_on_edges(moving, fixed, slack, limit),
    )
    return Touches._make(np.concatenate(parts) for parts in zip(*found))


def _corners_on_faces(
    corners: Floats, faces: Floats, slack: Floats, limit: float, moving_corners: bool
) -> Touches:
    normal, way = normals(faces), 1 if moving_corners else -1
    a, b, c = _wave(normal[:, None], corners)
    c = c - dot_rows(normal, faces[:, 0])[:, None]
    (pairs, which), angles = _zeros(a, way * b, c, slack[:, None], limit)
    start = corners[pairs, which]
    arrived = turned(start, way * angles)
    hit = covers(faces[pairs], arrived, slack[pairs])
    points, heights = (arrived, (a + c)[pairs, which]) if moving_corners else (start, 0 * angles)
    return Touches(pairs[hit], angles[hit], points[hit], heights[hit])


def _edges_on_edges(moving: Floats, fixed: Floats, slack: Floats, limit: float) -> Touches:
    own, other = sides(moving), sides(fixed)
    d, e = normalize(own), normalize(other)
    # Two lines meet when each one's direction and the other's moment cancel.
    a, b, c = np.add(
        _wave(np.cross(fixed, e)[:, None], d[:, :, None]),
        _wave(e[:, None], np.cross(moving, d)[:, :, None]),
    )
    (pairs, i, j), angles = _zeros(a, b, c, slack[:, None, None], limit)
    start, d = turned(moving[pairs, i], angles), turned(d[pairs, i], angles)
    apart, e, margin = fixed[pairs, j] - start, e[pairs, j], slack[pairs]
    normal = np.cross(d, e)
    square = np.maximum(dot_rows(normal, normal), 1e-30)
    s, t = (
        dot_rows(np.cross(apart, e), normal) / square,
        dot_rows(np.cross(apart, d), normal) / square,
    )
    points = start + s[:, None] * d
    hit = (
        (square > 1e-10)
        & (np.minimum(s, t) >= -margin)
        & (np.maximum(s - lengths(own)[pairs, i], t - lengths(other)[pairs, j]) <= margin)
        & (lengths(points[:, :2]) > 10 * margin)
    )
    return Touches(pairs[hit], angles[hit], points[hit], 0 * angles[hit])


def _wave(fixed: Floats, turning: Floats) -> tuple[Floats, Floats, Floats]:
    """The a, b and c of the dot product of a fixed and a turning vector."""
    (x, y, z), (u, v, w) = np.moveaxis(fixed, -1, 0), np.moveaxis(turning, -1, 0)
    return x * u + y * v, y * u - x * v, z * w


def _zeros(
    a: Floats, b: Floats, c: Floats, slack: Floats, limit: float
) -> tuple[tuple[Ints, ...], Floats]:
    """The indices and angles, up to `limit`, at which a gap that was open closes."""
    swing = np.hypot(a, b)
    where = np.nonzero((swing > slack) & (np.abs(c) <= swing))
    a, b, c, slack = a[where], b[where], c[where], np.broadcast_to(slack, swing.shape)[where]
    spread = np.arccos(-c / swing[where])
    angles = (np.arctan2(b, a) + np.array([-spread, spread])) % math.tau
    halfway = a * np.cos(angles / 2) + b * np.sin(angles / 2) + c
    was_open = np.maximum(np.abs(a + c), np.abs(halfway)) > slack
    root, rows = np.nonzero(was_open & (angles <= limit))
    return tuple(index[rows] for index in where), angles[root, rows]
