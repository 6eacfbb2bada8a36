"""Turning the selected points of a lattice."""

from .columns import Column, Points, flags


class LatticePoints(Points):
    def _columns(self) -> list[Column]:
        points = self.data.points
        return [Column(points, "co_deform", flags(points, "select"))]
