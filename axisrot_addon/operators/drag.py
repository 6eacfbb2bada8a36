"""Point at an edge, click, and drag. And the eyedropper, which stops after the click."""

import json
from functools import partial

import bpy
import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy.types import Event

from .. import api
from ..core import Axis
from ..geometry.arrays import doubles
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.anchored_axis import AnchoredAxis, anchored
from ..scene.axes.sources import Found
from ..scene.turning.movable import center_of, turn_all
from .base import AxisCommand, Status
from .gestures.pointing import PickAxis
from .gestures.runner import Gesture, Steps
from .gestures.step import Pointer
from .gestures.turning import Turn
from .reading import movables_in, viewport_in
from .rotate import RotateCommand

_ONCE = {"HIDDEN", "SKIP_SAVE"}


class PickedAxis(AxisCommand):
    """Keeps a picked axis whole for redo, which `origin` and `direction` are too coarse for."""

    picked: StringProperty(options=_ONCE)

    def keep(self, axis: Axis) -> None:
        found = anchored(axis)
        owner = found.owner.session_uid if found.owner else 0
        self.picked = json.dumps([axis.direction, axis.origin, owner, found.vertices])
        self.source, self.flip = "CUSTOM", False
        self.origin, self.direction = axis.origin, axis.direction

    def unflipped(self, context: Context) -> Found:
        if self.source == "CUSTOM" and self.picked:
            direction, origin, owner, vertices = json.loads(self.picked)
            shown = np.array([direction, origin], dtype=np.float32)
            if np.array_equal(shown, doubles([self.direction, self.origin])):
                objects = (obj for obj in bpy.data.objects if obj.session_uid == owner)
                return Found(AnchoredAxis(direction, origin, next(objects, None), vertices))
        return super().unflipped(context)


class AXISROT_OT_drag(Gesture, PickedAxis, RotateCommand):
    """Point at an edge, click, and turn the selection around it"""

    bl_idname = "axisrot.drag"
    bl_label = "Point and Rotate"

    release_confirm: BoolProperty(description="Confirm on letting go of the button", options=_ONCE)

    def steps(self, context: Context) -> Steps:
        if not self.properties.is_property_set("hand"):
            self.hand = settings_of(context.scene).hand
        if not self.properties.is_property_set("source"):
            pointing = PickAxis(context, self.hand, center_of(movables_in(context)))
            yield pointing
            axis, pivot = pointing.chosen()
        else:
            axis = self.axis(context)
            pivot = doubles(axis.origin)
        turning = Turn(context, partial(movables_in, context), axis, pivot, self.hand, self.detach)
        yield turning
        self.keep(turning.axis)
        self.angle, self.detach = turning.angle, turning.detach

    def confirms(self, event: Event) -> bool:
        let_go = self.release_confirm and (event.type, event.value) == ("LEFTMOUSE", "RELEASE")
        return let_go or super().confirms(event)

    def run(self, context: Context) -> None:
        movables, turn = movables_in(context, self.detach), self.rotation(context)
        for movable in movables:
            movable.check(turn)
        api.set_axis(turn.axis, context.scene)
        self.warn(turn_all(movables, turn))


class AXISROT_OT_pick_axis(Gesture, PickedAxis):
    """Point at an edge and click, to store it as the axis"""

    bl_idname = "axisrot.pick_axis"
    bl_label = "Pick Axis"

    at_once: BoolProperty(description="Take the edge under the pointer now", options=_ONCE)

    def invoke(self, context: Context, event: Event) -> Status:
        if not self.at_once or viewport_in(context) is None:
            return super().invoke(context, event)
        pointing = PickAxis(context, "RIGHT")
        pointing.follow(Pointer.of(context, event), event)
        if pointing.axis is None:
            return {"PASS_THROUGH"}  # A click beside any edge selects, as usual.
        self.keep(pointing.axis)
        return self.execute(context)

    def steps(self, context: Context) -> Steps:
        pointing = PickAxis(context, settings_of(context.scene).hand)
        yield pointing
        self.keep(pointing.chosen()[0])

    def run(self, context: Context) -> None:
        api.set_axis(self.axis(context), context.scene)


classes = (AXISROT_OT_drag, AXISROT_OT_pick_axis)
