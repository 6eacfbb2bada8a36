"""Where two surfaces at rest touch, whatever their triangles.

Space is cut into cubic cells, from coarse to fine as in an octree, and only cells that hold
triangles of both surfaces are kept. In each of the finest, alternating projections find the
closest two points. So the cost grows with the triangles, and not with the pairs of them.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    area_vectors,
    bounding_box,
    closest_on_segments,
    cross_rows,
    dot_rows,
    lengths,
    normalize,
)
from ..mesh_arrays import TriangleSoup
from ..tolerances import FLOAT32_TRANSFORM_ERROR, TINY

# The finest grid has at most this many cells along a side, which bounds the work on broad contacts.
_MAX_CELLS = 64

# Of a fine mesh, only this many triangles are searched in a cell: those nearest to its center.
_MAX_TRIANGLES_PER_CELL = 12


class Touches(NamedTuple):
    """Places where two surfaces are close, spread evenly over their contact."""

    points: Floats  # (n, 3), each midway between the surfaces
    gaps: Floats  # (n,) distances between the surfaces there
    spacing: float  # The distance between neighboring places.


_NO_TOUCHES = Touches(np.empty((0, 3)), np.empty(0), 0.0)


class _Entries(NamedTuple):
    """Which triangles reach into which cells."""

    triangles: Ints  # (n,)
    cells: Ints  # (n, 3) positions in the grid

    def take(self, rows: Ints) -> "_Entries":
        return _Entries(self.triangles.take(rows), self.cells.take(rows, axis=0))

    def keys(self) -> Ints:
        """Return (n,) numbers that are equal for equal cells."""
        x, y, z = self.cells.T
        return np.asarray((x * _MAX_CELLS + y) * _MAX_CELLS + z)


def touch_points(a: TriangleSoup, b: TriangleSoup, reach: float) -> Floats:
    """Return (n, 3) points where two surfaces are within `reach` of each other, or cut each other.

    The points lie midway between the surfaces. They are about `reach` apart, or on a broad
    contact a 64th of its length.
    """
    return find_touches(a, b, reach, spacing=reach).points


def find_touches(a: TriangleSoup, b: TriangleSoup, reach: float, spacing: float) -> Touches:
    """Return the places where two surfaces are within `reach`, no closer than about `spacing`."""
    for _ in range(2):  # What is left of one surface narrows down the other.
        a = _near_box_of(a, b, reach)
        b = _near_box_of(b, a, reach)
    if not len(a.triangles) or not len(b.triangles):
        return _NO_TOUCHES

    boxes = np.array([bounding_box(a.points), bounding_box(b.points)])
    reach = max(reach, FLOAT32_TRANSFORM_ERROR * float(np.abs(boxes).max()), TINY)
    low = boxes[:, 0].max(axis=0) - reach / 2
    high = boxes[:, 1].min(axis=0) + reach / 2
    spacing = max(spacing, reach, float((high - low).max()) / _MAX_CELLS)
    counts = np.ceil((high - low) / spacing).astype(int).clip(1, _MAX_CELLS)
    origin = (low + high - counts * spacing) / 2

    first = _GridSurface((a.corners() - origin) / spacing, counts, reach / spacing / 2)
    second = _GridSurface((b.corners() - origin) / spacing, counts, reach / spacing / 2)
    on_first, on_second = _closest_pairs(first, second, int(counts.max()))
    gaps = lengths(on_first - on_second) * spacing
    points = origin + (on_first + on_second) / 2 * spacing
    return Touches(points[gaps <= reach], gaps[gaps <= reach], spacing)


def _near_box_of(soup: TriangleSoup, other: TriangleSoup, reach: float) -> TriangleSoup:
    """Drop the triangles that lie wholly beyond a side of the other's box (by outcodes)."""
    if not len(other.triangles):
        return other
    low, high = bounding_box(other.points)
    outcodes = np.zeros(len(soup.points), dtype=np.uint8)
    for axis, column in enumerate(soup.points.T):
        outcodes |= (column < low[axis] - reach).view(np.uint8) << axis
        outcodes |= (column > high[axis] + reach).view(np.uint8) << (axis + 3)
    first, second, third = outcodes.take(soup.triangles).T
    return soup.subset(first & second & third == 0)


