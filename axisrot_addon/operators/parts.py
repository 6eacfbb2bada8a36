"""Select Part."""

from bpy.types import Operator

from ..scene.access.blender_types import Context
from ..scene.axes.parts import parts_of
from .support.from_context import visible_scene_in
from .support.reports import Status, allow_unless, reports_errors


class AXISROT_OT_select_part(Operator):
    """Extend the selection to all that hangs on it, by parenting or by touching"""

    bl_idname = "axisrot.select_part"
    bl_label = "Select Part"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            return allow_unless(cls, "Parts are whole objects. Switch to Object Mode")
        return allow_unless(cls, "" if context.selected_objects else "Select an object first")

    @reports_errors
    def execute(self, context: Context) -> Status:
        part = parts_of(context.selected_objects, visible_scene_in(context))
        added = [obj for obj in part if not obj.select_get()]
        for obj in added:
            obj.select_set(True)
        refused = ", ".join(f'"{obj.name}"' for obj in added if not obj.select_get())
        if refused:
            self.report({"WARNING"}, f"Cannot select {refused}. Allow selection in the Outliner")
        elif not added:
            self.report({"INFO"}, "Nothing else hangs on the selection")
        return {"FINISHED"}


classes = (AXISROT_OT_select_part,)
