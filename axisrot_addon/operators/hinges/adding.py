"""Add Hinge and Hinge All."""

from bpy.props import BoolProperty
from bpy.types import Event, Object, Operator

from ...core import Axis
from ...core.rotation import HANDS
from ...scene.access.blender_types import Context
from ...scene.access.hinges import is_same_line, selection_hinge
from ...scene.access.scene_settings import settings_of
from ...scene.building.hinges.adding import add_hinge
from ...scene.building.hinges.motion import HingeMotion, checked_motion
from ...scene.building.hinges.whole_model import add_hinges
from ...scene.building.rigs.bone_hinges import add_bone_hinge
from ...scene.storage import properties
from ...scene.storage.hinge_axes import is_left_over
from ..base import AxisOperator
from ..gestures.pick_axis import PickAxis
from ..gestures.runner import Steps
from ..support.from_context import chosen_objects, viewport_in, visible_scene_in, why_no_mesh
from ..support.pointed import pointed_axis
from ..support.precision import intended_angle
from ..support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_add_hinge(AxisOperator):
    """Hang the selection from a hinge to animate: an empty, or in Edit Mode a bone"""

    bl_idname = "axisrot.add_hinge"
    bl_label = "Add Hinge"

    angle: properties.angle()
    hand: properties.hand()
    use_limits: BoolProperty(name="Limits", description="Keep the hinge between two angles")
    limit_min: properties.angle("Minimum", "The lowest angle of the hinge", 0)
    limit_max: properties.angle("Maximum", "The highest angle of the hinge", 90)
    use_keys: BoolProperty(name="Keyframes", description="Animate a swing from the current frame")
    frames: properties.frames()
    endless: BoolProperty(
        name="Endless", description="Turn steadily by the angle in those frames, and never stop"
    )
    split_creases: properties.split_creases()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Add Hinge", objects_too=True))

    def invoke(self, context: Context, event: Event) -> Status:
        return self.start_gesture(context, event, self._steps(context))

    def _steps(self, context: Context) -> Steps:
        """Let the artist point if the source has no axis, or only one left from other objects."""
        if self.source == "HINGE":  # The hinge that is there is no place for a new one.
            yield from self.pick_axis(context, self.hand, self.angle)
        elif self.source == "STORED" and _is_stored_axis_left_over(context):
            cause = "The stored axis is another part's (S takes it anyway)"
            picking = PickAxis(context, hand=self.hand, flipped=self.flip, cause=cause)
            yield picking
            self.set_custom_axis(picking.picked_axis())
        else:
            yield from self.pick_axis_if_missing(context, self.hand, self.angle)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "That hinge is there already. Select something else to repeat on"
            )
            motion = self._motion(context.scene.frame_float)
            objects = chosen_objects(context)
            axis = self.find_axis(context)
            scene = context.scene
            view_layer = context.view_layer
            if context.mode == "OBJECT":
                duplicates = _duplicate_warnings(objects, axis)
                hinge, warnings = add_hinge(objects, axis, motion, scene, view_layer)
                warnings += duplicates
                _select_only(context, hinge)
            else:
                hinge, warnings = add_bone_hinge(
                    objects,
                    axis,
                    motion,
                    scene,
                    view_layer,
                    self.split_creases,
                    as_seen=self.pointed,
                )
                hinge.select_set(True)  # So that Move, back in Object Mode, takes the rig along.
                hint = f'The hinge is a bone of "{hinge.name}"'
                self.report({"INFO"}, hint)
            report_warnings(self, warnings)
        return {"FINISHED"}

    def _motion(self, start_frame: float) -> HingeMotion:
        """Return the limits and the keyframes that the properties ask for."""
        limits = None
        if self.use_limits:
            limits = (intended_angle(self.limit_min), intended_angle(self.limit_max))
        keys: list[tuple[float, float]] = []
        if self.use_keys or self.endless:
            signed_angle = HANDS[self.hand] * intended_angle(self.angle)
            keys = [(start_frame, 0), (start_frame + self.frames, signed_angle)]
        return checked_motion(limits, keys, self.endless)

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "use_limits")
        if self.use_limits:
            column = layout.column(align=True)
            column.prop(self, "limit_min")
            column.prop(self, "limit_max")
        layout.prop(self, "use_keys")
        if self.use_keys or self.endless:
            layout.prop(self, "angle")
            layout.prop(self, "frames")
            layout.prop(self, "endless")
        if context.mode != "OBJECT":
            layout.prop(self, "split_creases")
        self.draw_axis(layout)


class AXISROT_OT_add_hinges(Operator):
    """Give each selected part a hinge on the part that carries it. The active one stays still"""

    bl_idname = "axisrot.add_hinges"
    bl_label = "Hinge All"
    bl_options = {"REGISTER", "UNDO"}

    guess_base: BoolProperty(
        name="Guess Base",
        description="Keep the largest low part still, instead of the active object",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            return allow_unless(cls, "Hinge All works only on objects. Switch to Object Mode")
        return allow_unless(cls, "" if context.selected_objects else "Select a model's parts")

    @reports_errors
    def execute(self, context: Context) -> Status:
        base = None if self.guess_base else _active_part(context)
        objects = chosen_objects(context)
        window_manager = context.window_manager
        context.view_layer.update()
        window_manager.progress_begin(0, 1)
        try:
            model = add_hinges(
                objects,
                base,
                visible_scene_in(context),
                context.scene,
                context.view_layer,
                window_manager.progress_update,
            )
        finally:
            window_manager.progress_end()
        for hinge in model.hinges:
            hinge.select_set(True)  # Selected arrows stand out.
        count = len(model.hinges)
        added = "1 hinge" if count == 1 else f"{count or 'no'} hinges"
        choice = "guessed" if base is None else "active"
        self.report({"INFO"}, f'Added {added}. The base is "{model.base.name}" ({choice})')
        report_warnings(self, model.warnings)
        return {"FINISHED"}


def _active_part(context: Context) -> Object | None:
    """Return the active object, unless it is unselected or has no shape, as an import's root."""
    active = context.active_object
    has_shape = active is not None and any(active.dimensions) and active.type != "ARMATURE"
    return active if has_shape and active.select_get() else None


def _is_stored_axis_left_over(context: Context) -> bool:
    """Tell whether the stored axis seems meant for other objects, and the artist can point."""
    stored = settings_of(context.scene).axis
    if not stored.is_set or viewport_in(context) is None:
        return False
    axis = stored.read()
    pointed = pointed_axis(context)
    if pointed is not None and is_same_line(axis, pointed, size=0):
        return False
    return is_left_over(axis, chosen_objects(context), context.scene)


def _duplicate_warnings(objects: list[Object], axis: Axis) -> list[str]:
    """Warn if the objects hang on a hinge with this axis already, as only a clock's hands would."""
    hinge = selection_hinge(objects)
    if hinge is None or not hinge.lies_on(axis):
        return []
    return [
        f'The hinge "{hinge.name}" is on this axis already, so now there are two. '
        "Undo, unless you want both"
    ]


def _select_only(context: Context, obj: Object) -> None:
    for selected in context.selected_objects:
        selected.select_set(False)
    obj.select_set(True)
    context.view_layer.objects.active = obj


classes = (AXISROT_OT_add_hinge, AXISROT_OT_add_hinges)
