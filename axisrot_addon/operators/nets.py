"""Mark Crease and Fold Net: rigging a flat sheet, such as a carton's net, to fold up."""

from bpy.types import Operator

from .. import api
from ..scene.access.blender_types import Context
from ..scene.access.mesh import fold_marks, meshes
from ..scene.building.rigs.nets import fold_net
from ..scene.storage import properties
from .support.from_context import selected_count, selection_context, why_no_sheet
from .support.precision import intended_angle
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_mark_fold(Operator):
    """Make the selected edges creases, with this angle and step"""

    bl_idname = "axisrot.mark_fold"
    bl_label = "Mark Crease"
    bl_options = {"REGISTER", "UNDO"}

    angle: properties.mark_angle()
    step: properties.step()

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "EDIT_MESH" or not selected_count(context, "edge"):
            return allow_unless(cls, "No edge is selected. Select the creases in Edit Mode")
        return True

    @reports_errors
    def execute(self, context: Context) -> Status:
        angle = intended_angle(self.angle)
        edited = selection_context(context).edit_mode_selections
        selections = [selection for selection in edited if selection.edges]
        for selection in selections:
            fold_marks.check_markable(selection.obj, angle, self.step)
        for selection in selections:
            selection.bm.edges.index_update()
            indices = [edge.index for edge in selection.edges]
            fold_marks.write_marks(selection.obj, indices, angle, self.step)
        return {"FINISHED"}


class AXISROT_OT_fold_net(Operator):
    """Rig the sheet to fold along its marked creases. The active face stays still"""

    bl_idname = "axisrot.fold_net"
    bl_label = "Fold Net"
    bl_options = {"REGISTER", "UNDO"}

    frames: properties.frames()
    split_creases: properties.split_creases()

    @classmethod
    def poll(cls, context: Context) -> bool:
        reason = why_no_sheet(context)
        if not reason and fold_marks.ANGLE not in meshes.mesh_of(context.active_object).attributes:
            reason = "No edge is marked. Select creases, and press Mark Crease"
        return allow_unless(cls, reason)

    @reports_errors
    def execute(self, context: Context) -> Status:
        obj = context.active_object
        creases = {edge: intended_angle(angle) for edge, angle in api.marked_folds(obj).items()}
        window_manager = context.window_manager
        window_manager.progress_begin(0, 1)
        try:
            net = fold_net(
                obj,
                creases,
                self.frames,
                self.split_creases,
                context.scene,
                context.view_layer,
                window_manager.progress_update,
            )
        finally:
            window_manager.progress_end()
        if context.mode == "OBJECT":  # The mesh goes where its rig goes, so G must take both.
            obj.select_set(True)
            net.rig.select_set(True)
        report_warnings(self, net.warnings)
        return {"FINISHED"}


classes = (AXISROT_OT_mark_fold, AXISROT_OT_fold_net)
