"""The box of a door or a lid, without its handle."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, cross_rows, lengths, normalize, orthonormal_basis
from ...sampling import Samples

_SQUARE = 1e-2  # a cosine that counts as a right angle
_MOST_TRIM = 0.12  # the share of the surface that handles and the like may have


class Slab(NamedTuple):
    center: Floats
    axes: Floats  # a row for each
    half: Floats  # its size along them
    boxiness: float  # the share of the surface that lies along those axes

    def local(self, points: Floats) -> Floats:
        return (points - self.center) @ self.axes.T


def slab_of(triangles: Floats, vectors: Floats, samples: Samples) -> Slab:
    """`vectors` are the triangles' area vectors."""
    axes, areas, middles = _axes(samples.normals), lengths(vectors), triangles[:, 0].copy()

    def face(way: Floats) -> float:
        """The height of the largest plane that has little beyond it."""
        least = np.quantile(samples.points @ way, 1 - _MOST_TRIM) - 1e-5
        heights = middles @ way
        rows = np.flatnonzero((np.abs(vectors @ way) > 0.9999 * areas) & (heights >= least))
        if not len(rows):
            return float((triangles.reshape(-1, 3) @ way).max())
        planes = ((heights[rows] - least) * 1e4).astype(int)
        rows = rows[planes == np.bincount(planes, areas[rows]).argmax()]
        return float(np.average(heights[rows], weights=areas[rows]))

    high, low = (np.array([sign * face(sign * axis) for axis in axes]) for sign in (1, -1))
    boxiness = np.mean(np.abs(samples.normals @ axes.T).max(axis=1) > 0.99)
    return Slab((high + low) / 2 @ axes, axes, np.maximum(high - low, 1e-9) / 2, float(boxiness))


def _axes(normals: Floats) -> Floats:
    """The way that most of the surface faces, and the likeliest two that are square to it."""

    def commonest(among: Floats) -> Floats:
        some = among[:: len(among) // 200 + 1]
        found: Floats = some[(np.abs(some @ among.T) > 0.9999).sum(axis=1).argmax()]
        return found

    first = commonest(normals)
    square = normals[np.abs(normals @ first) < _SQUARE]
    second = commonest(square) if len(square) else orthonormal_basis(first)[0]
    third = normalize(cross_rows(first, second))
    return np.array([first, cross_rows(third, first), third])
