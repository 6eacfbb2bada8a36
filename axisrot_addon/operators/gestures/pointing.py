"""The step that picks an axis from what is seen under the pointer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from bpy.types import Event

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import radial_direction, recenter_axis
from ...geometry.joints import Proposal
from ...geometry.picking.features import PICK_RADIUS, Feature, Picker
from ...geometry.picking.visibility import SNAP_KINDS, SNAP_RADIUS, Hit
from ...scene.access.blender_types import Context
from ...scene.access.scene_settings import settings_of
from ...scene.access.units import angle_text
from ...scene.axes import picked
from ...scene.axes.anchored_axis import AnchoredAxis
from ...scene.axes.direct import bone_axis
from ...scene.axes.joints import guess_text, joints_of
from ...scene.axes.scene_split import SceneSplit
from ...scene.turning.movable import Movable, center_of, first_warning
from ..from_context import selection_context, visible_scene_in
from .axis_keys import KEYS, AxisKeys
from .step import Pointer, Sketch, Step

Finder = Callable[[Floats, float], Feature | None]

_ANY_POINT = (*SNAP_KINDS, "EDGE")


def picker_in(context: Context) -> Picker:
    """A picker for what this viewport shows."""
    return picked.picker_of(context.evaluated_depsgraph_get(), visible_scene_in(context).is_visible)


class PickAxis(Step):
    """`axis` is the one under the pointer, if any."""

    keys = (
        "Click: Choose    A: Auto    E: Edge    C: Circle    J: Joint    X, Y, Z: Direction    "
        "N: Normal    P: Two Points    S: Stored    F: Flip    Esc: Cancel"
    )
    cause = ""  # why the artist is asked to point

    def __init__(
        self,
        context: Context,
        hand: str,
        flipped: bool = False,
        angle: float | None = None,
        movables: Sequence[Movable] = (),
    ) -> None:
        """The sketch shows the `angle`, if that is known. `movables` are what will turn."""
        self.axis: Axis | None = None
        self._choice, self._picker = selection_context(context), picker_in(context)
        self._parting = SceneSplit(self._picker.instances, self._choice.objects)
        self._stored, self._axis_keys = settings_of(context.scene).axis, AxisKeys(context)
        self._movables, self._center = movables, center_of(movables) if movables else None
        label = "" if angle is None else angle_text(context.scene, angle)
        self._blank = Sketch(hand=hand, angle=angle, label=label)
        bone = "a bone, " if context.mode == "POSE" else ""
        self._modes: dict[str, tuple[Callable[[Pointer], Axis | None], str]] = {
            "A": (self._auto, f"Click {bone}an edge, a rim or a round wall"),
            "E": (partial(self._feature, self._picker.edge), "Click the edge to turn around"),
            "J": (self._joint, ""),
            "N": (self._normal, "Click the face to turn around"),
            "P": (self._points, "Click two points on the axis"),
            "C": (partial(self._feature, self._picker.circle), "Click a ring of edges"),
            "S": (lambda _: self._stored.read(), "Click to use the stored axis"),
            **dict.fromkeys(KEYS, (self._through_point, "")),
        }
        self._mode, self._flipped = "A", flipped
        self._first: Hit | None = None
        self._hit: Hit | None = None
        self._pivot: Floats | None = None
        self._guess = 0

    def takes(self, event: Event) -> bool:
        return event.type in (*self._modes, "F")

    def press(self, event: Event) -> None:
        if event.type in self._modes:
            self._guess += event.type == self._mode == "J"
            self._axis_keys.press(event.type)
            is_off = event.type in KEYS and self._axis_keys.direction is None
            self._mode, self._first = "A" if is_off else event.type, None
        self._flipped ^= event.type == "F"

    def follow(self, pointer: Pointer, event: Event) -> None:
        find, prompt = self._modes[self._mode]
        self.header = f"{self.cause}. {prompt}" if self.cause else prompt
        self._picker.set_view(pointer.view, pointer.xray)
        self._hit, self._pivot, self.sketch = None, None, replace(self._blank)
        try:
            axis = find(pointer)
        except AxisRotateError as error:
            axis, self.header = None, str(error)
        self.axis = axis.flipped() if axis and self._flipped else axis
        if self.axis is not None:
            pivot = self._pivot
            self.sketch.axis = self.axis if pivot is None else recenter_axis(self.axis, pivot)
            if self._center is not None:
                self.sketch.spoke = radial_direction(self.axis, self._center)
            self.header = first_warning(self._movables, self.axis) or self.header

    def confirm(self) -> bool:
        if self._mode == "P" and self._first is None:
            self._first = self._hit
        return self.axis is not None

    def chosen(self) -> tuple[Axis, Floats]:
        """Once complete, the axis and the point on it that the sketch is centered on."""
        assert self.axis is not None and self.sketch.axis is not None
        return self.axis, as_float64(self.sketch.axis.origin)

    def _auto(self, pointer: Pointer) -> Axis | None:
        bone = self._bone(pointer)
        if bone is None or bone.is_hidden:
            axis = self._feature(self._picker.auto, pointer)
            if axis or bone is None:
                return axis
        self.sketch.segments = bone.ends[None]
        return bone_axis(bone.obj, bone.name)

    def _bone(self, pointer: Pointer) -> picked.SeenBone | None:
        reach = PICK_RADIUS * pointer.scale
        return picked.bone_at(self._picker, self._choice.objects, pointer.pixel, reach)

    def _through_point(self, pointer: Pointer) -> Axis | None:
        self.header = f"Click the point to turn around, along {self._axis_keys.name}"
        direction = self._axis_keys.direction
        assert direction is not None
        if bone := self._bone(pointer):
            point, owner = bone.ends[0], bone.obj
        elif hit := self._picker.point(pointer.pixel, SNAP_RADIUS * pointer.scale, _ANY_POINT):
            point, owner = hit.point, hit.instance.owner
        else:
            return None
        self.sketch.points = [point]
        return AnchoredAxis(direction, point, owner)

    def _feature(self, find: Finder, pointer: Pointer) -> Axis | None:
        feature = find(pointer.pixel, PICK_RADIUS * pointer.scale)
        if feature is None:
            return None
        self.sketch.segments, self._pivot = feature.segments, feature.point
        return self._parting.opening(picked.feature_axis(feature))

    def _joint(self, pointer: Pointer) -> Axis:
        if isinstance(found := self._joints, AxisRotateError):
            raise found
        number = self._guess % len(found)
        self.header = f"{guess_text(found, number)}. Click to take it, or press J for the next"
        return found[number].axis

    @cached_property
    def _joints(self) -> list[Proposal] | AxisRotateError:
        try:
            return joints_of(self._choice.objects, self._choice.visible_scene)
        except AxisRotateError as error:
            return error

    def _normal(self, pointer: Pointer) -> Axis | None:
        hit = self._picker.face(pointer.pixel)
        if hit is None:
            return None
        axis, self.sketch.segments = picked.face_axis(self._picker, hit)
        return axis

    def _points(self, pointer: Pointer) -> Axis | None:
        self._hit = self._picker.point(pointer.pixel, SNAP_RADIUS * pointer.scale)
        hits = [hit for hit in (self._first, self._hit) if hit]
        self.sketch.points = [hit.point for hit in hits]
        if len(hits) < 2 or np.array_equal(hits[0].point, hits[1].point):
            return None
        (start, end), vertices = self.sketch.points, [h.element for h in hits if h.element >= 0]
        self.sketch.segments = as_float64([[start, end]])
        return AnchoredAxis(end - start, start, hits[0].instance.owner, vertices)