class _GridSurface:
    """Triangles in a grid whose finest cells are unit cubes.

    Args:
        corners: (t, 3, 3) corners of the triangles.
        counts: (3,) numbers of the finest cells along the grid's sides.
        margin: A triangle counts as in a cell if it comes this close to it.
    """

    def __init__(self, corners: Floats, counts: Ints, margin: float) -> None:
        a, b, c = corners.swapaxes(0, 1)
        self.corners = corners
        self.margin = margin
        self.normals = normalize(area_vectors(corners))
        self.low = (np.minimum(np.minimum(a, b), c) - margin).clip(0, counts - 1).astype(np.int32)
        self.high = (np.maximum(np.maximum(a, b), c) + margin).clip(0, counts - 1).astype(np.int32)

    def in_one_cell(self) -> _Entries:
        count = len(self.corners)
        return _Entries(np.arange(count), np.zeros((count, 3), dtype=np.int32))

    def subdivided(self, entries: _Entries, level: int) -> _Entries:
        """Halve the cells along each axis, which leaves them 2 ** level wide."""
        triangles = entries.triangles
        cells = entries.cells * 2
        for axis in range(3):
            in_lower = np.flatnonzero(self.low[:, axis].take(triangles) >> level <= cells[:, axis])
            in_upper = np.flatnonzero(self.high[:, axis].take(triangles) >> level > cells[:, axis])
            triangles, cells = _Entries(triangles, cells).take(np.concatenate([in_lower, in_upper]))
            cells[len(in_lower) :, axis] += 1

        width = 2**level
        normals = self.normals.take(triangles, axis=0)
        offsets = (cells + 0.5) * width - self.corners[:, 0].take(triangles, axis=0)
        cell_radii = (width / 2 + self.margin) * (np.abs(normals) @ np.ones(3))
        meets_plane = np.abs(dot_rows(offsets, normals)) <= cell_radii
        return _Entries(triangles, cells).take(np.flatnonzero(meets_plane))

    def nearest_to_centers(self, entries: _Entries) -> tuple[_Entries, Floats]:
        """Keep the triangles that are nearest to each cell's center.

        Returns:
            The n entries, sorted by cell, and the (n, 3) closest points of their triangles.
        """
        centers = entries.cells + 0.5
        closest = self.closest_points(entries.triangles, centers)
        distances = lengths(closest - centers)
        order = np.lexsort((distances, entries.keys()))
        order = order[distances[order] <= math.sqrt(3) * (0.5 + self.margin)]
        keys = entries.keys()[order]
        ranks = np.arange(len(keys)) - np.searchsorted(keys, keys)
        order = order[ranks < _MAX_TRIANGLES_PER_CELL]
        return entries.take(order), closest[order]

    def project(self, entries: _Entries, points: Floats) -> Floats:
        """Move (k, 3) points, one for each cell of the sorted entries, onto the cell's surface."""
        _, starts, cells = np.unique(entries.keys(), return_index=True, return_inverse=True)
        closest = self.closest_points(entries.triangles, points[cells])
        order = np.lexsort((lengths(closest - points[cells]), cells))
        return closest[order[starts]]

    def closest_points(self, triangles: Ints, points: Floats) -> Floats:
        """Return the (n, 3) points of (n,) triangles that are closest to (n, 3) points."""
        starts = self.corners.take(triangles, axis=0)
        ends = starts[:, [1, 2, 0]]
        normals = self.normals.take(triangles, axis=0)
        on_sides = closest_on_segments(starts, ends, points[:, None])
        nearest_side = lengths(on_sides - points[:, None]).argmin(axis=1)
        on_outline = on_sides[np.arange(len(points)), nearest_side]

        offsets = points[:, None] - starts
        is_inside = dot_rows(cross_rows(ends - starts, offsets), normals[:, None]) > 0
        on_plane = points - dot_rows(offsets[:, 0], normals)[:, None] * normals
        return np.where(is_inside.all(axis=1, keepdims=True), on_plane, on_outline)


def _closest_pairs(a: _GridSurface, b: _GridSurface, cell_count: int) -> tuple[Floats, Floats]:
    """Return (k, 3) points on each surface, a closest pair for each cell that holds both."""
    of_a = a.in_one_cell()
    of_b = b.in_one_cell()
    for level in reversed(range((cell_count - 1).bit_length())):
        of_a = a.subdivided(of_a, level)
        of_b = b.subdivided(of_b, level)
        of_a = of_a.take(_rows_in_cells_of(of_a, of_b))
        of_b = of_b.take(_rows_in_cells_of(of_b, of_a))

    of_a, closest = a.nearest_to_centers(of_a)
    of_b, _ = b.nearest_to_centers(of_b)
    shared = _rows_in_cells_of(of_a, of_b)
    of_a = of_a.take(shared)
    of_b = of_b.take(_rows_in_cells_of(of_b, of_a))
    _, starts = np.unique(of_a.keys(), return_index=True)
    on_b = b.project(of_b, closest[shared[starts]])
    return a.project(of_a, on_b), on_b


def _rows_in_cells_of(entries: _Entries, others: _Entries) -> Ints:
    is_taken = np.zeros(_MAX_CELLS**3, dtype=bool)
    is_taken[others.keys()] = True
    return np.flatnonzero(is_taken.take(entries.keys()))
