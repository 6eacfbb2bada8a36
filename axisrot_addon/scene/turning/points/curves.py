"""Turning the selected points of a curve or a surface, with their handles."""

from functools import partial
from typing import Any

import numpy as np

from ....core import AxisRotateError, Rotation
from ...access.mesh.meshes import read_array
from ...access.placement import local_turn
from .attributes import PointAttribute, Points, flags

# What a handle becomes when it is moved without its point, as in Blender's own Rotate.
_SET_FREE = {"AUTO": "ALIGNED", "VECTOR": "FREE"}
_SIDES, _POSITIONS = ("left", "right"), ("co", "handle_left", "handle_right")


class CurvePoints(Points):
    def check(self, turn: Rotation) -> None:
        tilt = local_turn(self.obj, turn).direction[:2]
        if self.obj.type == "CURVE" and self.data.dimensions == "2D" and np.abs(tilt).max() > 1e-5:
            raise AxisRotateError(
                f'"{self.obj.name}" is a 2D curve, and this turn would leave its plane. '
                "Set it to 3D, or turn around its own Z axis"
            )

    def turn(self, turn: Rotation) -> list[str]:
        for point in (points[row] for points, lone in self._bent for row in lone):
            kinds = point.handle_left_type, point.handle_right_type
            point.handle_left_type, point.handle_right_type = (_SET_FREE.get(k, k) for k in kinds)
        warnings = super().turn(turn)
        for points, _ in self._bent:
            points[0].co = points[0].co  # Has Blender work out the automatic handles again.
        return warnings

    def _columns(self) -> list[PointAttribute]:
        """Also notes the splines that turn in part, each with its points that leave a handle."""
        columns, self._bent = [], list[tuple[Any, list[int]]]()
        for spline in self.data.splines:
            is_bezier = spline.type == "BEZIER"
            points = spline.bezier_points if is_bezier else spline.points
            # In the type that Blender keeps it in, this flag reads several times as quickly.
            shown = read_array(points, "hide", dtype=np.uint8 if is_bezier else np.int16) == 0
            if not is_bezier:
                columns.append(
                    PointAttribute(points, "co", shown & flags(points, "select"), width=4)
                )
                continue
            left = right = whole = shown & flags(points, "select_control_point")
            if not whole.all():
                left, right = (whole | shown & flags(points, f"select_{h}_handle") for h in _SIDES)
                if (left | right).any():
                    self._bent.append((points, np.flatnonzero((left | right) & ~whole).tolist()))
            columns += map(partial(PointAttribute, points), _POSITIONS, (whole, left, right))
        return columns
