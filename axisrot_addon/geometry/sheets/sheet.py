"""A sheet as arrays, and the search for its elements that are near each other.

As in Blender, a corner is one face's use of a vertex. It also stands for that face's side of the
edge that starts there.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, box_diagonal, cross_rows

# A gap up to this share of the sheet's size is too small to see, and counts as closed.
_CLOSED_GAP = 1e-4

_BOXES_PER_LEAF = 64  # So few are quicker to compare all at once than to divide further.


class Sheet(NamedTuple):
    """A mesh in world space, with a row for each of its c corners.

    Attributes:
        points: (v, 3) positions of the vertices.
        faces: (c,) face of each corner, ascending.
        ends: (c, 2) vertex at the corner, and the next one around the face's normal.
        edges: (c,) edge between those two.
        triangles: (t, 3) corners of the triangles that fill the faces.
        was_split: (e,) whether an edge was split for export, and so is no side of a cut.
    """

    points: Floats
    faces: Ints
    ends: Ints
    edges: Ints
    triangles: Ints
    was_split: Mask

    def closed_gap(self) -> float:
        """Return the distance up to which two things count as touching."""
        return _CLOSED_GAP * box_diagonal(self.points)

    def face_area_vectors(self) -> Floats:
        """Return the (f, 3) normals, each as long as its face's area, by Newell's method."""
        starts, ends = (self.points - self.points[0])[self.ends.T]
        return self.sum_by_face(cross_rows(starts, ends)) / 2

    def sum_by_face(self, vectors: Floats) -> Floats:
        """Add up (c, 3) vectors of the corners to (f, 3) vectors of the faces."""
        return np.column_stack([np.bincount(self.faces, column) for column in vectors.T])


def overlapping_boxes(first: Floats, second: Floats, margin: float) -> tuple[Ints, Ints]:
    """Pair the shapes whose bounding boxes are within `margin` of each other.

    The first set is halved again and again, as in a k-d tree. Each half keeps only those of the
    second set that reach into its box.

    Args:
        first, second: (n, k, 3) and (m, j, 3) corners of the shapes, such as edges or triangles.

    Returns:
        The (p,) row in `first` and the (p,) row in `second` of each pair.
    """
    first_low = first.min(axis=1) - margin
    first_high = first.max(axis=1) + margin
    second_low = second.min(axis=1)
    second_high = second.max(axis=1)

    pairs = [np.empty((2, 0), dtype=int)]
    stack = [(np.arange(len(first)), np.arange(len(second)))] if len(first) else []
    while stack:
        rows, others = stack.pop()
        low = first_low[rows]
        high = first_high[rows]
        reaches_in = second_low[others] <= high.max(axis=0)
        reaches_in &= second_high[others] >= low.min(axis=0)
        others = others[reaches_in.all(axis=1)]
        if len(rows) > _BOXES_PER_LEAF and len(others):
            longest_side = np.ptp(low, axis=0).argmax()
            ordered = rows[np.argsort(low[:, longest_side])]
            stack += [(half, others) for half in np.array_split(ordered, 2)]
        else:
            overlaps = (second_low[others] <= high[:, None]) & (second_high[others] >= low[:, None])
            own, other = np.nonzero(overlaps.all(axis=2))
            pairs.append(np.array([rows[own], others[other]]))
    first_rows, second_rows = np.concatenate(pairs, axis=1)
    return first_rows, second_rows
