"""Whether a bend has made triangles pass through each other, rather than touch."""

import numpy as np

from ..arrays import Floats, Ints, Mask, bounding_box, lengths
from ..contact.triangles import intersect, normals

# In tolerances: a shift that takes a triangle from touching a plane to clearly through it.
_PROBE_DEPTH = 3


def near_box_of(triangles: Floats, others: Floats, tolerance: float) -> Mask:
    """Tell which of (n, 3, 3) triangles reach into the box around (m, 3, 3) others."""
    if not len(others):
        return np.zeros(len(triangles), dtype=bool)
    low, high = bounding_box(others.reshape(-1, 3))
    is_below = (triangles < low - tolerance).all(axis=1)
    is_above = (triangles > high + tolerance).all(axis=1)
    return np.asarray(~(is_below | is_above).any(axis=1))


def has_new_crossing(flat: Floats, bent: Floats, pairs: Ints, tolerance: float) -> bool:
    """Tell whether any triangles that were apart before a bend pass through each other after it.

    Args:
        flat, bent: (t, 3, 3) corners of the triangles, before and after.
        pairs: (k, 2) indices of the triangles that may meet.
        tolerance: The depth up to which triangles only touch.
    """
    first, second = flat[pairs.T]
    corner_distances = lengths(first[:, :, None] - second[:, None])
    were_neighbors = (corner_distances <= tolerance).any(axis=(1, 2))
    were_crossing = intersect(first, second, np.full(len(pairs), tolerance))
    pairs = pairs[~were_neighbors & ~were_crossing]
    return _is_pierced(bent, pairs, tolerance) or _is_pierced(bent, pairs[:, ::-1], tolerance)


def _is_pierced(triangles: Floats, pairs: Ints, tolerance: float) -> bool:
    """Tell whether the first triangle of any pair is met by its partners from both of its sides.

    That also finds a surface that has an edge just where it passes through.
    """
    targets, partners = triangles[pairs.T]
    shifts = _PROBE_DEPTH * tolerance * normals(targets)[:, None]
    tolerances = np.full(len(pairs), tolerance)
    met_from_front = pairs[intersect(targets, partners - shifts, tolerances), 0]
    met_from_back = pairs[intersect(targets, partners + shifts, tolerances), 0]
    return bool(np.isin(met_from_front, met_from_back).any())
