"""The edges of a set of triangles, and how sharply the surface bends at each."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, area_vectors, dot_rows, normalize
from .welding import group_keys, weld


class Creases(NamedTuple):
    """Side k of triangle t runs from its corner k to the next, and has the number 3t + k."""

    ends: Ints  # two welded vertices each
    dihedral_angles: Floats  # from 0 across a flat face to π at an open edge or a wire
    sides: Ints  # two that lie on each, which at an open edge are the same one
    of_side: Ints  # for each side, its crease


def creases_of(points: Floats, triangles: Ints) -> Creases:
    """Neither split vertices, flipped normals nor faces that lie on each other matter."""
    corners = weld(points).take(triangles)
    starts, ends = corners.ravel(), corners[:, [1, 2, 0]].ravel()
    keys = np.minimum(starts, ends) * len(points) + np.maximum(starts, ends)
    _, firsts, of_side = group_keys(keys)

    others = np.flatnonzero(firsts.take(of_side) != np.arange(len(keys)))
    rows = of_side.take(others)
    leaders = firsts.take(rows)
    normals = normalize(area_vectors(points.take(corners, axis=0)))
    cosines = dot_rows(normals.take(others // 3, axis=0), normals.take(leaders // 3, axis=0))
    cosines[starts.take(others) == starts.take(leaders)] *= -1
    beside = cosines > -1 + 1e-6  # and not lying on the first face

    least, seconds = np.full(len(firsts), 2.0), firsts.copy()
    np.minimum.at(least, rows[beside], cosines[beside].astype(float))
    seconds[rows[beside]] = others[beside]
    bends = np.arccos(np.where(least > 1.5, -1, least).clip(-1, 1))
    pairs = np.column_stack([starts.take(firsts), ends.take(firsts)])
    bends[pairs[:, 0] == pairs[:, 1]] = 0
    return Creases(pairs, bends, np.column_stack([firsts, seconds]), of_side)
