"""What our operators share: reporting, and the properties of an axis and an angle."""

from collections.abc import Iterable
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, IntProperty
from bpy.types import Operator, UILayout

from ..core import Axis, AxisRotateError, Rotation
from ..core.rotation import HANDS
from ..scene.access.blender_types import Context, Drawn
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.axes.sources import SOURCE_ITEMS, SOURCES, Found
from ..scene.storage import properties
from .floats import meant_angle, meant_vector
from .reading import choice_in, why_nothing_turns

Status = set[Any]


class Command(Drawn, Operator):
    """An operator whose refusals become reports."""

    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def obstacle(cls, context: Context) -> str:
        """Why the operator cannot run now, or nothing if it can."""
        return ""

    def run(self, context: Context) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Context) -> bool:
        if obstacle := cls.obstacle(context):
            cls.poll_message_set(obstacle)
        return not obstacle

    def execute(self, context: Context) -> Status:
        try:
            self.run(context)
        except AxisRotateError as error:
            return self.refuse(error)
        return {"FINISHED"}

    def refuse(self, error: AxisRotateError) -> Status:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.report({"WARNING"}, warning)


class AxisCommand(Command):
    """An operator that needs an axis."""

    shown: tuple[str, ...] = ()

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

    def unflipped(self, context: Context) -> Found:
        typed = {name: meant_vector(getattr(self, name)) for name in ("origin", "direction")}
        choice = choice_in(context, local_axis=self.local_axis, guess=self.guess, **typed)
        if self.source == "EDGE":
            choice.reselect_hinge()
        found = SOURCES[self.source].find(choice)
        if self.source != "CUSTOM":
            # Never read back: they are where Custom starts if the redo panel switches to it.
            self.origin, self.direction = found.axis.origin, found.axis.direction
        return found

    def find(self, context: Context) -> Found:
        found = self.unflipped(context)
        if self.flip:
            found = Found(found.axis.flipped(), found.note, found.angle and -found.angle)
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
        elif self.source in ("OBJECT", "CURSOR"):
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

    def rotation(self, context: Context) -> Rotation:
        return Rotation(self.axis(context), meant_angle(self.angle), self.hand)
