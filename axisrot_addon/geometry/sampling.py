"""Points spread evenly over a surface, so that how finely it is cut does not matter."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, area_vectors, lengths, normalize

_SPREAD = np.array([0.7548776662466927, 0.5698402909980532])  # Its multiples never bunch up.


class Samples(NamedTuple):
    points: Floats
    normals: Floats
    area: float  # that each stands for


def sample_surface(triangles: Floats, count: int) -> Samples:
    vectors = area_vectors(triangles)
    ends = np.cumsum(lengths(vectors))
    if not len(ends) or not ends[-1]:
        return Samples(np.empty((0, 3)), np.empty((0, 3)), 0.0)
    steps = np.arange(count) + 0.5
    rows = np.searchsorted(ends, steps * ends[-1] / count)
    shares = np.outer(steps, _SPREAD) % 1
    u, v = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares).T[..., None]
    a, b, c = triangles[rows].swapaxes(0, 1)
    return Samples(a + u * (b - a) + v * (c - a), normalize(vectors[rows]), float(ends[-1]) / count)


def crop_triangles(triangles: Floats, center: Floats, reach: float) -> Floats:
    """About what lies within reach of a point. A floor is cut up, to keep only what is near."""
    kept = [triangles[:0]]
    for _ in range(16):
        a, b, c = triangles.swapaxes(0, 1)
        sizes = np.maximum(lengths(b - a), lengths(c - a))
        near = lengths(a - center) <= reach + sizes
        kept.append(triangles[near & (sizes <= reach / 2)])
        a, b, c = triangles[near & (sizes > reach / 2)].swapaxes(0, 1)
        if not 0 < len(a) < 10_000:
            return np.concatenate([*kept, np.stack([a, b, c], axis=1)])
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        quarters = ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))
        triangles = np.concatenate([np.stack(corners, axis=1) for corners in quarters])
    return np.concatenate(kept)
