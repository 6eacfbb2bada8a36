"""Point and Rotate: click an edge or a part, and drag. And Pick Axis, which only clicks."""

from bpy.props import BoolProperty, StringProperty
from bpy.types import Event

from .. import api
from ..core import Axis, AxisRotateError, Rotation
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.grabbing.memory import remember_turn
from ..scene.axes.grabbing.part import GrabbedPart
from ..scene.axes.linkage_paths import leader_that_carries
from ..scene.storage import properties
from ..scene.turning.movable import Movable, turn_all
from ..scene.turning.tool_settings import is_proportional
from .base import AxisOperator
from .gestures.drag_angle import DragAngle
from .gestures.grab_part import GrabPart
from .gestures.hold import Hold
from .gestures.hover import hovered_axis
from .gestures.pick_axis import PickAxis
from .gestures.runner import Steps
from .gestures.wheel_radius import WheelRadius
from .rotate import detach_property
from .support.from_context import (
    as_selection,
    can_grab,
    chosen_objects,
    movables_in,
    panel_source,
    selected_hinge,
    why_nothing_turns,
    why_wrong_mode,
)
from .support.precision import intended_angle
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_drag(AxisOperator):
    """Click an edge and turn the selection around it. With nothing selected, grab a part"""

    bl_idname = "axisrot.drag"
    bl_label = "Point and Rotate"
    turns_selection = True

    angle: properties.angle()
    hand: properties.hand()
    use_tool_settings: properties.use_tool_settings()
    detach: detach_property()
    release_confirm: BoolProperty(
        description="Confirm on letting go of the button", options={"HIDDEN", "SKIP_SAVE"}
    )
    # What turns while nothing is selected: a `GrabbedPart`, as JSON.
    grabbed: StringProperty(options={"HIDDEN", "SKIP_SAVE"})
    # Whether the source Hinge means the leader of the part's hinge, as when a piston is pulled.
    turns_leader: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Context) -> bool:
        # Blender is silent about a shortcut whose poll fails, so an empty selection passes here,
        # and `_check_selection` reports it.
        return allow_unless(cls, why_wrong_mode(context))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self._steps(context)
        return self.start_gesture(context, event, steps, confirm_on_release=self.release_confirm)

    def _steps(self, context: Context) -> Steps:
        """Have the artist click an axis or a part, unless a source is set, and drag the angle."""
        if not self.properties.is_property_set("hand"):
            self.hand = settings_of(context.scene).hand
        if not self.properties.is_property_set("use_tool_settings"):
            self.use_tool_settings = True

        has_source = self.properties.is_property_set("source")
        if has_source or not can_grab(context):
            _check_selection(context)
        if has_source and not self.try_source(context):
            hinge = selected_hinge(context) if self.source == "HINGE" else None
            hold = Hold.on_axis(self.find_axis(context), hinge)
        else:
            picking = self._picking_step(context)
            yield picking
            hold = Hold.from_picking(picking)
        self.grabbed = hold.part.to_json() if hold.part else ""
        self.turns_leader = hold.leader is not None

        def get_movables(axis: Axis, detach: bool, on_hinge: bool) -> list[Movable]:
            with as_selection(context, hold.part, hold.leader):
                return movables_in(context, detach, self.use_tool_settings, on_hinge, axis)

        with as_selection(context, hold.part, hold.leader):
            radius = self._proportional_radius(context)
            dragging = DragAngle(
                context,
                get_movables=get_movables,
                axis=hold.axis,
                pivot=hold.pivot,
                hand=self.hand,
                detach=self.detach if context.mode == "EDIT_MESH" else None,
                radius=radius,
                title=f'Rotate "{hold.leader.name}"' if hold.leader else "Rotate",
                hinge=hold.hinge,
                arc_start=hold.arc_start,
                pull=hold.pull,
            )
        yield dragging
        if dragging.hinge:
            with as_selection(context, hold.part, hold.leader):
                self.set_hinge_axis(context, dragging.axis)
        else:
            self.set_custom_axis(dragging.axis)
        self.angle = dragging.angle
        self.detach = bool(dragging.detach)
        if radius:
            radius.set(dragging.radius_value)

    def _picking_step(self, context: Context) -> PickAxis | GrabPart:
        if can_grab(context):
            return GrabPart(context, hand=self.hand, flipped=self.flip)
        movables = movables_in(context)
        return PickAxis(
            context,
            hand=self.hand,
            flipped=self.flip,
            movables=movables,
            offers_hinge=settings_of(context.scene).use_hinge,
        )

    def _proportional_radius(self, context: Context) -> WheelRadius | None:
        """Return the size of proportional editing for the wheel to change, if that is in use."""
        tool_settings = context.scene.tool_settings
        if self.use_tool_settings and is_proportional(tool_settings, chosen_objects(context)):
            return WheelRadius(tool_settings, "proportional_size")
        return None

    @reports_errors
    def execute(self, context: Context) -> Status:
        # Repeat Last goes on with the grabbed part, unless something has been selected since.
        part = GrabbedPart.from_json(self.grabbed) if self.grabbed and can_grab(context) else None
        with as_selection(context, part):
            hinge = selected_hinge(context) if self.turns_leader else None
        leader = leader_that_carries(hinge) if hinge else None
        with as_selection(context, part, leader), self.tracking_repeats(context):
            _check_selection(context)
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            movables = self.find_movables(context, turn.axis, self.detach, self.use_tool_settings)
            for movable in movables:  # A refused turn must not change the stored axis.
                movable.check(turn)
            settings_of(context.scene).axis.write(turn.axis)
            report_warnings(self, turn_all(movables, turn))
        if part and self.source != "HINGE":
            context.view_layer.update()
            remember_turn(part, turn.axis)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        if context.mode == "EDIT_MESH":
            layout.prop(self, "detach")
        self.draw_axis(layout)


def _check_selection(context: Context) -> None:
    reason = why_nothing_turns(context)
    if reason:
        raise AxisRotateError(reason)


class AXISROT_OT_pick_axis(AxisOperator):
    """Point at an edge and click, to store it as the axis"""

    bl_idname = "axisrot.pick_axis"
    bl_label = "Pick Axis"

    at_once: BoolProperty(
        description="Take the edge under the pointer now", options={"HIDDEN", "SKIP_SAVE"}
    )

    def invoke(self, context: Context, event: Event) -> Status:
        if not self.at_once:
            return self.start_gesture(context, event, self.pick_axis(context))
        axis = hovered_axis(context, event)
        if axis is None:
            return {"PASS_THROUGH"}  # Any other click selects, as usual.
        if panel_source(context) == "HINGE":  # Or the dial would stay on the hinge.
            settings_of(context.scene).use_hinge = False
        self.set_custom_axis(axis)
        return self.execute(context)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            api.set_axis(self.find_axis(context), context.scene)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        self.draw_axis(self.split_layout())


classes = (AXISROT_OT_drag, AXISROT_OT_pick_axis)
