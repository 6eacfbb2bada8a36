"""Turning the selected points of a lattice."""

from .attributes import PointAttribute, Points, read_flags


class LatticePoints(Points):
    def _find_attributes(self) -> list[PointAttribute]:
        points = self.data.points
        return [PointAttribute(points, "co_deform", read_flags(points, "select"))]
