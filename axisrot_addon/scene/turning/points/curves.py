"""Turning the selected points of a curve or a surface, with their handles."""

from typing import Any

import numpy as np

from ....core import AxisRotateError, Rotation
from ...access.placement import local_turn
from .columns import Column, Points, flags

# What a handle becomes when it is moved without its point, as in Blender's own Rotate.
_SET_FREE = {"AUTO": "ALIGNED", "VECTOR": "FREE"}


class CurvePoints(Points):
    def check(self, turn: Rotation) -> None:
        tilt = local_turn(self.obj, turn).direction[:2]
        if self.obj.type == "CURVE" and self.data.dimensions == "2D" and np.abs(tilt).max() > 1e-5:
            raise AxisRotateError(
                f'"{self.obj.name}" is a 2D curve, and this turn would leave its plane. '
                "Set it to 3D, or turn around its own Z axis"
            )

    def turn(self, turn: Rotation) -> list[str]:
        bent = [c.points for c in self.columns if c.name == "handle_left" and self._bends(c.points)]
        for point in (point for points in bent for point in points):
            if not point.select_control_point and (
                point.select_left_handle or point.select_right_handle
            ):
                kinds = point.handle_left_type, point.handle_right_type
                point.handle_left_type, point.handle_right_type = (
                    _SET_FREE.get(k, k) for k in kinds
                )
        warnings = super().turn(turn)
        for points in bent:
            points[0].co = points[0].co  # Has Blender work out the automatic handles again.
        return warnings

    def _bends(self, points: Any) -> bool:
        """Whether only part of a spline turns."""
        chosen = [column.chosen for column in self.columns if column.points is points]
        return bool(np.any(chosen) and not np.all(chosen))

    def _columns(self) -> list[Column]:
        columns = []
        for spline in self.data.splines:
            is_bezier = spline.type == "BEZIER"
            points = spline.bezier_points if is_bezier else spline.points
            shown = ~flags(points, "hide")
            if not is_bezier:
                columns.append(Column(points, "co", shown & flags(points, "select"), width=4))
                continue
            whole = flags(points, "select_control_point")
            columns.append(Column(points, "co", shown & whole))
            for side in ("left", "right"):
                chosen = whole | flags(points, f"select_{side}_handle")
                columns.append(Column(points, f"handle_{side}", shown & chosen))
        return columns
