"""Turning the selected points of a lattice."""

from .attributes import PointAttribute, Points, flags


class LatticePoints(Points):
    def _columns(self) -> list[PointAttribute]:
        points = self.data.points
        return [PointAttribute(points, "co_deform", flags(points, "select"))]
