"""The operators that need an axis, and those that need an angle too."""

import json

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import UILayout

from ..core import Axis, AxisRotateError, Rotation
from ..core.checks import IdleError
from ..core.rotation import HANDS
from ..geometry.arrays import as_float64
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.axes.anchored_axis import AnchoredAxis, as_anchored
from ..scene.axes.sources import SOURCE_ITEMS, SOURCES, WITH_LOCAL_AXIS, FoundAxis
from ..scene.storage import properties
from .command import ONCE
from .from_context import selection_context, selection_fingerprint, viewport_in, why_nothing_turns
from .gestures.pointing import PickAxis
from .gestures.runner import Gesture, Steps
from .precision import intended_angle, intended_vector


class AxisCommand(Gesture):
    """An operator that needs an axis. If its source has none, an artist gets to point at one."""

    _found: FoundAxis | None = None  # so that a slow source is asked only once

    shown: tuple[str, ...] = ()
    done_already = ""  # why it cannot be repeated on the same selection, if it cannot

    source: EnumProperty(
        name="Axis", description="Where to take the axis from", items=SOURCE_ITEMS, default="CUSTOM"
    )
    origin: FloatVectorProperty(
        name="Origin", description="A point on the axis, in world space", subtype="TRANSLATION"
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The way that the axis points, in world space, at any length",
        subtype="XYZ",
        default=(0, 0, 1),
    )
    local_axis: properties.local_axis()
    flip: BoolProperty(
        name="Flip", description="Point the axis the other way", options={"SKIP_SAVE"}
    )

    guess: IntProperty(
        name="Guess",
        description="Which of the proposed joints to take. After the last comes the first again",
        default=1,
        soft_min=1,
        soft_max=8,
        options={"SKIP_SAVE"},
    )

    # What redo and Repeat Last go by. `origin` and `direction` are too coarse to hold an axis.
    picked: StringProperty(options=ONCE)
    left_selected: StringProperty(options=ONCE)
    again: BoolProperty(options=ONCE)

    def steps(self, context: Context) -> Steps:
        try:
            self._found = self.unflipped(context)
        except AxisRotateError as error:
            if self.source == "CUSTOM" or viewport_in(context) is None:
                raise
            yield from self.point_at_axis(context, cause=str(error).partition(". ")[0])

    def point_at_axis(self, context: Context, cause: str = "") -> Steps:
        pointing = self.pointing(context)
        pointing.cause = cause
        yield pointing
        self.keep(pointing.chosen()[0])

    def pointing(self, context: Context) -> PickAxis:
        return PickAxis(context, settings_of(context.scene).hand, flipped=self.flip)

    def perform(self, context: Context) -> None:
        if self.options.is_repeat_last:
            self.again = self.left_selected == selection_fingerprint(context)
            self.repeat()
        self.run(context)
        self.left_selected = selection_fingerprint(context)

    def repeat(self) -> None:
        """Prepare Repeat Last. `again` tells that the selection is as the last run left it."""
        if self.again and self.done_already:
            raise IdleError(self.done_already)

    def keep(self, axis: Axis) -> None:
        """Use this axis from now on."""
        self.source, self.flip = "CUSTOM", False
        self._record(axis)

    def unflipped(self, context: Context) -> FoundAxis:
        found, self._found = self._found or self._recorded(), None
        if found is None:
            typed = {name: intended_vector(getattr(self, name)) for name in ("origin", "direction")}
            choice = selection_context(
                context, local_axis=self.local_axis, guess=self.guess, **typed
            )
            if self.source == "EDGE":
                choice.reselect_hinge()
            found = SOURCES[self.source].find(choice)
            if self.source != "CUSTOM":
                self._record(found.axis)
        return found

    def _record(self, axis: Axis) -> None:
        found = as_anchored(axis)
        owner = found.owner.session_uid if found.owner else 0
        asked = self.source, self.local_axis, self.guess
        self.picked = json.dumps([asked, axis.direction, axis.origin, owner, found.vertices])
        self.origin, self.direction = axis.origin, axis.direction

    def _recorded(self) -> FoundAxis | None:
        """The last axis, while Custom shows it or a repeat goes on around it."""
        if not self.picked:
            return None
        asked, direction, origin, owner, vertices = json.loads(self.picked)
        if self.source == "CUSTOM":
            shown = np.array([direction, origin], dtype=np.float32)
            holds = np.array_equal(shown, as_float64([self.direction, self.origin]))
        else:
            unchanged = asked == [self.source, self.local_axis, self.guess]
            holds = self.again and unchanged and self.source not in ("STORED", "CURSOR")
        objects = (obj for obj in bpy.data.objects if obj.session_uid == owner)
        return (
            FoundAxis(AnchoredAxis(direction, origin, next(objects, None), vertices))
            if holds
            else None
        )

    def find(self, context: Context) -> FoundAxis:
        found = self.unflipped(context)
        if self.flip:
            found = FoundAxis(found.axis.flipped(), found.note, found.angle and -found.angle)
        if found.angle is not None:
            angle = angle_text(context.scene, self.show_angle(context, found.angle))
            found = found._replace(note=f"Found a turn of {angle}{found.note}")
        if found.note:
            self.report({"INFO"}, found.note)
        return found

    def axis(self, context: Context) -> Axis:
        return self.find(context).axis

    def show_angle(self, context: Context, signed_angle: float) -> float:
        """Put an angle that was found in the panel, by the panel's hand, and return it so."""
        settings = settings_of(context.scene)
        angle = settings.angle = HANDS[settings.hand] * signed_angle
        return float(angle)

    def rows(self, context: Context) -> tuple[str, ...]:
        """The properties above the axis in the redo panel."""
        return self.shown

    def draw(self, context: Context) -> None:
        layout: UILayout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        for name in self.rows(context):
            layout.prop(self, name)
        layout.prop(self, "source")
        if self.source == "CUSTOM":
            layout.prop(self, "origin")
            layout.prop(self, "direction")
        elif self.source in WITH_LOCAL_AXIS:
            layout.row().prop(self, "local_axis", expand=True)
        elif self.source == "JOINT":
            layout.prop(self, "guess")
        layout.prop(self, "flip")


class TurnCommand(AxisCommand):
    """An operator that does something with the selection, an axis and an angle."""

    shown: tuple[str, ...] = ("angle", "hand")

    angle: properties.angle()
    hand: properties.hand()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_nothing_turns(context)

    def pointing(self, context: Context) -> PickAxis:
        return PickAxis(context, self.hand, self.flip, intended_angle(self.angle))

    def rotation(self, context: Context) -> Rotation:
        return Rotation(self.axis(context), intended_angle(self.angle), self.hand)
