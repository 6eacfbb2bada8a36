"""The oriented bounding box of a part, which tells its size and its build."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import (
    Floats,
    area_vectors,
    bounding_box,
    box_diagonal,
    cross_rows,
    lengths,
    normalize,
)
from ..mesh_arrays import TriangleSoup

# Parts stand on one level if their bottoms differ by less than this share of their size.
SAME_LEVEL = 0.01

# A plate is at most this thick for its width. A door with its handle stays below it.
_PLATE_THICKNESS = 0.25

# A plate lies flat if it is nearer to level than to upright.
_LEVEL_COSINE = math.cos(math.radians(45))

# So many points or triangles are enough to compare the ways in which a box could be turned.
_SAMPLE_COUNT = 2000

_CORNER_SIGNS = np.array(list(itertools.product((-1, 1), repeat=3)))


@dataclass(frozen=True, eq=False)
class Box:
    """An oriented bounding box.

    Attributes:
        center: (3,) its middle.
        axes: (3, 3) unit directions of its sides, as rows, from the shortest to the longest.
        extents: (3,) lengths of those sides: the thickness, the width and the length.
        bounds: (2, 3) lowest and highest corner of the part, along the world's axes.
    """

    center: Floats
    axes: Floats
    extents: Floats
    bounds: Floats

    @classmethod
    def along(cls, axes: Floats, points: Floats) -> "Box":
        """Return the box around (n, 3) points whose sides follow (3, 3) orthonormal rows."""
        low, high = bounding_box(points @ axes.T)
        order = np.argsort(high - low)
        return cls((low + high) / 2 @ axes, axes[order], (high - low)[order], bounding_box(points))

    @classmethod
    def around(cls, soup: TriangleSoup) -> "Box":
        """Return a tight box: along the world's axes, the principal axes, or the largest face."""
        points = soup.points[:: len(soup.points) // _SAMPLE_COUNT + 1]
        centered = points - points.mean(axis=0)
        frames = [np.eye(3), np.linalg.eigh(centered.T @ centered)[1].T]

        corners = soup.corners(slice(None, None, len(soup.triangles) // _SAMPLE_COUNT + 1))
        normals = area_vectors(corners)
        if normals.any():
            largest = lengths(normals).argmax()
            normal = normalize(normals[largest])
            for side in normalize(corners[largest] - corners[largest, [1, 2, 0]]):
                frames.append(np.array([normal, side, cross_rows(normal, side)]))

        def half_surface(axes: Floats) -> float:
            x, y, z = np.ptp(axes @ centered.T, axis=1)
            return float(x * y + y * z + z * x)

        return cls.along(min(frames, key=half_surface), soup.points)

    @cached_property
    def size(self) -> float:
        """The length of the diagonal."""
        return float(lengths(self.extents))

    @property
    def thickness(self) -> float:
        return float(self.extents[0])

    @property
    def width(self) -> float:
        return float(self.extents[1])

    @property
    def volume(self) -> float:
        return float(self.extents.prod())

    @property
    def bottom(self) -> float:
        return float(self.bounds[0, 2])

    @property
    def height(self) -> float:
        return float(self.bounds[1, 2] - self.bounds[0, 2])

    @property
    def is_plate(self) -> bool:
        return self.thickness < _PLATE_THICKNESS * self.width

    @property
    def is_level(self) -> bool:
        """Whether its broadest side faces up."""
        return bool(abs(self.axes[0, 2]) > _LEVEL_COSINE)

    @property
    def is_upright_plate(self) -> bool:
        return self.is_plate and not self.is_level

    @cached_property
    def corners(self) -> Floats:
        """The (8, 3) corners."""
        return np.asarray(self.center + (_CORNER_SIGNS * self.extents / 2) @ self.axes)

    def to_local(self, points: Floats) -> Floats:
        """Return (..., 3) points as distances from the center along the box's axes."""
        return np.asarray((points - self.center) @ self.axes.T)

    def contains(self, point: Floats) -> bool:
        return bool((np.abs(self.to_local(point)) <= self.extents / 2).all())


def overall_size(parts: Iterable[int], boxes: Sequence[Box]) -> float:
    """Return the diagonal of the world-aligned box around the parts with these indices."""
    return box_diagonal(np.concatenate([boxes[part].bounds for part in parts]))
