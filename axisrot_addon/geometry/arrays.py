"""Array types, and arithmetic on rows of 3D vectors."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import Axis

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
    return vectors / np.maximum(lengths(vectors), 1e-300)[..., None]


def times(matrices: Floats, vectors: ArrayLike) -> Floats:
    """Each matrix times its vector."""
    products: Floats = np.einsum("...ij,...j->...i", matrices, np.asarray(vectors))
    return products


def placed(matrix: Floats, points: Floats) -> Floats:
    """The points under one 4 by 4 matrix."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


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
