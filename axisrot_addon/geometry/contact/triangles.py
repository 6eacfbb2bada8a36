"""Questions about triangles at rest. Arrays have a row for each triangle, or pair of them."""

import numpy as np

from ..arrays import Floats, Mask, dot_rows, lengths, matvec, normalize


def sides(triangles: Floats) -> Floats:
    return np.roll(triangles, -1, axis=1) - triangles


def normals(triangles: Floats) -> Floats:
    """Unit normals, and zero for a triangle that is only an edge or a point."""
    a, b, c = triangles.swapaxes(0, 1)
    return normalize(np.cross(b - a, c - a))


def heights(points: Floats, triangles: Floats) -> Floats:
    """How far several points in each row are above the plane of that row's triangle."""
    return dot_rows(points - triangles[:, :1], normals(triangles)[:, None])


def turned(points: Floats, angles: Floats | float) -> Floats:
    cosines, sines = np.cos(angles), np.sin(angles)
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([cosines * x - sines * y, sines * x + cosines * y, z], axis=-1)


def covers(triangles: Floats, points: Floats, slack: Floats | float) -> Mask:
    """Whether each point is over its triangle, or no more than `slack` beside it."""
    normal = normals(triangles)
    inward = normalize(np.cross(normal[:, None], sides(triangles)))
    # Beyond a sharp tip, the sides' margins would reach far. The box cuts them off.
    margin = np.reshape(slack, (-1, 1))
    foot = points - dot_rows(points - triangles[:, 0], normal)[:, None] * normal
    boxed = (triangles.min(axis=1) - margin <= foot) & (foot <= triangles.max(axis=1) + margin)
    within = dot_rows(points[:, None] - triangles, inward) >= -margin
    return np.asarray((within & boxed).all(axis=1) & normal.any(axis=1))


def distance(point: Floats, triangles: Floats) -> float:
    """From one point to the nearest of many triangles."""
    edges, offsets = sides(triangles), point - triangles
    shares = (dot_rows(offsets, edges) / np.maximum(dot_rows(edges, edges), 1e-300)).clip(0, 1)
    to_edges = lengths(offsets - shares[..., None] * edges)
    over = covers(triangles, np.broadcast_to(point, (len(triangles), 3)), 1e-12)
    to_faces = np.abs(dot_rows(offsets[:, 0], normals(triangles)))[over]
    return float(min(to_edges.min(initial=np.inf), to_faces.min(initial=np.inf)))


def cross_each_other(first: Floats, second: Floats, slack: Floats, beyond: float = 0) -> Mask:
    """Whether each pair cuts through each other, by more than `slack`, rather than touching.

    The cut must reach `beyond` a distance from the axis.
    """
    line = normalize(np.cross(normals(first), normals(second)))
    low, high = _cut(first, second, line, slack)
    other_low, other_high = _cut(second, first, line, slack)
    low, high = np.maximum(low, other_low), np.minimum(high, other_high)
    cuts = high > low + slack
    if beyond and cuts.any():
        a, b = first[cuts], second[cuts]
        planes = np.stack([normals(a), normals(b), line[cuts]], axis=1)
        levels = dot_rows(planes[:, 0], a[:, 0]), dot_rows(planes[:, 1], b[:, 0])
        ends = matvec(np.linalg.pinv(planes), [np.c_[*levels, end[cuts]] for end in (low, high)])
        cuts[cuts] = lengths(ends[..., :2]).max(axis=0) > beyond
    return cuts


def _cut(triangles: Floats, by: Floats, line: Floats, slack: Floats) -> tuple[Floats, Floats]:
    """The stretch of the line that each triangle has in the plane of its partner."""
    here, along = heights(triangles, by), dot_rows(triangles, line[:, None])
    there = np.roll(here, -1, axis=1)
    through = (here.min(axis=1) < -slack) & (here.max(axis=1) > slack)
    cut = ((here > 0) != (there > 0)) & through[:, None]
    shares = np.divide(here, here - there, out=np.zeros_like(here), where=cut)
    places = along + shares * (np.roll(along, -1, axis=1) - along)
    return np.where(cut, places, np.inf).min(axis=1), np.where(cut, places, -np.inf).max(axis=1)
