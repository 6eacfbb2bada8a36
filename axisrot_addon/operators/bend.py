"""Bend: a press brake for the active mesh."""

import math
from typing import Any, cast

from bpy.props import FloatVectorProperty
from bpy.types import Event, Object

from ..core import Axis, Rotation
from ..core.checks import finite_vector
from ..geometry.arrays import Floats, as_float64
from ..geometry.dial import recenter_axis
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import length_text
from ..scene.building.sheets.bender import BendSettings
from ..scene.building.sheets.bending import Bending, default_toward
from ..scene.building.size_limits import vertex_limit
from ..scene.storage import properties
from .base import AxisOperator
from .gestures.drag_angle import DragAngle
from .gestures.pick_bend import PickBendLine, PickBendSide, Sheet
from .gestures.runner import Steps
from .gestures.wheel_radius import WheelRadius
from .support.from_context import selected_count, viewport_in, why_no_sheet
from .support.precision import intended_angle, intended_number, intended_vector
from .support.reports import Status, allow_unless, report_warnings, reports_errors

# At least this many of the wheel's smallest steps span the object's diagonal, so that the first
# notch up from zero gives a small radius on an object of any size.
_WHEEL_STEPS_PER_DIAGONAL = 50


class AXISROT_OT_bend(AxisOperator):
    """Bend the active mesh with a radius, from a line on. It makes its own cuts"""

    bl_idname = "axisrot.bend"
    bl_label = "Bend"

    angle: properties.angle()
    hand: properties.hand()
    toward: FloatVectorProperty(
        name="Toward",
        description="The way that the part runs on from the line. Zero takes it from the selection",
        subtype="XYZ",
        options={"SKIP_SAVE"},
    )
    radius: properties.radius()
    segments: properties.segments()
    k_factor: properties.k_factor()

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode == "EDIT_MESH" and not selected_count(context, "face"):
            return allow_unless(cls, "No face is selected. Select what should bend")
        return allow_unless(cls, why_no_sheet(context))

    def invoke(self, context: Context, event: Event) -> Status:
        return self.start_gesture(context, event, self._steps(context))

    def _steps(self, context: Context) -> Steps:
        """Have the artist click the line and the side, if not given, and then drag the angle."""
        if viewport_in(context) is None:
            return
        obj = context.active_object
        sheet = Sheet(context, self._given_toward())
        angle = intended_angle(self.angle)

        has_source = self.properties.is_property_set("source")
        lifts = None  # An axis that was not clicked keeps its direction.
        if not has_source or self.try_source(context):
            line = PickBendLine(context, sheet, hand=self.hand, flipped=self.flip, angle=angle)
            yield line
            self.set_custom_axis(line.picked_axis())
            lifts = not line.is_flipped
        axis = self.find_axis(context)

        side_point = None
        if sheet.is_whole and not any(self.toward):
            side = PickBendSide(context, sheet, axis, hand=self.hand, angle=angle, lifts=lifts)
            yield side
            side_point = side.point
            axis = side.axis
        settings = self._bend_settings(obj, axis, side_point)

        bending = Bending(obj, settings)
        near_pivot = bending.center() if side_point is None else side_point
        pivot = as_float64(recenter_axis(axis, near_pivot).origin)
        dragging = DragAngle(
            context,
            get_movables=lambda _axis, _detach, _on_hinge: [bending],
            axis=axis,
            pivot=pivot,
            hand=self.hand,
            radius=WheelRadius(settings, "radius", min_step=_wheel_step(obj), is_drawn=False),
            start_angle=self.angle,
            title=self.bl_label,
            arc_start=pivot + settings.toward,
        )
        yield dragging
        self.set_custom_axis(dragging.axis)
        self.angle = dragging.angle
        self.radius = dragging.radius_value
        self.toward = settings.toward

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context), vertex_limit(self.is_from_interface):
            self.refuse_repeat_on_same_selection("That bend is there already. Choose another line")
            obj = context.active_object
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            bending = Bending(obj, self._bend_settings(obj, turn.axis))
            warnings = bending.turn(turn)
            self.report({"INFO"}, f"Bend allowance {length_text(context.scene, bending.allowance)}")
            report_warnings(self, warnings)  # The status bar shows only the last report.
            if self.is_from_interface:
                self._keep_for_next_bend(context)
        return {"FINISHED"}

    def _keep_for_next_bend(self, context: Context) -> None:
        """Put what the wheel or the redo panel has set in the panel, whose button passes it on."""
        settings = settings_of(context.scene)
        settings.radius = self.radius
        settings.segments = self.segments
        settings.k_factor = self.k_factor

    def _given_toward(self) -> Floats:
        return as_float64(finite_vector(intended_vector(self.toward), "direction"))

    def _bend_settings(
        self, obj: Object, axis: Axis, side_point: Floats | None = None
    ) -> BendSettings:
        """Read the properties. If Toward is zero, `side_point` or the selection gives the side."""
        toward = self._given_toward()
        if not toward.any():
            toward = default_toward(obj, axis, side_point)
        return BendSettings(toward, intended_number(self.radius), self.segments, self.k_factor)

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        layout.prop(self, "radius")
        layout.prop(self, "segments")
        layout.prop(self, "k_factor")
        self.draw_axis(layout)
        # The stubs lack what `panel` returns.
        header, body = cast(Any, layout).panel("axisrot_bend_side", default_closed=True)
        header.label(text="Side")
        if body:
            body.prop(self, "toward")


def _wheel_step(obj: Object) -> float:
    """Return the least that a notch of the wheel changes the radius by: a power of ten."""
    step = obj.dimensions.length / _WHEEL_STEPS_PER_DIAGONAL or 1
    power_of_ten: float = 10 ** math.floor(math.log10(step))
    return power_of_ten


classes = (AXISROT_OT_bend,)
