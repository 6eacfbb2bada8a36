"""The step that picks a point beside the axis."""

from bpy.types import Event

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import radial_direction, recenter_axis
from ...geometry.picking.visibility import SNAP_RADIUS, VisibilityQuery
from .step import Pointer, Sketch, Step


class PickPoint(Step):
    """The artist clicks a point off the axis. Once complete, it is `point`, (3,) in world space."""

    key_hints = "Click: Choose, snapping to vertices and edge midpoints    Esc: Cancel"

    def __init__(
        self, picker: VisibilityQuery, axis: Axis, prompt: str, start: Floats | None = None
    ) -> None:
        """`prompt` is for the header. With a `start`, the sketch shows the turn from there."""
        self.point: Floats | None = None
        self._picker = picker
        self._axis = axis
        self._prompt = prompt
        self._start = start

    def update(self, pointer: Pointer, event: Event) -> None:
        self._picker.set_view(pointer.view, pointer.xray)
        hit = self._picker.snap_point(pointer.pixel, SNAP_RADIUS * pointer.ui_scale)
        self.point = hit.point if hit else None
        self.header = self._prompt

        points = [point for point in (self._start, self.point) if point is not None]
        self.sketch = Sketch(self._axis, points=points)
        if not points:
            return
        self.sketch.axis = recenter_axis(self._axis, points[0])
        self.sketch.spoke = radial_direction(self._axis, points[0])
        lines_to_axis = [[point, recenter_axis(self._axis, point).origin] for point in points]
        self.sketch.segments = as_float64(lines_to_axis)
        try:
            # This refuses a point on the axis, so it is called for a single point too.
            angle = self._axis.angle_between(points[0], points[-1])
        except AxisRotateError as error:
            self.point = None
            self.header = str(error)
            return
        if len(points) == 2:
            self.sketch.angle = angle

    def confirm(self) -> bool:
        return self.point is not None
