"""Array types, and arithmetic on rows of 3D vectors."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import Axis
from ..core.vectors import frame

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def doubles(values: Any) -> Floats:
    """An array in double precision, which Blender's own vectors do not always give."""
    return np.array(values, dtype=np.float64)


def dots(a: ArrayLike, b: ArrayLike) -> Floats:
    products: Floats = np.einsum("...i,...i->...", np.asarray(a), np.asarray(b))
    return products


def lengths(vectors: ArrayLike) -> Floats:
    return np.sqrt(dots(vectors, vectors))


def units(vectors: Floats) -> Floats:
    """Each vector with length one. A zero vector stays zero."""
    return np.asarray(
        vectors
        / np.maximum(lengths(vectors), np.finfo(np.result_type(vectors, 1.0)).tiny)[..., None]
    )


def nearest_between(starts: Floats, ends: Floats, point: Floats | float) -> Floats:
    """The point of each segment that is nearest to a given one."""
    ways = ends - starts
    shares = (dots(point - starts, ways) / np.maximum(dots(ways, ways), 1e-300)).clip(0, 1)
    return np.asarray(starts + shares[..., None] * ways)


def times(matrices: Floats, vectors: ArrayLike) -> Floats:
    """Each matrix times its vector."""
    products: Floats = np.einsum("...ij,...j->...i", matrices, np.asarray(vectors))
    return products


def placed(matrix: Floats, points: Floats) -> Floats:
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


def is_flat(matrices: Floats) -> Mask:
    """Whether each matrix squashes space flat, so that it has no inverse."""
    columns = np.swapaxes(matrices[..., :3, :3], -1, -2)
    flat: Mask = ~(np.abs(np.linalg.det(units(columns))) > 1e-7)
    return flat


def is_sheared(matrix: Floats) -> bool:
    """Whether a matrix is more than a location, a rotation and a scale."""
    axes = units(matrix[:3, :3].T)
    return bool(np.abs(np.triu(axes @ axes.T, 1)).max() > 1e-4)


def is_stretched(matrix: Floats) -> bool:
    """Whether a matrix scales some directions more than others."""
    scales = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(scales[0] > scales[2] * (1 + 1e-5))


def distances(axis: Axis, points: Floats) -> Floats:
    """How far each point is from the axis."""
    return lengths(np.cross(points - axis.origin, axis.direction))


def bounds(points: Floats) -> Floats:
    """The lowest and the highest corner. NumPy finds them far sooner column by column."""
    return doubles([(column.min(), column.max()) for column in points.T]).T


def extent(points: Floats) -> float:
    """The diagonal of the box around some points."""
    low, high = bounds(points)
    return float(lengths(high - low))


def crosses(a: Floats, b: Floats) -> Floats:
    """As `numpy.cross`, in a fraction of its time."""
    (ax, ay, az), (bx, by, bz) = ((v[..., 0], v[..., 1], v[..., 2]) for v in (a, b))
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], axis=-1)


def area_vectors(triangles: Floats) -> Floats:
    """Along each triangle's normal, and as long as its area."""
    return crosses(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def basis(direction: ArrayLike) -> Floats:
    """Three rows that are square to each other and right-handed, with a unit direction last."""
    x, y, z = doubles(direction).tolist()
    return doubles(frame((x, y, z)))
