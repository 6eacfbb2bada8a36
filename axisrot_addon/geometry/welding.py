"""Telling which points are in one place, without changing any."""

import itertools

import numpy as np

from .arrays import Floats, Ints, bounding_box, box_diagonal, lengths

_SAME_PLACE = 1e-6  # of the points' extent
_CELL = 8  # tolerances, so that most points have their partners in their own cell
_SLICES = 2**14
_HASH = np.array([0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9])
_NEXT_CELLS = np.array(list(itertools.product((0, 1), repeat=3))[1:])


class SpatialHash:
    """Points sorted into cells. All within the tolerance are found, and none far beyond it."""

    def __init__(self, points: Floats, tolerance: float) -> None:
        self._points, self._cell = points, _CELL * tolerance or 1.0
        keys = np.floor(self._scaled(points)).astype(np.int64) @ _HASH
        self._keys, self._firsts, self._cells = group_keys(keys)

    def find(self, points: Floats) -> Ints:
        """For each of some other points, the index of one of ours there, or -1."""
        scaled = self._scaled(points)
        found = self._in_cells(np.floor(scaled).astype(np.int64) @ _HASH)
        missed = np.flatnonzero(found < 0)
        rows, cells = self._across_walls(scaled[missed])
        found[missed[rows]] = cells
        return np.where(found < 0, -1, self._firsts[found])

    def representatives(self) -> Ints:
        """For each point, the one that stands for all in its place."""
        rows, cells = self._across_walls(self._scaled(self._points.take(self._firsts, axis=0)))
        merged = connected_components(len(self._keys), np.column_stack([rows, cells]))
        return self._firsts.take(merged).take(self._cells)

    def _scaled(self, points: Floats) -> Floats:
        """In cells, whose walls keep clear of round numbers."""
        return np.asarray(np.asarray(points, dtype=float) / self._cell + 1 / np.pi)

    def _in_cells(self, keys: Ints) -> Ints:
        order = np.argsort(keys)  # Searching in order is several times as quick.
        rows = np.empty_like(order)
        rows[order] = np.searchsorted(self._keys, keys[order]).clip(max=len(self._keys) - 1)
        return np.where(self._keys[rows] == keys, rows, -1)

    def _across_walls(self, scaled: Floats) -> tuple[Ints, Ints]:
        """The rows that are close to another cell with points in it, and those cells."""
        cells = np.floor(scaled)
        within = scaled - cells
        steps = (within > 1 - 1 / _CELL).astype(np.int8) - (within < 1 / _CELL)
        close = np.abs(steps) @ np.array([4, 2, 1], np.int8)
        groups = [np.flatnonzero(close & walls == walls) for walls in range(1, 8)]
        rows, ways = np.concatenate(groups), _NEXT_CELLS.repeat(list(map(len, groups)), axis=0)
        found = self._in_cells((cells[rows].astype(np.int64) + steps[rows] * ways) @ _HASH)
        return rows[found >= 0], found[found >= 0]


def weld(points: Floats) -> Ints:
    """For each point, the index of the one that stands for all in its place."""
    if not len(points):
        return np.empty(0, dtype=int)
    return SpatialHash(points, _SAME_PLACE * box_diagonal(points)).representatives()


def unique_points(points: Floats) -> Floats:
    """One point for each place, in the order given."""
    return np.asarray(points[weld(points) == np.arange(len(points))])


def group_keys(keys: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct keys, a row that holds each, and for each row the number of its key."""
    order = np.argsort(keys)
    ordered = keys.take(order)
    is_new = np.append(True, ordered[1:] != ordered[:-1])[: len(keys)]
    numbers = np.empty_like(order)
    numbers[order] = np.cumsum(is_new) - 1
    return ordered[is_new], order[is_new], numbers


def connected_components(count: int, links: Ints) -> Ints:
    """For each of some items, the lowest that it is joined to by any chain of links."""
    labels = np.arange(count)
    while len(links := links[labels[links[:, 0]] != labels[links[:, 1]]]):
        low, high = np.sort(labels[links], axis=1).T
        labels[high] = low
        while not np.array_equal(labels, jumped := labels[labels]):
            labels = jumped
    return labels


def nearest_matches(points: Floats, places: Floats, reach: float) -> Ints:
    """The row of the nearest of some points to each place, where one is within reach."""
    found = [np.empty(0, dtype=int)]
    for tolerance in (reach / 512, reach / 64, reach / 8, reach):
        if len(points) and len(places):
            rows = SpatialHash(points, tolerance).find(places)
            hit = (rows >= 0) & (lengths(points.take(rows, axis=0) - places) < reach)
            found.append(rows[hit])
            places = places[~hit]
    return np.concatenate(found)


def candidates_near(points: Floats, few: Floats, reach: float = 0) -> Ints:
    """The rows of the points that may be in the place of one of a few others, or within reach.

    Each direction in turn is cut into slices, and those that hold none of the few are dropped.
    """
    if not len(few):
        return np.empty(0, dtype=int)
    low, high = bounding_box(few)
    margin = reach + _CELL * _SAME_PLACE * max(box_diagonal(few), float(np.abs(few).max())) or 1e-30
    rows = np.flatnonzero((points[:, 0] >= low[0] - margin) & (points[:, 0] <= high[0] + margin))
    for column in np.argsort(low - high):
        width = max(2 * margin, (high - low)[column] / _SLICES)
        start, wanted = low[column] - 2.5 * width, np.zeros(_SLICES + 6, dtype=bool)
        wanted[((few[:, column] - start) / width).astype(int)[:, None] + (-1, 0, 1)] = True
        slices = ((points[rows, column] - start) / width).clip(0, _SLICES + 5)
        rows = rows[wanted.take(slices.astype(int))]
    return rows
