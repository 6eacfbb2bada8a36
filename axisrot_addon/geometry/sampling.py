"""Points spread evenly over a surface, so that how finely it is cut does not matter."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from .arrays import Floats, area_vectors, corners_of, lengths, normalize

# The step of the R2 low-discrepancy sequence, whose multiples fill the unit square evenly.
_R2_STEP = np.array([0.7548776662466927, 0.5698402909980532])

# Bounds on the work of cropping: the rounds of subdivision, and the triangles cut in one round.
_MAX_SUBDIVISIONS = 16
_MAX_SUBDIVIDED_TRIANGLES = 10_000

_MAX_SAMPLE_SIZE = 307  # Enough for a rough center, and few enough to read at every redraw.

Item = TypeVar("Item")


class Samples(NamedTuple):
    """Points on a surface.

    Attributes:
        points: (n, 3) positions.
        normals: (n, 3) unit normals there.
        area: The area that each point stands for.
    """

    points: Floats
    normals: Floats
    area: float


def sample_surface(triangles: Floats, count: int) -> Samples:
    """Spread `count` points over (t, 3, 3) triangles, or none if they have no area.

    This is stratified sampling by area. Nothing is random, so the result is always the same.
    """
    scaled_normals = area_vectors(triangles)
    cumulative_areas = np.cumsum(lengths(scaled_normals))
    if not len(cumulative_areas) or not cumulative_areas[-1]:
        return Samples(np.empty((0, 3)), np.empty((0, 3)), 0.0)
    total_area = cumulative_areas[-1]

    # Cut the total area into equal strata, and take the triangle at the middle of each.
    middles = np.arange(count) + 0.5
    chosen = np.searchsorted(cumulative_areas, middles * total_area / count)

    points = np.einsum("nc,ncx->nx", _barycentric(count), triangles.take(chosen, axis=0))
    normals = normalize(scaled_normals.take(chosen, axis=0))
    return Samples(points, normals, float(total_area) / count)


@lru_cache(maxsize=8)  # A few counts are asked for again and again.
def _barycentric(count: int) -> Floats:
    """Return (count, 3) barycentric coordinates that fill a triangle evenly."""
    # Points of the unit square fill a triangle when its far half is folded over.
    in_square = np.outer(np.arange(count) + 0.5, _R2_STEP) % 1
    is_outside = in_square.sum(axis=1, keepdims=True) > 1
    u, v = np.where(is_outside, 1 - in_square, in_square).T
    return np.stack([1 - u - v, u, v], axis=1)


def crop_triangles(triangles: Floats, center: Floats, radius: float) -> Floats:
    """Return (k, 3, 3) triangles that cover what lies within a sphere, and somewhat more.

    A large triangle, such as a floor's, is subdivided so that only its near pieces are kept.

    Args:
        triangles: (t, 3, 3) corner positions.
        center: (3,) center of the sphere.
        radius: Its radius.
    """
    max_size = radius / 2
    kept = [triangles[:0]]
    for _ in range(_MAX_SUBDIVISIONS):
        a, b, c = corners_of(triangles)
        sizes = np.maximum(lengths(b - a), lengths(c - a))  # No point is farther from corner a.
        is_near = lengths(a - center) <= radius + sizes
        kept.append(triangles.compress(is_near & (sizes <= max_size), axis=0))
        too_large = triangles.compress(is_near & (sizes > max_size), axis=0)
        if not 0 < len(too_large) < _MAX_SUBDIVIDED_TRIANGLES:
            return np.concatenate([*kept, too_large])
        triangles = _subdivide(too_large)
    return np.concatenate(kept)


def _subdivide(triangles: Floats) -> Floats:
    """Cut (t, 3, 3) triangles at the middles of their sides, which gives (4t, 3, 3)."""
    a, b, c = triangles.swapaxes(0, 1)
    ab = (a + b) / 2
    bc = (b + c) / 2
    ca = (c + a) / 2
    quarters = ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))
    return np.concatenate([np.stack(corners, axis=1) for corners in quarters])


def subsample(items: Sequence[Item]) -> Sequence[Item]:
    """Return a few hundred of the items at most, evenly spread."""
    stride = len(items) // _MAX_SAMPLE_SIZE + 1
    return items[::stride]
