"""The oriented box of a door or a lid, without its handle.

Normals count without their sign here, so that flipped faces change nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, area_vectors, cross_rows, lengths, normalize, orthonormal_basis
from ...sampling import Samples

UP = np.array([0.0, 0.0, 1.0])

_PARALLEL = math.cos(math.radians(1))  # The faces of one plane agree better, even when rounded.
_PRINCIPAL = math.cos(math.radians(3))  # A handle turns the principal axes by about this much.
_ON_WALL = 0.5  # A normal at this cosine to an axis, or less, belongs to a wall around it.

# The normals that are compared with each other, and how many directions are tried of them.
_MAX_NORMALS = 400
_MAX_DIRECTIONS = 4

# What speaks for a direction as an axis of the box, where all faces agreeing on it are worth 1.
_PRINCIPAL_WORTH = 0.3  # A mirror plane is square to a principal axis, whatever the outline.
_OUTLINE_WORTH = 0.5  # The same among the walls: above one pair of a polygon's, below a box's.
_BODY_WORTH = 0.6  # A hinge is square to its body, whether the door is shut or open.
_UP_WORTH = 0.1  # This decides for a round door in a round body.

# Principal axes mean nothing unless their variances differ by this share, as on a disk.
_MIN_ANISOTROPY = 0.1

_MAX_TRIMMED = 0.15  # The share of the surface that a handle may have beyond a face.
_PLANE_SPACING = 1e-4  # Faces nearer than this share of the part's size lie in one plane.


class Slab(NamedTuple):
    """An oriented box. In its own space it is centered, and its diagonal is 1.

    Attributes:
        center: (3,) position.
        axes: (3, 3) unit directions, as rows.
        half: (3,) half its size along them, in its own space.
        size: The length of its diagonal.
    """

    center: Floats
    axes: Floats
    half: Floats
    size: float

    def to_local(self, points: Floats) -> Floats:
        return (points - self.center) @ (self.axes.T / self.size)

    def from_local(self, points: Floats) -> Floats:
        return self.center + self.size * points @ self.axes


def fit_slab(triangles: Floats, samples: Samples, body_normals: Floats) -> Slab:
    """Fit a box to a part of about unit size, leaving out what stands out from its faces.

    Args:
        triangles: (t, 3, 3) corners of the part, which has some area.
        samples: Points on it.
        body_normals: (n, 3) normals of what is around it.
    """
    axes = box_axes(triangles, samples.normals, body_normals)
    normals = area_vectors(triangles)
    high = np.array([_face_height(triangles, normals, samples, axis) for axis in axes])
    low = -np.array([_face_height(triangles, normals, samples, -axis) for axis in axes])
    extents = np.maximum(high - low, _PLANE_SPACING)
    size = float(lengths(extents))
    return Slab((high + low) / 2 @ axes, axes, extents / size / 2, size)


def box_axes(triangles: Floats, normals: Floats, body_normals: Floats) -> Floats:
    """Return the (3, 3) axes, as rows, that a part's faces and its symmetry agree on best.

    Args:
        triangles: (t, 3, 3) corners of the part.
        normals, body_normals: (n, 3) normals, spread evenly over it and over what is around it.
    """
    covariance = _covariance(triangles)
    principal = np.linalg.eigh(covariance)[1].T
    candidates = np.concatenate([_commonest_directions(normals), principal])
    scores = _shares_along(candidates, normals)
    scores += _PRINCIPAL_WORTH * (np.abs(candidates @ principal.T).max(axis=1) > _PRINCIPAL)
    first = candidates[scores.argmax()]
    second = _second_axis(first, covariance, normals, body_normals)
    return np.array([first, second, cross_rows(first, second)])


def _second_axis(
    first: Floats, covariance: Floats, normals: Floats, body_normals: Floats
) -> Floats:
    """Return the (3,) direction, square to the first axis, that lines the box up with the part."""
    plane = orthonormal_basis(first)[:2]

    def flattened(directions: Floats) -> Floats:
        """Project those of (n, 3) directions that lie near the plane into it."""
        return normalize(directions[np.abs(directions @ first) < _ON_WALL] @ plane.T @ plane)

    walls = flattened(normals)
    body_walls = flattened(body_normals)
    variances, in_plane = np.linalg.eigh(plane @ covariance @ plane.T)
    principal = in_plane.T[:1] @ plane
    is_oblong = variances[0] < (1 - _MIN_ANISOTROPY) * variances[1]
    upward = flattened(UP[None])

    common = [_commonest_directions(walls), _commonest_directions(body_walls)]
    candidates = np.concatenate([*common, upward, principal])
    scores = np.zeros(len(candidates))
    for directions in (candidates, cross_rows(candidates, first)):
        scores += _shares_along(directions, walls)
        scores += _BODY_WORTH * _shares_along(directions, body_walls)
        scores += _OUTLINE_WORTH * is_oblong * _shares_along(directions, principal)
        scores += _UP_WORTH * _shares_along(directions, upward)
    return np.asarray(candidates[scores.argmax()])


def _covariance(triangles: Floats) -> Floats:
    """Return the exact (3, 3) covariance of the surface of (t, 3, 3) triangles."""
    areas = lengths(area_vectors(triangles))
    shares = areas / areas.sum()
    sums = triangles[:, 0] + triangles[:, 1] + triangles[:, 2]
    centroid = shares @ sums / 3
    terms = (sums, *triangles.swapaxes(0, 1))
    second_moments = sum((term.T * shares) @ term for term in terms) / 12
    return np.asarray(second_moments - np.outer(centroid, centroid))


def _commonest_directions(normals: Floats) -> Floats:
    """Return the few (k, 3) directions that most of (n, 3) normals share, the commonest first."""
    normals = normals[:: len(normals) // _MAX_NORMALS + 1]
    agrees = np.abs(normals @ normals.T) > _PARALLEL
    counts = agrees.sum(axis=1)
    rows: list[int] = []
    while counts.any() and len(rows) < _MAX_DIRECTIONS:
        # Of a group, take the normal that repeats exactly, and not one from a bevel beside it.
        group = np.flatnonzero(agrees[counts.argmax()])
        deviations = lengths(cross_rows(normals[group, None], normals[group]))
        rows.append(group[deviations.sum(axis=1).argmin()])
        counts[group] = 0
    return normals[rows]


def _shares_along(directions: Floats, normals: Floats) -> Floats:
    """Return the (k,) share of (n, 3) normals that is parallel to each of (k, 3) directions."""
    counts = (np.abs(directions @ normals.T) > _PARALLEL).sum(axis=1)
    return np.asarray(counts / max(len(normals), 1))


def _face_height(triangles: Floats, normals: Floats, samples: Samples, outward: Floats) -> float:
    """Return the height of the box's face: the largest plane with little beyond it, or the tip.

    Args:
        triangles, normals: (t, 3, 3) corners, and (t, 3) normals as long as the areas.
        samples: Points on the triangles.
        outward: (3,) direction in which heights are measured.
    """
    corner_heights = (triangles.reshape(-1, 3) @ outward).reshape(-1, 3)
    heights = corner_heights @ np.full(3, 1 / 3)
    lowest = np.quantile(samples.points @ outward, 1 - _MAX_TRIMMED) - _PLANE_SPACING / 2
    silhouettes = np.abs(normals @ outward)
    is_flat = silhouettes > _PARALLEL * lengths(normals)
    rows = np.flatnonzero(is_flat & (heights >= lowest))
    if len(rows):
        planes = ((heights[rows] - lowest) / _PLANE_SPACING).astype(int)
        rows = rows[planes == np.bincount(planes, silhouettes[rows]).argmax()]
        height = float(np.average(heights[rows], weights=silhouettes[rows]))
        # A ledge below an arch or a row of pickets is no face. A handle is seen from both sides.
        beyond = silhouettes[heights > height + _PLANE_SPACING].sum() / 2
        if silhouettes[rows].sum() > beyond:
            return height
    return float(corner_heights.max())
