"""Array types, and arithmetic on rows of 3D vectors."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import Axis
from ..core.vectors import frame
from .tolerances import ON_AXIS

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def as_float64(values: Any) -> Floats:
    """An array in double precision, which Blender's own vectors do not always give."""
    return np.array(values, dtype=np.float64)


def dot_rows(a: ArrayLike, b: ArrayLike) -> Floats:
    products: Floats = np.einsum("...i,...i->...", np.asarray(a), np.asarray(b))
    return products


def lengths(vectors: ArrayLike) -> Floats:
    return np.sqrt(dot_rows(vectors, vectors))


def normalize(vectors: Floats) -> Floats:
    """Each vector with length one. A zero vector stays zero."""
    return np.asarray(
        vectors
        / np.maximum(lengths(vectors), np.finfo(np.result_type(vectors, 1.0)).tiny)[..., None]
    )


def closest_on_segments(starts: Floats, ends: Floats, point: Floats | float) -> Floats:
    """The point of each segment that is nearest to a given one."""
    ways = ends - starts
    shares = (dot_rows(point - starts, ways) / np.maximum(dot_rows(ways, ways), 1e-300)).clip(0, 1)
    return np.asarray(starts + shares[..., None] * ways)


def matvec(matrices: Floats, vectors: ArrayLike) -> Floats:
    """Each matrix times its vector."""
    products: Floats = np.einsum("...ij,...j->...i", matrices, np.asarray(vectors))
    return products


def transform_points(matrix: Floats, points: Floats) -> Floats:
    """The points under one 4 by 4 matrix."""
    moved = points @ np.ascontiguousarray(matrix[:3, :3].T)
    if moved.size < 3000:
        moved += matrix[:3, 3]
    else:  # NumPy adds long columns far sooner than short rows.
        for column in range(3):
            moved[..., column] += matrix[column, 3]
    return moved


def affine(linear: Floats, translation: ArrayLike) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, translation
    return matrix


def is_singular(matrices: Floats) -> Mask:
    """Whether each matrix squashes space flat, so that it has no inverse."""
    columns = np.swapaxes(matrices[..., :3, :3], -1, -2)
    flat: Mask = ~(np.abs(np.linalg.det(normalize(columns))) > 1e-7)
    return flat


def is_sheared(matrix: Floats) -> bool:
    """Whether a matrix is more than a location, a rotation and a scale."""
    axes = normalize(matrix[:3, :3].T)
    return bool(np.abs(np.triu(axes @ axes.T, 1)).max() > 1e-4)


def is_stretched(matrix: Floats) -> bool:
    """Whether a matrix scales some directions more than others."""
    scales = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(scales[0] > scales[2] * (1 + 1e-5))


def distances_to_axis(axis: Axis, points: Floats) -> Floats:
    """How far each point is from the axis."""
    return lengths(np.cross(points - axis.origin, axis.direction))


def is_on_axis(distances: Floats, size: float) -> Mask:
    """Tell which points are meant to be on an axis, though editing may leave them a bit off.

    Args:
        distances: (n,) distances of the points from the axis.
        size: The size of the part that turns, in the same unit.
    """
    return distances <= ON_AXIS * size


def bounding_box(points: Floats) -> Floats:
    """The lowest and the highest corner. NumPy finds them far sooner column by column."""
    return as_float64([(column.min(), column.max()) for column in points.T]).T


def box_diagonal(points: Floats) -> float:
    """The diagonal of the box around some points."""
    low, high = bounding_box(points)
    return float(lengths(high - low))


def cross_rows(a: Floats, b: Floats) -> Floats:
    """As `numpy.cross`, in a fraction of its time."""
    (ax, ay, az), (bx, by, bz) = ((v[..., 0], v[..., 1], v[..., 2]) for v in (a, b))
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], axis=-1)


def area_vectors(triangles: Floats) -> Floats:
    """Along each triangle's normal, and as long as its area."""
    return cross_rows(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def orthonormal_basis(direction: ArrayLike) -> Floats:
    """Three rows that are square to each other and right-handed, with a unit direction last."""
    x, y, z = as_float64(direction).tolist()
    return as_float64(frame((x, y, z)))
