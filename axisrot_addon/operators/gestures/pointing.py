"""The steps that pick an axis, or a point, from what is seen under the pointer."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from bpy.types import Event

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, doubles
from ...geometry.dial import centered, spoke_toward
from ...geometry.joints import Proposal
from ...geometry.picking.features import REACH, Feature, Picker
from ...geometry.picking.sight import Hit
from ...scene.access.blender_types import Context
from ...scene.access.scene_settings import settings_of
from ...scene.axes import picked
from ...scene.axes.anchored_axis import AnchoredAxis
from ...scene.axes.joints import guess_text, joints_of
from ..reading import choice_in, surroundings_in
from .step import Pointer, Sketch, Step

Finder = Callable[[Floats, float], Feature | None]

_SNAP_REACH = 12  # pixels


def picker_in(context: Context) -> Picker:
    """A picker for what this viewport shows."""
    return picked.picker_of(context.evaluated_depsgraph_get(), surroundings_in(context).is_visible)


class PickAxis(Step):
    """`axis` is the one under the pointer, if any."""

    keys = (
        "Click: Choose    A: Auto    E: Edge    C: Circle    J: Joint    N: Normal    "
        "P: Two Points    S: Stored    F: Flip    Esc: Cancel"
    )

    def __init__(self, context: Context, hand: str, center: Floats | None = None) -> None:
        """`center` is that of whatever will turn."""
        self.axis: Axis | None = None
        self._picker, self._stored = picker_in(context), settings_of(context.scene).axis
        self._hand, self._center = hand, center
        self._modes: dict[str, tuple[Callable[[Pointer], Axis | None], str]] = {
            "A": (
                partial(self._feature, self._picker.auto),
                "Click an edge, a rim or a round wall",
            ),
            "E": (partial(self._feature, self._picker.edge), "Click the edge to turn around"),
            "J": (self._joint, ""),
            "N": (self._normal, "Click the face to turn around"),
            "P": (self._points, "Click two points on the axis"),
            "C": (partial(self._feature, self._picker.circle), "Click a ring of edges"),
            "S": (lambda _: self._stored.read(), "Click to use the stored axis"),
        }
        self._mode, self._flipped = "A", False
        self._first: Hit | None = None
        self._hit: Hit | None = None
        self._pivot: Floats | None = None
        self._choice, self._guess = choice_in(context), 0

    def takes(self, event: Event) -> bool:
        return event.type in (*self._modes, "F")

    def press(self, event: Event) -> None:
        if event.type in self._modes:
            self._guess += event.type == self._mode == "J"
            self._mode, self._first = event.type, None
        self._flipped ^= event.type == "F"

    def follow(self, pointer: Pointer, event: Event) -> None:
        find, self.header = self._modes[self._mode]
        self._picker.look(pointer.view, pointer.xray)
        self._hit, self._pivot, self.sketch = None, None, Sketch(hand=self._hand)
        try:
            axis = find(pointer)
        except AxisRotateError as error:
            axis, self.header = None, str(error)
        self.axis = axis.flipped() if axis and self._flipped else axis
        if self.axis is not None:
            pivot = self._pivot
            self.sketch.axis = self.axis if pivot is None else centered(self.axis, pivot)
            if self._center is not None:
                self.sketch.spoke = spoke_toward(self.axis, self._center)

    def confirm(self) -> bool:
        if self._mode == "P" and self._first is None:
            self._first = self._hit
        return self.axis is not None

    def chosen(self) -> tuple[Axis, Floats]:
        """Once complete, the axis and the point on it that the sketch is centered on."""
        assert self.axis is not None and self.sketch.axis is not None
        return self.axis, doubles(self.sketch.axis.origin)

    def _feature(self, find: Finder, pointer: Pointer) -> Axis | None:
        feature = find(pointer.pixel, REACH * pointer.scale)
        if feature is None:
            return None
        self.sketch.segments, self._pivot = feature.segments, feature.point
        return picked.feature_axis(feature)

    def _joint(self, pointer: Pointer) -> Axis:
        if isinstance(found := self._joints, AxisRotateError):
            raise found
        number = self._guess % len(found)
        self.header = f"{guess_text(found, number)}. Click to take it, or press J for the next"
        return found[number].axis

    @cached_property
    def _joints(self) -> list[Proposal] | AxisRotateError:
        try:
            return joints_of(self._choice.objects, self._choice.surroundings)
        except AxisRotateError as error:
            return error

    def _normal(self, pointer: Pointer) -> Axis | None:
        hit = self._picker.face(pointer.pixel)
        if hit is None:
            return None
        axis, self.sketch.segments = picked.face_axis(self._picker, hit)
        return axis

    def _points(self, pointer: Pointer) -> Axis | None:
        self._hit = self._picker.point(pointer.pixel, _SNAP_REACH * pointer.scale)
        hits = [hit for hit in (self._first, self._hit) if hit]
        self.sketch.points = [hit.point for hit in hits]
        if len(hits) < 2 or np.array_equal(hits[0].point, hits[1].point):
            return None
        (start, end), vertices = self.sketch.points, [h.element for h in hits if h.element >= 0]
        self.sketch.segments = doubles([[start, end]])
        return AnchoredAxis(end - start, start, hits[0].on.owner, vertices)


class PickPoint(Step):
    """Once complete, `point` is a point beside the axis."""

    keys = "Click: Choose, snapping to vertices and edge midpoints    Esc: Cancel"

    def __init__(self, picker: Picker, axis: Axis, header: str, start: Floats | None = None):
        """With a `start`, the sketch shows the turn from there."""
        self.point: Floats | None = None
        self._picker, self._axis, self._header, self._start = picker, axis, header, start

    def follow(self, pointer: Pointer, event: Event) -> None:
        self._picker.look(pointer.view, pointer.xray)
        hit = self._picker.point(pointer.pixel, _SNAP_REACH * pointer.scale)
        self.point, self.header = hit.point if hit else None, self._header
        points = [point for point in (self._start, self.point) if point is not None]
        self.sketch = Sketch(self._axis, points=points)
        if not points:
            return
        self.sketch.axis = centered(self._axis, points[0])
        self.sketch.spoke = spoke_toward(self._axis, points[0])
        self.sketch.segments = doubles([[p, centered(self._axis, p).origin] for p in points])
        try:
            angle = self._axis.angle_between(points[0], points[-1])
            self.sketch.angle = angle if len(points) == 2 else None
        except AxisRotateError as error:
            self.point, self.header = None, str(error)

    def confirm(self) -> bool:
        return self.point is not None
