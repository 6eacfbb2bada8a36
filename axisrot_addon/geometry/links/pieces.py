"""A model's pieces, and the measures of shape by which they are told apart.

A piece is one object's surface. All is in world space, where Z is up.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core import Axis
from ..arrays import Floats, area_vectors, as_float64, lengths, orthonormal_basis
from ..mesh_arrays import TriangleSoup
from ..parts import Box
from ..sampling import sample_surface

_SAMPLE_COUNT = 1000  # Enough to give a surface's extents to a few percent.

# An octagon's inner radius is 0.92 of its outer one, and a hexagon's only 0.87.
_MIN_ROUNDNESS = 0.88
_SPOKE_COUNT = 24


class Piece(NamedTuple):
    """One object of a model.

    Attributes:
        soup: Its surface.
        carrier: The index of the piece that it hangs on, which comes earlier. None for a base.
        is_hinged: Whether it has a hinge on its carrier already.
        is_fixed: Whether it is known to be fixed to its carrier.
        origins: (n, 3) points that an artist may have put on its axis.
    """

    soup: TriangleSoup
    carrier: int | None = None
    is_hinged: bool = False
    is_fixed: bool = False
    origins: Floats = np.empty((0, 3))


class Shape:
    """Measures of a surface that depend on neither its tessellation nor its orientation.

    Attributes:
        points: (n, 3) points spread evenly over it.
        area: Its area.
        box: Its oriented bounding box.
    """

    def __init__(self, points: Floats, area: float, box: Box) -> None:
        self.points = points
        self.area = area
        self.box = box

    @classmethod
    def of(cls, soup: TriangleSoup) -> "Shape":
        triangles = soup.corners()
        area = float(lengths(area_vectors(triangles)).sum())
        points = sample_surface(triangles, _SAMPLE_COUNT).points if area else soup.points
        return cls(points, area, Box.around(soup))

    @classmethod
    def joined(cls, shapes: Sequence["Shape"]) -> "Shape":
        """Return the shape of several together, with no more points than one of them has."""
        if len(shapes) == 1:
            return shapes[0]
        points = np.concatenate([shape.points for shape in shapes])
        stride = math.ceil(len(points) / _SAMPLE_COUNT)
        corners = np.concatenate([shape.box.corners for shape in shapes])
        largest = max(shapes, key=lambda shape: shape.size)
        area = sum(shape.area for shape in shapes)
        return cls(points[::stride], area, Box.along(largest.box.axes, corners))

    @property
    def size(self) -> float:
        return self.box.size

    def is_flatter_than(self, ratio: float) -> bool:
        """Tell whether its thickness is less than this share of its width."""
        return self.box.thickness < ratio * self.box.width

    def extents_around(self, axis: Axis) -> tuple[float, float]:
        """Return its length along an axis, and the diameter that it sweeps around it."""
        local = self._seen_along(axis)
        return float(np.ptp(local[:, 2])), 2 * float(lengths(local[:, :2]).max())

    def is_round(self, axis: Axis) -> bool:
        """Tell whether its outline, seen along an axis, is a circle around that axis."""
        angles = np.arange(_SPOKE_COUNT) * math.tau / _SPOKE_COUNT
        spokes = as_float64([np.cos(angles), np.sin(angles)])
        reaches = (self._seen_along(axis)[:, :2] @ spokes).max(axis=0)
        return bool(reaches.min() > _MIN_ROUNDNESS * reaches.max())

    def _seen_along(self, axis: Axis) -> Floats:
        """Return the (n, 3) points in a frame whose Z is the axis."""
        return as_float64((self.points - axis.origin) @ orthonormal_basis(axis.direction).T)
