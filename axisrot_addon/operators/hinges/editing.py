"""Changing a hinge that exists: Move Hinge Axis, Remove Hinge and Limit Hinge."""

from typing import Any, cast

from bpy.props import EnumProperty
from bpy.types import Event, Operator, UILayout

from ...core import AxisRotateError
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef, Limits
from ...scene.access.units import angle_text
from ...scene.angles.hinge_range import find_range
from ...scene.building.hinges.limits import first_limits
from ...scene.building.hinges.loops.upkeep import change_limits
from ...scene.building.hinges.moving import axis_at_rest, move_hinge
from ...scene.building.hinges.removing import remove_hinge
from ...scene.storage import properties
from ...scene.storage.hinge_axes import axes_left_behind
from ..base import AxisOperator
from ..support.from_context import box_hinge, visible_scene_in
from ..support.precision import intended_number
from ..support.reports import Status, allow_unless, report_warnings, reports_errors

_NO_HINGE = "The selection has no hinge. Select a hinge, or a part that hangs on one"

_LIMIT_ACTIONS = [
    ("ADD", "Add", "Keep the hinge between two angles", 0),
    ("CLEAR", "Clear", "Let the hinge turn freely", 1),
    ("CONTACT", "From Contact", "Swing both ways, and set the limits where the parts touch", 2),
]


class AXISROT_OT_move_hinge(AxisOperator):
    """Put the hinge on another axis, and keep its rest pose, keys and limits"""

    bl_idname = "axisrot.move_hinge"
    bl_label = "Move Hinge Axis"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _poll_hinge(cls, context)

    def invoke(self, context: Context, event: Event) -> Status:
        is_set = self.properties.is_property_set
        if any(is_set(name, ghost=False) for name in ("source", "origin", "direction")):
            return super().invoke(context, event)
        return self.start_gesture(context, event, self.pick_axis(context))

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "The hinge is there already. Select another to repeat on"
            )
            hinge = _hinge_in(context)
            context.view_layer.update()
            axis = axis_at_rest(hinge, self.find_axis(context))
            with axes_left_behind(hinge):
                warnings = move_hinge(hinge, axis, context.scene, context.view_layer)
            self.pointed = False  # The part has left that line, so no button goes on around it.
            report_warnings(self, warnings)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        self.draw_axis(self.split_layout())


class AXISROT_OT_remove_hinge(Operator):
    """Delete the hinge and its keys, and leave its parts where they are"""

    bl_idname = "axisrot.remove_hinge"
    bl_label = "Remove Hinge"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _poll_hinge(cls, context)

    @reports_errors
    def execute(self, context: Context) -> Status:
        hinge = _hinge_in(context)
        view_layer = context.view_layer
        # The parts take over the selection from an empty that is about to go.
        is_selected_empty = not hinge.bone and hinge.obj.select_get()
        heirs = [obj for obj in hinge.obj.children if is_selected_empty and obj.visible_get()]
        with axes_left_behind(hinge):
            warnings = remove_hinge(hinge, context.scene, view_layer)
        for obj in heirs:
            obj.select_set(True)
        if heirs and view_layer.objects.active is None:
            view_layer.objects.active = heirs[0]
        report_warnings(self, warnings)
        return {"FINISHED"}


class AXISROT_OT_limit_hinge(Operator):
    """Set or clear the lowest and the highest angle of the hinge"""

    bl_idname = "axisrot.limit_hinge"
    bl_label = "Limit Hinge"
    bl_options = {"REGISTER", "UNDO"}

    action: EnumProperty(
        name="Limits", description="What to do with the limits", items=_LIMIT_ACTIONS
    )
    gap: properties.gap()
    free_hinge: properties.free_hinge(default=True)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return next(text for name, _, text, _ in _LIMIT_ACTIONS if name == properties.action)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _poll_hinge(cls, context)

    @reports_errors
    def execute(self, context: Context) -> Status:
        hinge = _hinge_in(context)
        limits: Limits | None = None
        warnings: list[str] = []
        if self.action == "ADD":
            limits = hinge.read_limits() or first_limits(hinge)
        elif self.action == "CONTACT":
            gap = intended_number(self.gap)
            limits, warnings = find_range(hinge, gap, self.free_hinge, visible_scene_in(context))
        warnings += change_limits(hinge, limits, context.scene, context.view_layer)
        if limits is not None:
            low, high = (angle_text(context.scene, limit) for limit in limits)
            self.report({"INFO"}, f'"{hinge.name}" turns from {low} to {high}')
        report_warnings(self, warnings)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = cast(UILayout, self.layout)
        layout.use_property_split = True
        layout.use_property_decorate = False
        layout.prop(self, "action")
        if self.action == "CONTACT":
            layout.prop(self, "gap")
            layout.prop(self, "free_hinge")


def _poll_hinge(operator_class: type[Operator], context: Context) -> bool:
    return allow_unless(operator_class, _NO_HINGE if box_hinge(context) is None else "")


def _hinge_in(context: Context) -> HingeRef:
    hinge = box_hinge(context)
    if hinge is None:
        raise AxisRotateError(_NO_HINGE)
    return hinge


classes = (AXISROT_OT_move_hinge, AXISROT_OT_remove_hinge, AXISROT_OT_limit_hinge)
