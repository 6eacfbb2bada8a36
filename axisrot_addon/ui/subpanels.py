"""The closed subpanels."""

from typing import Any

from bpy.types import UILayout, UIList

from ..core import AxisRotateError, Rotation
from ..operators.support.from_context import selection_context
from ..operators.support.precision import intended_angle
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.angles.folds import measure_fold
from ..scene.building.rigs.armature import rig_of
from ..scene.building.rigs.nets import SLIDER_PATH, is_net
from .panel_axis import panel_axis
from .widgets import SidebarPanel, button, note


class Subpanel(SidebarPanel):
    bl_parent_id = "AXISROT_PT_main"
    bl_options = {"DEFAULT_CLOSED"}


class AXISROT_PT_find(Subpanel):
    bl_label = "Find the Angle"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        button(layout, context, "align", text="Align Two Points")

        fold = layout.column(align=True)
        fold.prop(settings, "fold_angle", text=_fold_label(context))
        button(fold, context, "fold")

        swing = layout.column(align=True)
        swing.prop(settings, "swing_limit")
        swing.prop(settings, "gap")
        swing.prop(settings, "free_hinge")
        button(swing, context, "swing")


def _fold_label(context: Context) -> str:
    choice = selection_context(context, for_redraw=True)
    try:
        if choice.has_quick_selection and (axis := panel_axis(context).axis):
            with choice.mesh_selections() as parts:
                angle = round(measure_fold(parts, axis).angle, 7)
            return f"From {angle_text(context.scene, angle)} To"
    except AxisRotateError:
        pass  # There is no fold to show. The button says why, when it is pressed.
    return "Fold To"


class AXISROT_PT_build(Subpanel):
    bl_label = "Build"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        if context.mode == "EDIT_MESH":
            button(layout, context, "rotate", text="Detach and Rotate").detach = True
            button(layout, context, "add_hinge")
            extrude = layout.column(align=True)
            extrude.prop(settings, "segments")
            button(extrude, context, "extrude", text="Extrude")
        elif context.mode == "OBJECT":
            button(layout, context, "add_hinge")
            button(layout, context, "set_origin")
        else:
            note(layout, context, "Building works only on meshes and on whole objects")
            return
        copies = layout.column(align=True)
        copies.prop(settings, "count")
        row = copies.row(align=True)
        row.prop(settings, "spacing", expand=True)
        if context.mode == "OBJECT":
            row.prop(settings, "linked", text="", icon="LINKED")
        button(copies, context, "copies", text="Make Copies")


class AXISROT_PT_sheets(Subpanel):
    bl_label = "Bend and Fold"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        for command, names in (
            ("bend", ("radius", "segments", "k_factor")),
            ("mark_fold", ("mark_angle", "step") if context.mode == "EDIT_MESH" else ()),
            ("fold_net", ("frames",)),
        ):
            if names:
                column = layout.column(align=True)
                for name in names:
                    column.prop(settings, name)
                button(column, context, command)
        obj = context.active_object
        for rig in filter(is_net, (obj, obj and rig_of(obj))):
            layout.prop(rig, SLIDER_PATH, slider=True)


class AXISROT_UL_saved(UIList):
    def draw_item(  # type: ignore[override]
        self, context: Context, layout: Any, data: Any, item: Any, icon: int, owner: Any, name: str
    ) -> None:
        layout.prop(item, "name", text="", emboss=False, icon="LINKED" if item.owner else "WORLD")


class AXISROT_PT_saved(Subpanel):
    bl_label = "Saved Axes"

    def draw(self, context: Context) -> None:
        settings, row = settings_of(context.scene), self.layout.row()
        row.template_list(
            "AXISROT_UL_saved", "", settings, "saved", settings, "saved_index", rows=2
        )
        column = row.column(align=True)
        button(column, context, "save_axis", text="", icon="ADD")
        column.operator("axisrot.remove_axis", text="", icon="REMOVE")
        self.layout.operator("axisrot.use_axis")


class AXISROT_PT_math(Subpanel):
    bl_label = "Show the Math"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        axis, _, problem = panel_axis(context)
        try:
            if axis:
                _draw_numbers(layout, Rotation(axis, intended_angle(settings.angle), settings.hand))
            else:
                note(layout, context, problem or "Store the axis with the pin, to see its numbers")
        except AxisRotateError as error:
            note(layout, context, str(error))
        column = layout.column(align=True)
        button(column, context, "explain", icon="TEXT")
        button(column, context, "copy_python", icon="COPYDOWN")


def _draw_numbers(layout: UILayout, turn: Rotation) -> None:
    for title, rows in (("Quaternion (W, X, Y, Z)", [turn.quaternion]), ("Matrix", turn.matrix)):
        column = layout.column(align=True)
        column.label(text=title)
        table = column.box().column(align=True)
        for numbers in rows:
            row = table.row(align=True)
            for number in numbers:
                row.label(text=f"{round(number, 3) + 0.0:.3g}")


classes = (AXISROT_PT_find, AXISROT_PT_build, AXISROT_PT_sheets, AXISROT_PT_saved, AXISROT_PT_math)
