"""Turning the selected points of a curve or a surface, with their handles."""

from typing import Any

import numpy as np
from bpy.types import Spline

from ....core import AxisRotateError, Rotation
from ...access.mesh.meshes import read_array
from ...access.placement import local_turn
from .attributes import PointAttribute, Points, read_flags

# What a handle's type becomes when it is moved without its point, as in Blender's own Rotate.
_TYPE_WHEN_MOVED_ALONE = {"AUTO": "ALIGNED", "VECTOR": "FREE"}

# The sine of the angle by which an axis may miss a 2D curve's Z, for single precision's rounding.
_MAX_TILT = 1e-5


class CurvePoints(Points):
    """The selected control points and handles of a curve or a surface."""

    # The points of each Bézier spline that turns only in part, with the indices of those that
    # stay while a handle of theirs turns.
    _partly_selected: list[tuple[Any, list[int]]]

    def check(self, turn: Rotation) -> None:
        tilt = np.abs(local_turn(self.obj, turn).direction[:2]).max()
        if self.obj.type == "CURVE" and self.data.dimensions == "2D" and tilt > _MAX_TILT:
            raise AxisRotateError(
                f'"{self.obj.name}" is a 2D curve, and this turn would leave its plane. '
                "Set it to 3D, or turn around its own Z axis"
            )

    def turn(self, turn: Rotation) -> list[str]:
        for points, indices in self._partly_selected:
            for index in indices:
                _release_handles(points[index])
        warnings = super().turn(turn)
        for points, _ in self._partly_selected:
            points[0].co = points[0].co  # Has Blender work out the automatic handles again.
        return warnings

    def _find_attributes(self) -> list[PointAttribute]:
        self._partly_selected = []
        attributes = []
        for spline in self.data.splines:
            if spline.type == "BEZIER":
                attributes += self._bezier_attributes(spline)
            else:
                attributes.append(_poly_or_nurbs_attribute(spline))
        return attributes

    def _bezier_attributes(self, spline: Spline) -> list[PointAttribute]:
        """Return a spline's control points and handles, and note if it is `_partly_selected`."""
        points = spline.bezier_points
        # In the type that Blender keeps it in, this flag reads several times as quickly.
        visible = read_array(points, "hide", dtype=np.uint8) == 0
        control = visible & read_flags(points, "select_control_point")
        left = right = control  # A control point takes its handles along.
        if not control.all():
            left = control | (visible & read_flags(points, "select_left_handle"))
            right = control | (visible & read_flags(points, "select_right_handle"))
            any_handle = left | right
            if any_handle.any():
                handle_only = np.flatnonzero(any_handle & ~control).tolist()
                self._partly_selected.append((points, handle_only))
        return [
            PointAttribute(points, "co", control),
            PointAttribute(points, "handle_left", left),
            PointAttribute(points, "handle_right", right),
        ]


def _poly_or_nurbs_attribute(spline: Spline) -> PointAttribute:
    points = spline.points
    visible = read_array(points, "hide", dtype=np.int16) == 0  # Blender's own type, for speed.
    return PointAttribute(points, "co", visible & read_flags(points, "select"), width=4)


def _release_handles(point: Any) -> None:
    """Give a Bézier point's handles types that let them stay where they are put."""
    left = point.handle_left_type
    right = point.handle_right_type
    point.handle_left_type = _TYPE_WHEN_MOVED_ALONE.get(left, left)
    point.handle_right_type = _TYPE_WHEN_MOVED_ALONE.get(right, right)
