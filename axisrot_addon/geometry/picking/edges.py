"""The edges of one placed shape, a few at a time, with those in one place as one."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, area_vectors, dots, lengths, placed, units
from ..creases import FLAT, STEP, creases_of
from ..shape import Placed

Distance = Callable[[Floats], Floats]  # of points from some line, circle or point

_ENOUGH = 64  # chunks


class Edges(NamedTuple):
    ends: Floats
    bends: Floats
    indices: Ints  # two of the mesh's edges that lie there, which may be the same one
    is_diagonal: Mask  # it looks like the mere triangulation of a flat face

    def where(self, rows: Mask | Ints | int) -> "Edges":
        return Edges(*(column[rows] for column in self))  # type: ignore[arg-type]

    @property
    def sharp(self) -> "Edges":
        return self.where(self.bends > STEP)

    @property
    def soft(self) -> "Edges":
        return self.where(self.bends <= STEP)


def edges_of(on: Placed, pieces: Ints) -> Edges:
    corners = on.corners(pieces)
    points = corners.reshape(-1, 3)
    creases = creases_of(points, np.arange(len(points)).reshape(-1, 3))
    side_edges = on.shape.side_edges(pieces)
    indices = side_edges.ravel()[creases.sides]
    indices = np.where(indices < 0, indices[:, ::-1], indices)

    # Between triangles, only a side that meets another squarely is likely to have been drawn.
    ways = units(corners[:, [1, 2, 0]] - corners)
    square = np.abs(dots(ways, ways[:, [1, 2, 0]])) < 1e-3
    in_polygon = (side_edges < 0).any(axis=1, keepdims=True)
    drawn = (square | square[:, [2, 0, 1]] | in_polygon).ravel()[creases.sides].any(axis=1)

    edges = Edges(points[creases.ends], creases.bends, indices, (creases.bends < FLAT) & ~drawn)
    proper = creases.ends[:, 0] != creases.ends[:, 1]
    return edges.where((indices[:, 0] >= 0) & proper)


class Search:
    """Finds a shape's parts by where they are in the world."""

    def __init__(self, on: Placed) -> None:
        self.on = on

    @cached_property
    def noise(self) -> float:
        """How far single precision may have put a vertex from where it was meant to be."""
        return 4e-7 * float(np.abs(self.on.shape.box).max()) * self._stretch

    def pieces(self, distance: Distance, reach: float, around: Floats | None = None) -> Ints:
        """At least all those that come within reach or, of very many, those `around` a point."""
        centers, radii = self._balls
        chunks = np.flatnonzero(distance(centers) <= radii + reach)
        if around is not None:
            chunks = chunks[np.argsort(lengths(centers[chunks] - around) - radii[chunks])[:_ENOUGH]]
        return self.on.shape.pieces_in(chunks)

    def edges(
        self, distance: Distance, reach: float, ends: int = 2, around: Floats | None = None
    ) -> Edges:
        """Those with at least so many ends within reach."""
        pieces = self.pieces(distance, reach, around)
        a, b, c = (distance(self.on.corners(pieces)) <= reach).astype(np.int8).T
        edges = edges_of(self.on, pieces[a + b + c >= ends])
        return edges.where((distance(edges.ends) <= reach).sum(axis=1) >= ends)

    def section(
        self, point: Floats, direction: Floats, distance: Distance, reach: float, _ends: int
    ) -> Floats:
        """Seen along a direction, the walls that run that way through a point's level."""
        corners = self.on.corners(self.pieces(distance, reach))
        heights = dots(corners - point, direction)
        level = np.flatnonzero((heights.min(axis=1) <= 0) & (heights.max(axis=1) >= 0))
        walls = level[np.abs(units(area_vectors(corners[level])) @ direction) < 0.02]
        return longest_sides(corners[walls] - heights[walls, :, None] * direction)

    @cached_property
    def _stretch(self) -> float:
        return float(np.linalg.norm(self.on.matrix[:3, :3], 2))

    @cached_property
    def _balls(self) -> tuple[Floats, Floats]:
        low, high = self.on.shape.chunks[1].swapaxes(0, 1)
        return placed(self.on.matrix, (low + high) / 2), lengths(high - low) * self._stretch / 2


def longest_sides(triangles: Floats) -> Floats:
    longest = lengths(triangles[:, [1, 2, 0]] - triangles).argmax(axis=1)[:, None]
    return np.asarray(triangles[np.arange(len(triangles))[:, None], (longest + np.arange(2)) % 3])
