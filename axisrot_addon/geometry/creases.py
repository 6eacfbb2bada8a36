"""The edges of a set of triangles, and how sharply the surface bends at each."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, area_vectors, dot_rows, normalize
from .welding import group_keys, weld

# Two faces whose normals' cosine is no more than this lie on each other, but for rounding.
_DOUBLED_FACE_COSINE = -1 + 1e-6


class Creases(NamedTuple):
    """The m distinct edges of t triangles, flat ones included.

    A side is one triangle's use of an edge. Side k of triangle i runs from its corner k to the
    next, and has the index 3i + k.

    Attributes:
        ends: (m, 2) vertex indices. Of the vertices in one place, always the same one is used.
        dihedral_angles: (m,) radians between the faces' normals: 0 across a flat face, π at an
            open edge, and π/2 at a loose edge, which has no normal. Where more than two faces
            meet, it is the largest angle to the first.
        sides: (m, 2) sides that lie on each edge. At an open edge both are the same.
        edge_of_side: (3t,) index of the edge that each side lies on.
    """

    ends: Ints
    dihedral_angles: Floats
    sides: Ints
    edge_of_side: Ints


def creases_of(points: Floats, triangles: Ints) -> Creases:
    """Find the edges of a surface, and the dihedral angle at each.

    Split vertices, flipped normals and faces that lie on each other make no difference.

    Args:
        points: (n, 3) positions.
        triangles: (t, 3) indices into `points`.
    """
    # `take` is used throughout because it is faster than indexing.
    welded_triangles = weld(points).take(triangles)
    side_starts = welded_triangles.ravel()
    side_ends = welded_triangles[:, [1, 2, 0]].ravel()
    keys = np.minimum(side_starts, side_ends) * len(points) + np.maximum(side_starts, side_ends)
    _, first_sides, edge_of_side = group_keys(keys)

    # Compare the face of each further side of an edge with the face of that edge's first side.
    further_sides = np.flatnonzero(first_sides.take(edge_of_side) != np.arange(len(keys)))
    edges = edge_of_side.take(further_sides)
    reference_sides = first_sides.take(edges)
    normals = normalize(area_vectors(points.take(welded_triangles, axis=0)))
    further_normals = normals.take(further_sides // 3, axis=0)
    reference_normals = normals.take(reference_sides // 3, axis=0)
    cosines = dot_rows(further_normals, reference_normals)

    # Neighbors that are wound alike run along their shared edge in opposite directions.
    is_flipped = side_starts.take(further_sides) == side_starts.take(reference_sides)
    cosines[is_flipped] *= -1
    is_neighbor = cosines > _DOUBLED_FACE_COSINE
    inner_edges = edges[is_neighbor]

    least_cosines = np.full(len(first_sides), np.inf)
    np.minimum.at(least_cosines, inner_edges, cosines[is_neighbor].astype(float))
    least_cosines[least_cosines == np.inf] = -1  # An open edge is as sharp as can be.
    dihedral_angles = np.arccos(least_cosines.clip(-1, 1))

    ends = np.column_stack([side_starts.take(first_sides), side_ends.take(first_sides)])
    dihedral_angles[ends[:, 0] == ends[:, 1]] = 0  # An edge without length is no crease.

    second_sides = first_sides.copy()
    second_sides[inner_edges] = further_sides[is_neighbor]
    sides = np.column_stack([first_sides, second_sides])
    return Creases(ends, dihedral_angles, sides, edge_of_side)
