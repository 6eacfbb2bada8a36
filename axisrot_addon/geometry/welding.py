"""Telling which points are in one place, without changing any.

`take` is used throughout because it is faster than indexing.
"""

import itertools

import numpy as np

from .arrays import Floats, Ints, bounding_box, box_diagonal, lengths
from .tolerances import SAME_PLACE

# A cell is this many tolerances wide, so that most points have their matches in their own cell.
_TOLERANCES_PER_CELL = 8

# The grid is shifted by this part of a cell, so that its walls keep clear of round coordinates.
_GRID_SHIFT = 1 / np.pi

# Large odd factors that mix a cell's three indices into one key. The sum may overflow.
_HASH_FACTORS = np.array([0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9])

# The (7, 3) sets of walls that lead to the other cells at one corner, as flags for X, Y and Z.
# Read as a binary number with these bits, row i is i + 1.
_WALL_SETS = np.array(list(itertools.product((0, 1), repeat=3))[1:])
_WALL_BITS = np.array([4, 2, 1], np.int8)

# A cell yields only one of its points, so the nearest is sought in fine grids before coarse ones.
_SEARCH_DIVISORS = (512, 64, 8, 1)

# The most slices into which `candidates_near` cuts an axis. Their table is quick to clear.
_MAX_SLICES = 2**14

# Slices added at each end: a neighbor, an empty one for all that is beyond, and one to spare.
_PADDING_SLICES = 3

# Keeps slices from having no width when the only target is the origin. It fits single precision.
_MIN_MARGIN = 1e-30


class SpatialHash:
    """Points sorted into the cells of a uniform grid, to look up what is at a position.

    All that is within the tolerance matches. So does all else in the same cell, which is a few
    tolerances wide.

    Args:
        points: (n, 3) positions. There must be some.
        tolerance: The distance within which a match is certain.
    """

    def __init__(self, points: Floats, tolerance: float) -> None:
        self._points = points
        self._cell_size = _TOLERANCES_PER_CELL * tolerance or 1.0
        keys = _cell_keys(self._to_grid(points))
        # Only occupied cells are stored. A cell's index is its place among the sorted keys.
        self._keys, self._point_of_cell, self._cell_of_point = group_keys(keys)

    def find(self, queries: Floats) -> Ints:
        """Return, for each of (m, 3) positions, the index of a stored point there, or -1."""
        grid_points = self._to_grid(queries)
        cells = self._look_up(_cell_keys(grid_points))
        missed = np.flatnonzero(cells < 0)
        rows, neighbor_cells = self._occupied_neighbors(grid_points[missed])
        cells[missed[rows]] = neighbor_cells
        return np.where(cells < 0, -1, self._point_of_cell[cells])

    def representatives(self) -> Ints:
        """Return, for each stored point, the index of the one that stands for all in its place."""
        # A cluster of points may straddle a wall, so join the cells on both sides.
        one_per_cell = self._points.take(self._point_of_cell, axis=0)
        links = np.column_stack(self._occupied_neighbors(self._to_grid(one_per_cell)))
        root_cells = connected_components(len(self._keys), links)
        return self._point_of_cell.take(root_cells).take(self._cell_of_point)

    def _to_grid(self, points: Floats) -> Floats:
        """Convert (m, 3) positions to grid coordinates, in which cell walls are whole numbers."""
        return np.asarray(np.asarray(points, dtype=float) / self._cell_size + _GRID_SHIFT)

    def _look_up(self, keys: Ints) -> Ints:
        """Return the index of the cell with each of (m,) keys, or -1 if it is empty."""
        order = np.argsort(keys)  # A binary search is several times as fast for sorted keys.
        cells = np.empty_like(order)
        cells[order] = np.searchsorted(self._keys, keys[order]).clip(max=len(self._keys) - 1)
        return np.where(self._keys[cells] == keys, cells, -1)

    def _occupied_neighbors(self, grid_points: Floats) -> tuple[Ints, Ints]:
        """Find the other occupied cells that are within the tolerance of (m, 3) grid points.

        Returns:
            (k,) rows of `grid_points`, which may repeat, and the (k,) cell that each is close to.
        """
        cell_corners = np.floor(grid_points)
        within_cell = grid_points - cell_corners
        is_near_upper = within_cell > 1 - 1 / _TOLERANCES_PER_CELL
        is_near_lower = within_cell < 1 / _TOLERANCES_PER_CELL
        steps = is_near_upper.astype(np.int8) - is_near_lower  # (m, 3) of -1, 0 or 1
        near_walls = np.abs(steps) @ _WALL_BITS

        # For each set of walls, take the points that are near all of them, and step across.
        wall_codes = range(1, len(_WALL_SETS) + 1)
        rows_by_set = [np.flatnonzero((near_walls & code) == code) for code in wall_codes]
        rows = np.concatenate(rows_by_set)
        crossed = _WALL_SETS.repeat([len(group) for group in rows_by_set], axis=0)
        neighbor_corners = cell_corners[rows].astype(np.int64) + steps[rows] * crossed

        cells = self._look_up(neighbor_corners @ _HASH_FACTORS)
        is_occupied = cells >= 0
        return rows[is_occupied], cells[is_occupied]


