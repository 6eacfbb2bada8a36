"""Distances and intersections of triangles at rest.

Triangles are (n, 3, 3) arrays of corners. Two arguments with n rows are paired row by row.
"""

import numpy as np

from ..arrays import Floats, Mask, closest_on_segments, dot_rows, lengths, matvec, normalize

_DOUBLE_ROUNDING = 1e-12  # Keeps a point exactly over a triangle's side from falling off it.


def side_vectors(triangles: Floats) -> Floats:
    """Return the (n, 3, 3) vectors from each corner to the next."""
    return np.roll(triangles, -1, axis=1) - triangles


def normals(triangles: Floats) -> Floats:
    """Return (n, 3) unit normals, and zero for a triangle that is only an edge or a point."""
    a, b, c = triangles.swapaxes(0, 1)
    return normalize(np.cross(b - a, c - a))


def plane_distances(points: Floats, triangles: Floats) -> Floats:
    """Return the (n, k) signed distances of (n, k, 3) points from their row's triangle's plane."""
    return dot_rows(points - triangles[:, :1], normals(triangles)[:, None])


def rotate_z(points: Floats, angles: Floats | float) -> Floats:
    """Turn (..., 3) points counterclockwise around Z, by one angle or by (...) angles."""
    cosines = np.cos(angles)
    sines = np.sin(angles)
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([cosines * x - sines * y, sines * x + cosines * y, z], axis=-1)


def projects_inside(triangles: Floats, points: Floats, tolerance: Floats | float) -> Mask:
    """Tell whether each of (n, 3) points is over its triangle, or within `tolerance` of that."""
    normal = normals(triangles)
    margin = np.reshape(tolerance, (-1, 1))
    inward = normalize(np.cross(normal[:, None], side_vectors(triangles)))
    inside_sides = dot_rows(points[:, None] - triangles, inward) >= -margin

    # Beyond a sharp tip, the sides' margins would reach far. The bounding box cuts them off.
    projected = points - dot_rows(points - triangles[:, 0], normal)[:, None] * normal
    inside_box = triangles.min(axis=1) - margin <= projected
    inside_box &= projected <= triangles.max(axis=1) + margin
    return np.asarray((inside_sides & inside_box).all(axis=1) & normal.any(axis=1))


def distance_to_nearest(point: Floats, triangles: Floats) -> float:
    """Return the distance from one point to the nearest triangle, or infinity without any."""
    on_sides = closest_on_segments(triangles, np.roll(triangles, -1, axis=1), point)
    to_sides = lengths(point - on_sides)
    repeated = np.broadcast_to(point, (len(triangles), 3))
    is_over = projects_inside(triangles, repeated, _DOUBLE_ROUNDING)
    to_faces = np.abs(dot_rows(point - triangles[:, 0], normals(triangles)))[is_over]
    return float(min(to_sides.min(initial=np.inf), to_faces.min(initial=np.inf)))


def intersect(first: Floats, second: Floats, tolerance: Floats, min_radius: float = 0) -> Mask:
    """Tell whether each pair cuts through each other rather than touching (Möller's interval test).

    Args:
        tolerance: (n,) distances. A cut must be deeper and longer than this.
        min_radius: A cut must reach farther than this from the axis.
    """
    direction = normalize(np.cross(normals(first), normals(second)))  # Of the planes' common line.
    first_low, first_high = _cut_interval(first, second, direction, tolerance)
    second_low, second_high = _cut_interval(second, first, direction, tolerance)
    low = np.maximum(first_low, second_low)
    high = np.minimum(first_high, second_high)
    cuts = high > low + tolerance
    if min_radius and cuts.any():
        # Each end of a cut lies in three planes: the triangles', and one across their line.
        planes = np.stack([normals(first[cuts]), normals(second[cuts]), direction[cuts]], axis=1)
        first_offset = dot_rows(planes[:, 0], first[cuts, 0])
        second_offset = dot_rows(planes[:, 1], second[cuts, 0])
        offsets = [np.c_[first_offset, second_offset, end[cuts]] for end in (low, high)]
        ends = matvec(np.linalg.pinv(planes), offsets)
        cuts[cuts] = lengths(ends[..., :2]).max(axis=0) > min_radius
    return cuts


def _cut_interval(
    triangles: Floats, cutters: Floats, direction: Floats, tolerance: Floats
) -> tuple[Floats, Floats]:
    """Return from where to where, along (n, 3) directions, each cutter's plane cuts a triangle.

    Where it does not, the interval is empty: from infinity to minus infinity.
    """
    start_distances = plane_distances(triangles, cutters)  # (n, 3), one for each side
    end_distances = np.roll(start_distances, -1, axis=1)
    straddles = start_distances.min(axis=1) < -tolerance
    straddles &= start_distances.max(axis=1) > tolerance
    is_cut = ((start_distances > 0) != (end_distances > 0)) & straddles[:, None]

    fractions = np.zeros_like(start_distances)
    np.divide(start_distances, start_distances - end_distances, out=fractions, where=is_cut)
    along = dot_rows(triangles, direction[:, None])
    crossings = along + fractions * (np.roll(along, -1, axis=1) - along)
    low = np.where(is_cut, crossings, np.inf).min(axis=1)
    high = np.where(is_cut, crossings, -np.inf).max(axis=1)
    return low, high
