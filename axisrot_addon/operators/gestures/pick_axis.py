"""The step that picks an axis from what is seen under the pointer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from bpy.types import Event

from ...core import Axis, AxisRotateError
from ...core.rotation import HANDS
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import clamp, dial_limits, radial_direction, recenter_axis
from ...geometry.joints import Proposal
from ...geometry.picking.features import PICK_RADIUS, Feature
from ...geometry.picking.visibility import SNAP_KINDS, SNAP_RADIUS, Hit
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef
from ...scene.access.scene_settings import settings_of
from ...scene.access.units import angle_text
from ...scene.axes import picked
from ...scene.axes.anchored_axis import AnchoredAxis
from ...scene.axes.carried import carried_center
from ...scene.axes.joints import guess_text, propose_joints
from ...scene.axes.scene_split import SceneSplit
from ...scene.turning.movable import Movable, center_of, first_warning
from ...scene.turning.posed.hinges import room_to_turn
from ..support.from_context import (
    free_hinge,
    movables_in,
    picker_in,
    selection_context,
    why_nothing_turns,
)
from .axis_keys import XYZ_KEYS, AxisKeys
from .step import Pointer, Sketch, Step

# The modes of picking, each as the key that switches to it. X, Y and Z are modes too.
_AUTO = "A"
_EDGE = "E"
_CIRCLE = "C"
_HINGE = "H"
_JOINT = "J"
_NORMAL = "N"
_TWO_POINTS = "P"
_STORED = "S"
_MODE_KEYS = (_AUTO, _EDGE, _CIRCLE, _HINGE, _JOINT, _NORMAL, _TWO_POINTS, _STORED, *XYZ_KEYS)

_SNAP_KINDS_AND_EDGES = (*SNAP_KINDS, "EDGE")


class PickAxis(Step):
    """The artist clicks an axis. Once complete, `picked_axis` and `picked_pivot` give the result.

    Each mode has a method `_..._axis`, which returns the axis under the pointer, if there is one,
    and adds to the sketch what it was taken from.

    Attributes:
        picked_hinge: The selection's hinge, if that was offered and the axis is its axis.
        center: (3,) the middle of what turns, if anything does. The arc starts on that side.
        is_flipped: Whether Flip is on. `picked_axis` takes that into account already.
    """

    def __init__(
        self,
        context: Context,
        *,
        hand: str,
        flipped: bool,
        angle: float | None = None,
        movables: Sequence[Movable] = (),
        cause: str = "",
        offers_hinge: bool = False,
    ) -> None:
        """Start on the selection's hinge, if that is offered, and otherwise in the mode Auto.

        Args:
            hand: The hand to draw the arc for.
            flipped: Whether to start with Flip on.
            angle: The angle to draw, in radians, if it is known already.
            movables: What will turn. The header shows its warnings.
            cause: Why the artist is asked, for the header until another mode is chosen.
            offers_hinge: Whether the command can turn the hinge that the selection has.
        """
        self._scene = context.scene
        self._selection = selection_context(context)
        self._picker = picker_in(context)
        self._scene_split = SceneSplit(self._picker.instances, self._selection.objects)
        self._stored_axis = settings_of(context.scene).axis
        self._axis_keys = AxisKeys(context)
        self._movables = movables
        self._cause = cause
        faces_center = self._scene_split.turning_center()
        self._selection_center = _movables_center(context) if faces_center is None else faces_center
        self._hinge = free_hinge(context)
        self._hinge_center = carried_center(self._hinge) if self._hinge else None
        self._offers_hinge = offers_hinge
        self._is_pose_mode = context.mode == "POSE"
        label = "" if angle is None else angle_text(context.scene, angle)
        self._blank_sketch = Sketch(hand=hand, angle=angle, label=label)

        # What keys and clicks have chosen so far.
        self._mode = _HINGE if self._hinge and offers_hinge else _AUTO
        self.is_flipped = flipped
        self._joint_index = 0
        self._first_point: Hit | None = None  # of Two Points

        # What is under the pointer.
        self._axis: Axis | None = None
        self._pivot: Floats | None = None  # a point near which to draw the arc
        self._hovered_point: Hit | None = None
        self.center: Floats | None = None
        self.picked_hinge: HingeRef | None = None

        hinge_hint = "H: Hinge    " if self._hinge else ""
        self.key_hints = (
            f"Click: Choose    {hinge_hint}A: Auto    E: Edge    C: Circle    J: Joint    "
            "X, Y, Z: Direction    N: Normal    P: Two Points    S: Stored    F: Flip    "
            "Esc: Cancel"
        )

    def picked_axis(self) -> Axis:
        assert self._axis is not None
        return self._axis

    def picked_pivot(self) -> Floats:
        """Return the point on the axis that the arc is drawn around, (3,) in world space."""
        assert self.sketch.axis is not None
        return as_float64(self.sketch.axis.origin)

    def uses_key(self, event: Event) -> bool:
        return event.type in _MODE_KEYS or event.type == "F"

    def press(self, event: Event) -> None:
        if event.type == "F":
            self.is_flipped = not self.is_flipped
        elif event.type in _MODE_KEYS:
            self._switch_mode(event.type)

    def _switch_mode(self, key: str) -> None:
        if key == _HINGE and self._hinge is None:
            return
        if key == _JOINT and self._mode == _JOINT:
            self._joint_index += 1
        self._axis_keys.press(key)
        is_third_press = key in XYZ_KEYS and self._axis_keys.direction is None
        self._mode = _AUTO if is_third_press else key
        self._first_point = None

    def update(self, pointer: Pointer, event: Event) -> None:
        self._picker.set_view(pointer.view, pointer.xray)
        self._hovered_point = None
        self._pivot = None
        self.picked_hinge = None
        self.sketch = replace(self._blank_sketch)  # a copy
        try:
            axis = self._axis_under(pointer)
        except AxisRotateError as error:
            axis = None
            self.header = str(error)
        if axis is not None and self.is_flipped:
            axis = axis.flipped()
        self._axis = axis
        if axis is None:
            return
        self.sketch.axis = axis if self._pivot is None else recenter_axis(axis, self._pivot)
        is_carried = self.picked_hinge and self._hinge_center is not None
        self.center = self._hinge_center if is_carried else self._selection_center
        if self.center is not None:
            self.sketch.spoke = radial_direction(axis, self.center)
        if self.picked_hinge:
            self._sketch_limits(self.picked_hinge, axis)
        else:
            self.header = first_warning(self._movables, axis) or self.header

    def _sketch_limits(self, hinge: HingeRef, axis: Axis) -> None:
        """Add a hinge's limits to the sketch, and stop the arc at them."""
        sketch = self.sketch
        sketch.limits = dial_limits(room_to_turn(hinge, axis), HANDS[sketch.hand])
        if sketch.angle is not None:
            sketch.angle = clamp(sketch.angle, sketch.limits)
            sketch.label = angle_text(self._scene, sketch.angle)

    def confirm(self) -> bool:
        if self._mode == _TWO_POINTS and self._first_point is None:
            self._first_point = self._hovered_point
        return self._axis is not None

    def _axis_under(self, pointer: Pointer) -> Axis | None:
        """Say in the header what to click in this mode, and return the axis that it would give."""
        if self._mode == _AUTO:
            bone = "a bone, " if self._is_pose_mode else ""
            prompt = f"Click {bone}an edge, a rim or a round wall"
            self.header = f"{self._cause}. {prompt}" if self._cause else prompt
            return self._auto_axis(pointer)
        if self._mode == _HINGE:
            return self._hinge_axis("A for another axis")
        if self._mode == _EDGE:
            self.header = "Click the edge to turn around"
            return self._feature_axis(self._picker.edge, pointer)
        if self._mode == _CIRCLE:
            self.header = "Click a ring of edges"
            return self._feature_axis(self._picker.circle, pointer)
        if self._mode == _NORMAL:
            self.header = "Click the face to turn around"
            return self._normal_axis(pointer)
        if self._mode == _TWO_POINTS:
            self.header = "Click two points on the axis"
            return self._two_points_axis(pointer)
        if self._mode == _STORED:
            self.header = "Click to use the stored axis"
            stored: Axis = self._stored_axis.read()
            return stored
        if self._mode == _JOINT:
            return self._joint_axis()
        self.header = f"Click the point to turn around, along {self._axis_keys.label}"
        return self._xyz_axis(pointer)

    def _hinge_axis(self, other_choice: str) -> Axis:
        """Take the selection's hinge, wherever the pointer is."""
        assert self._hinge is not None
        axis = picked.hinge_axis(self._hinge)
        self.header = f'Click to take the hinge "{self._hinge.name}", or press {other_choice}'
        self._note_hinge(self._hinge)
        return axis

    def _note_hinge(self, hinge: HingeRef) -> None:
        """Make a hinge that gives the axis the one to turn, if it is the one on offer."""
        if self._offers_hinge and hinge == self._hinge:
            self.picked_hinge = hinge

    def _auto_axis(self, pointer: Pointer) -> Axis | None:
        """Prefer a bone in plain sight, then an edge, rim or round wall, then a hidden bone."""
        bone = self._bone_under(pointer)
        if bone is None or bone.is_hidden:
            axis = self._feature_axis(self._picker.auto, pointer)
            if axis is not None or bone is None:
                return axis
        self.sketch.segments = bone.ends[np.newaxis]
        axis = bone.axis()
        self._note_hinge(HingeRef(bone.obj, bone.name))
        return axis

    def _bone_under(self, pointer: Pointer) -> picked.PickedBone | None:
        radius = PICK_RADIUS * pointer.ui_scale
        return picked.bone_at(self._picker, self._selection.objects, pointer.pixel, radius)

    def _feature_axis(
        self, pick: Callable[[Floats, float], Feature | None], pointer: Pointer
    ) -> Axis | None:
        """Use a method of the picker, and direct the axis so that a positive angle opens."""
        feature = pick(pointer.pixel, PICK_RADIUS * pointer.ui_scale)
        if feature is None:
            return None
        self.sketch.segments = feature.segments
        self._pivot = feature.point
        return self._scene_split.orient_to_open(picked.feature_axis(feature))

    def _normal_axis(self, pointer: Pointer) -> Axis | None:
        hit = self._picker.face_at(pointer.pixel)
        if hit is None:
            return None
        axis, outline = picked.face_axis(self._picker, hit)
        self.sketch.segments = outline
        return axis

    def _two_points_axis(self, pointer: Pointer) -> Axis | None:
        """Go from the point that was clicked first to the one under the pointer."""
        self._hovered_point = self._picker.snap_point(pointer.pixel, SNAP_RADIUS * pointer.ui_scale)
        hits = [hit for hit in (self._first_point, self._hovered_point) if hit]
        self.sketch.points = [hit.point for hit in hits]
        if len(hits) < 2:
            return None
        start, end = hits
        if np.array_equal(start.point, end.point):
            return None
        self.sketch.segments = as_float64([[start.point, end.point]])
        vertices = [hit.element for hit in hits if hit.element >= 0]
        return AnchoredAxis(end.point - start.point, start.point, start.instance.owner, vertices)

    def _xyz_axis(self, pointer: Pointer) -> Axis | None:
        """Go along X, Y or Z, through a bone's head or else the point under the pointer."""
        direction = self._axis_keys.direction
        assert direction is not None
        bone = self._bone_under(pointer)
        if bone:
            point = bone.ends[0]
            owner = bone.obj
        else:
            radius = SNAP_RADIUS * pointer.ui_scale
            hit = self._picker.snap_point(pointer.pixel, radius, _SNAP_KINDS_AND_EDGES)
            if hit is None:
                return None
            point = hit.point
            owner = hit.instance.owner
        self.sketch.points = [point]
        return AnchoredAxis(direction, point, owner)

    def _joint_axis(self) -> Axis:
        """Take one of the joints that are proposed for the selection, wherever the pointer is.

        The selection's own hinge comes before them, and needs no search.
        """
        index = self._joint_index
        if self._hinge and index == 0:
            return self._hinge_axis("J for a guess at another joint")
        joints = self._joints
        if isinstance(joints, AxisRotateError):
            raise joints
        if self._hinge:
            index -= 1
        if index == len(joints):  # After the last comes the first again.
            self._joint_index = 0
            return self._joint_axis()
        self.header = f"{guess_text(joints, index)}. Click to take it, or press J for the next"
        self.sketch.is_guess = True
        return joints[index].axis

    @cached_property
    def _joints(self) -> list[Proposal] | AxisRotateError:
        """The proposed joints, or why there are none: the search is slow, so both are kept."""
        try:
            return propose_joints(self._selection.objects, self._selection.visible_scene)
        except AxisRotateError as error:
            return error


def _movables_center(context: Context) -> Floats | None:
    """Return the (3,) middle of the selection in world space, or None if nothing could turn."""
    if why_nothing_turns(context):
        return None
    try:
        return center_of(movables_in(context))
    except AxisRotateError:
        return None  # Not every command that asks for an axis needs a selection.