def _cell_keys(grid_points: Floats) -> Ints:
    """Return the (m,) hash keys of the cells that hold (m, 3) points in grid coordinates."""
    keys: Ints = np.floor(grid_points).astype(np.int64) @ _HASH_FACTORS
    return keys


def weld(points: Floats) -> Ints:
    """Return, for each of (n, 3) points, the index of the one that stands for all in its place."""
    if not len(points):
        return np.empty(0, dtype=int)
    return SpatialHash(points, SAME_PLACE * box_diagonal(points)).representatives()


def unique_points(points: Floats) -> Floats:
    """Return (n, 3) points with only one left in each place, in the order given."""
    is_representative = weld(points) == np.arange(len(points))
    return np.asarray(points[is_representative])


def group_keys(keys: Ints) -> tuple[Ints, Ints, Ints]:
    """Group (n,) integers by value, as `numpy.unique` does, but without its slower stable sort.

    Returns:
        The (k,) distinct keys, ascending; (k,) rows, one that holds each of them; and for each
        row, the (n,) index of its key among the distinct ones.
    """
    order = np.argsort(keys)
    sorted_keys = keys.take(order)
    starts_group = np.ones(len(keys), dtype=bool)
    starts_group[1:] = sorted_keys[1:] != sorted_keys[:-1]
    group_of_row = np.empty_like(order)
    group_of_row[order] = np.cumsum(starts_group) - 1
    return sorted_keys[starts_group], order[starts_group], group_of_row


def connected_components(count: int, links: Ints) -> Ints:
    """Label each node of a graph with the lowest node that any chain of links joins it to.

    This is union-find on whole arrays, by hooking and pointer jumping (Shiloach and Vishkin).

    Args:
        count: The number of nodes, and of labels returned.
        links: (m, 2) node indices.
    """
    labels = np.arange(count)
    while True:
        links = links[labels[links[:, 0]] != labels[links[:, 1]]]
        if not len(links):
            return labels

        # Hook the higher root of each link under the lower, then point every node at its root.
        lower, higher = np.sort(labels[links], axis=1).T
        labels[higher] = lower
        jumped = labels[labels]
        while not np.array_equal(labels, jumped):
            labels = jumped
            jumped = labels[labels]


def nearest_matches(points: Floats, targets: Floats, radius: float) -> Ints:
    """Return the index of a point within `radius` of each target, preferring the nearest.

    Targets without a match are left out, and the indices are not in the targets' order.

    Args:
        points: (n, 3) positions to choose from.
        targets: (m, 3) positions to match.
        radius: The distance that a match must stay below.
    """
    matches = [np.empty(0, dtype=int)]
    for divisor in _SEARCH_DIVISORS:
        if not len(points) or not len(targets):
            break
        found = SpatialHash(points, radius / divisor).find(targets)
        distances = lengths(points.take(found, axis=0) - targets)
        is_matched = (found >= 0) & (distances < radius)
        matches.append(found[is_matched])
        targets = targets[~is_matched]
    return np.concatenate(matches)


def candidates_near(points: Floats, targets: Floats, radius: float = 0) -> Ints:
    """Return the indices of the points that may be at a target, or within `radius` of one.

    This is a broad phase: it misses none, but may return too many. Each of X, Y and Z in turn is
    cut into slices, and points are dropped unless their slice or the next holds a target.

    Args:
        points: (n, 3) positions, which may be very many.
        targets: (m, 3) positions, usually far fewer.
        radius: How far to look beyond what `weld` would count as the same place.
    """
    if not len(targets):
        return np.empty(0, dtype=int)
    low, high = bounding_box(targets)
    size = max(box_diagonal(targets), float(np.abs(targets).max()))
    margin = (radius + _TOLERANCES_PER_CELL * SAME_PLACE * size) or _MIN_MARGIN

    x = points[:, 0]
    candidates = np.flatnonzero((x >= low[0] - margin) & (x <= high[0] + margin))
    slice_count = _MAX_SLICES + 2 * _PADDING_SLICES
    for column in np.argsort(low - high):  # The longest side first, as it tends to drop most.
        width = max(2 * margin, (high - low)[column] / _MAX_SLICES)
        start = low[column] - (_PADDING_SLICES - 0.5) * width
        target_slices = ((targets[:, column] - start) / width).astype(int)
        is_near_target = np.zeros(slice_count, dtype=bool)
        is_near_target[target_slices[:, None] + (-1, 0, 1)] = True

        point_slices = ((points[candidates, column] - start) / width).clip(0, slice_count - 1)
        candidates = candidates[is_near_target.take(point_slices.astype(int))]
    return candidates
