"""Turning the selected points of a lattice."""

from ....core import Rotation
from .attributes import PointAttribute, Points, read_flags


class LatticePoints(Points):
    def _find_attributes(self) -> list[PointAttribute]:
        points = self.data.points
        return [PointAttribute(points, "co_deform", read_flags(points, "select"))]

    def _move(self, turn: Rotation) -> None:
        super()._move(turn)
        if self.data.use_outside:
            self.data.use_outside = True  # Has Blender interpolate the inner points again.
