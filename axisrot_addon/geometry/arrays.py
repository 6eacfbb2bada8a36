"""Array types, and arithmetic on rows of 3D vectors.

In the shapes that docstrings give, `...` stands for any number of leading dimensions, which
broadcast as usual. Matrices act on column vectors.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import Axis
from ..core.vectors import frame
from .tolerances import ON_AXIS, ORTHONORMAL, TINY

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

# From about this many numbers, NumPy adds three long columns faster than many short rows.
_MIN_SIZE_FOR_COLUMNS = 3000

# Three unit axes that span no more volume than this lie in a plane, to single precision.
_SINGULAR_VOLUME = 1e-7

# The cosine between two axes beyond which they are sheared. Rounding stays well below it.
_SHEAR_COSINE = 1e-4


def as_float64(values: Any) -> Floats:
    """Copy values into an array of double precision, which Blender's vectors may not give."""
    return np.array(values, dtype=np.float64)


def dot_rows(a: ArrayLike, b: ArrayLike) -> Floats:
    """Return the (...) dot products of two arrays of (..., k) vectors."""
    products: Floats = np.einsum("...i,...i->...", np.asarray(a), np.asarray(b))
    return products


def cross_rows(a: Floats, b: Floats) -> Floats:
    """Return the cross products of (..., 3) vectors, in a fraction of `numpy.cross`'s time."""
    x = a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1]
    y = a[..., 2] * b[..., 0] - a[..., 0] * b[..., 2]
    z = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    return np.stack([x, y, z], axis=-1)


def lengths(vectors: ArrayLike) -> Floats:
    """Return the (...) lengths of (..., k) vectors."""
    return np.sqrt(dot_rows(vectors, vectors))


def normalize(vectors: Floats) -> Floats:
    """Scale (..., k) vectors to length one. A zero vector stays zero."""
    smallest_float = np.finfo(np.result_type(vectors, 1.0)).tiny
    divisors = np.maximum(lengths(vectors), smallest_float)
    return np.asarray(vectors / divisors[..., None])


def closest_on_segments(starts: Floats, ends: Floats, point: Floats | float) -> Floats:
    """Return the (..., k) point of each segment that is nearest to a given point.

    Args:
        starts, ends: (..., k) ends of the segments, which may have no length.
        point: (k,) or (..., k) coordinates, or 0 for the origin.
    """
    directions = ends - starts
    squared_lengths = np.maximum(dot_rows(directions, directions), TINY)
    fractions = (dot_rows(point - starts, directions) / squared_lengths).clip(0, 1)
    return np.asarray(starts + fractions[..., None] * directions)


def matvec(matrices: Floats, vectors: ArrayLike) -> Floats:
    """Multiply each (..., j, k) matrix by its (..., k) vector, which gives (..., j)."""
    products: Floats = np.einsum("...ij,...j->...i", matrices, np.asarray(vectors))
    return products


def transform_points(matrix: Floats, points: Floats) -> Floats:
    """Return (..., 3) points transformed by one (4, 4) affine matrix."""
    transformed = points @ np.ascontiguousarray(matrix[:3, :3].T)  # Contiguous is faster.
    if transformed.size < _MIN_SIZE_FOR_COLUMNS:
        transformed += matrix[:3, 3]
    else:
        for column in range(3):
            transformed[..., column] += matrix[column, 3]
    return transformed


def affine(linear: Floats, translation: ArrayLike) -> Floats:
    """Build the (4, 4) matrix that applies a (3, 3) matrix and then a (3,) translation."""
    matrix = np.eye(4)
    matrix[:3, :3] = linear
    matrix[:3, 3] = translation
    return matrix


def is_singular(matrices: Floats) -> Mask:
    """Tell which (..., 3, 3) or (..., 4, 4) matrices flatten space, and so have no inverse.

    A small scale alone is not singular. A matrix that holds NaN is.
    """
    axes = normalize(np.swapaxes(matrices[..., :3, :3], -1, -2))
    volumes = np.abs(np.linalg.det(axes))
    singular: Mask = ~(volumes > _SINGULAR_VOLUME)
    return singular


def is_sheared(matrix: Floats) -> bool:
    """Tell whether a (3, 3) or (4, 4) matrix is more than a location, a rotation and a scale."""
    axes = normalize(matrix[:3, :3].T)
    cosines_between_axes = np.triu(axes @ axes.T, 1)
    return bool(np.abs(cosines_between_axes).max() > _SHEAR_COSINE)


def is_stretched(matrix: Floats) -> bool:
    """Tell whether a (3, 3) or (4, 4) matrix scales some directions more than others."""
    largest, _, smallest = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(largest > smallest * (1 + ORTHONORMAL))


def distances_to_axis(axis: Axis, points: Floats) -> Floats:
    """Return the (...) distances of (..., 3) points from an axis."""
    return lengths(np.cross(points - axis.origin, axis.direction))


def is_on_axis(distances: Floats, size: float) -> Mask:
    """Tell which points are meant to be on an axis, though editing may leave them a bit off.

    Args:
        distances: (n,) distances of the points from the axis.
        size: The size of the part that turns, in the same unit.
    """
    return distances <= ON_AXIS * size


def bounding_box(points: Floats) -> Floats:
    """Return the (2, k) lowest and highest corner of the box around (n, k) points."""
    # Column by column is far faster than `points.min(axis=0)`.
    ranges = [(column.min(), column.max()) for column in points.T]
    return as_float64(ranges).T


def box_diagonal(points: Floats) -> float:
    """Return the length of the diagonal of the box around (n, k) points."""
    low, high = bounding_box(points)
    return float(lengths(high - low))


def area_vectors(triangles: Floats) -> Floats:
    """Return the (n, 3) normals of (n, 3, 3) triangles, each as long as its triangle's area."""
    a, b, c = corners_of(triangles)
    return cross_rows(b - a, c - a) / 2


def corners_of(triangles: Floats) -> Floats:
    """Return the (3, n, 3) first, second and third corners of (n, 3, 3) triangles.

    They are copied so that each coordinate lies in one run, which NumPy works through far faster.
    """
    return np.ascontiguousarray(triangles.transpose(1, 2, 0)).swapaxes(1, 2)


def orthonormal_basis(direction: ArrayLike) -> Floats:
    """Return a right-handed (3, 3) basis, as rows, whose last row is a given unit direction."""
    x, y, z = as_float64(direction).tolist()
    return as_float64(frame((x, y, z)))
