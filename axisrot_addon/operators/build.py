"""The operators that build something: Extrude, Copies, Add Hinge and Origin to Axis."""

from bpy.props import BoolProperty, IntProperty

from ..core.rotation import HANDS
from ..scene.access.blender_types import Context
from ..scene.building.extrusion import extrude
from ..scene.building.hinge_motion import checked_motion
from ..scene.building.hinges import add_hinge
from ..scene.building.mesh_copies import copy_geometry
from ..scene.building.object_copies import copy_objects
from ..scene.building.origins import set_origin
from ..scene.building.rigs.bone_hinges import add_bone_hinge
from ..scene.building.spacing import plan_spacing
from ..scene.storage import properties
from ..scene.storage.tracking import axes_kept_in_place
from .base import AxisCommand, TurnCommand
from .command import ONCE
from .from_context import chosen_objects, keying_in, why_no_mesh, why_nothing_turns
from .precision import intended_angle


class AXISROT_OT_extrude(TurnCommand):
    """Sweep the selected faces or edges around the axis, for elbows and arches"""

    bl_idname = "axisrot.extrude"
    bl_label = "Extrude Around Axis"

    shown = ("angle", "hand", "segments")

    segments: properties.segments()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_no_mesh(context, "Extrude")

    def run(self, context: Context) -> None:
        extrude(chosen_objects(context), self.rotation(context), self.segments)


class AXISROT_OT_copies(TurnCommand):
    """Put copies of the selection around the axis"""

    bl_idname = "axisrot.copies"
    bl_label = "Copies Around Axis"

    count: properties.count()
    spacing: properties.spacing()
    linked: properties.linked()
    skipped: IntProperty(description="The places that earlier runs have filled", options=ONCE)
    filled: IntProperty(description="Those, and the places that this run filled", options=ONCE)

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_no_mesh(context, "Copies", objects_too=True)

    def rows(self, context: Context) -> tuple[str, ...]:
        linked = ("linked",) if context.mode == "OBJECT" else ()
        return ("count", "spacing", "angle", "hand", *linked)

    def repeat(self) -> None:
        self.skipped = self.filled if self.again else 0

    def run(self, context: Context) -> None:
        objects = chosen_objects(context)
        places = plan_spacing(self.rotation(context), self.count, self.spacing).after(self.skipped)
        if context.mode == "OBJECT":
            made = copy_objects(
                objects, places, self.linked, context.view_layer, keying_in(context)
            )
            self.warn(made.warnings)
        else:
            copy_geometry(objects, places)
            self.warn(places.warnings)
        self.filled = places.skipped + places.copies


class AXISROT_OT_add_hinge(TurnCommand):
    """Hang the selection from a hinge to animate: an empty, or in Edit Mode a bone"""

    bl_idname = "axisrot.add_hinge"
    bl_label = "Add Hinge"

    done_already = "That hinge is there already. Select something else to repeat on"

    use_limits: BoolProperty(name="Limits", description="Keep the hinge between two angles")
    limit_min: properties.angle("Minimum", "The lowest angle of the hinge", 0)
    limit_max: properties.angle("Maximum", "The highest angle of the hinge", 90)
    use_keys: BoolProperty(name="Keyframes", description="Animate a swing from the current frame")
    frames: properties.frames()
    endless: BoolProperty(
        name="Endless", description="Turn steadily by the angle in those frames, and never stop"
    )

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_no_mesh(context, "Add Hinge", objects_too=True)

    def rows(self, context: Context) -> tuple[str, ...]:
        limits = ("limit_min", "limit_max") if self.use_limits else ()
        keys = ("angle", "hand", "frames") if self.use_keys or self.endless else ()
        return ("use_limits", *limits, "use_keys", "endless", *keys)

    def run(self, context: Context) -> None:
        now, angle = context.scene.frame_float, HANDS[self.hand] * intended_angle(self.angle)
        motion = checked_motion(
            (intended_angle(self.limit_min), intended_angle(self.limit_max))
            if self.use_limits
            else None,
            [(now, 0), (now + self.frames, angle)] if self.use_keys or self.endless else [],
            self.endless,
        )
        objects, axis = chosen_objects(context), self.axis(context)
        add = add_hinge if context.mode == "OBJECT" else add_bone_hinge
        hinge, warnings = add(objects, axis, motion, context.scene, context.view_layer)
        self.warn(warnings)
        if context.mode != "OBJECT":
            self.report(
                {"INFO"}, f'The hinge is a bone of "{hinge.name}". Leave Edit Mode to see it turn'
            )
            return
        for obj in context.selected_objects:
            obj.select_set(False)
        hinge.select_set(True)
        context.view_layer.objects.active = hinge


class AXISROT_OT_set_origin(AxisCommand):
    """Put the selected objects' origins on the axis, for a game engine to turn them around"""

    bl_idname = "axisrot.set_origin"
    bl_label = "Origin to Axis"

    shown = ("along",)

    along: properties.local_axis("Along", "The object's own axis to lay along the hinge")

    @classmethod
    def obstacle(cls, context: Context) -> str:
        if context.mode != "OBJECT":
            return "Only whole objects have origins. Switch to Object Mode"
        return why_nothing_turns(context)

    def run(self, context: Context) -> None:
        active = context.active_object
        objects = sorted(chosen_objects(context), key=lambda obj: obj != active)
        axis = self.axis(context)
        with axes_kept_in_place():
            self.warn(set_origin(objects, axis, self.along, context.view_layer))


classes = (AXISROT_OT_extrude, AXISROT_OT_copies, AXISROT_OT_add_hinge, AXISROT_OT_set_origin)
