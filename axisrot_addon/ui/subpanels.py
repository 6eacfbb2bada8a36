"""The subpanels under the main panel, which are closed at first."""

from collections.abc import Iterable, Sequence
from typing import Any

from bpy.types import UILayout, UIList

from ..core import AxisRotateError, Rotation
from ..operators.support.from_context import selection_context
from ..operators.support.precision import intended_angle
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.angles.folds import measure_fold
from .panel_axis import panel_axis
from .widgets import SidebarPanel, button, note, setting_holder

_FOLD_ANGLE_DECIMALS = 7  # of a radian. Further digits are single precision's noise.


class Subpanel(SidebarPanel):
    bl_parent_id = "AXISROT_PT_main"
    bl_options = {"DEFAULT_CLOSED"}


class AXISROT_PT_find(Subpanel):
    bl_label = "Find the Angle"

    def draw(self, context: Context) -> None:
        layout = self.layout
        settings = settings_of(context.scene)
        button(layout, context, "align", text="Align Two Points")

        column = layout.column(align=True)
        column.prop(settings, "fold_angle", text=fold_label(context))
        button(column, context, "fold")

        _draw_command(layout, context, "swing", ("swing_limit",))
        # A swing that is refused has no redo panel, so these show here while they may be the cause.
        for key in ("gap", "free_hinge"):
            holder = setting_holder(context, "swing", key)
            if getattr(holder, key) != settings.bl_rna.properties[key].default:
                layout.prop(holder, key)


def _draw_command(
    layout: UILayout, context: Context, name: str, setting_names: Sequence[str]
) -> None:
    """Draw a column of settings, with the button of the operator that uses them at its foot."""
    settings = settings_of(context.scene)
    column = layout.column(align=True)
    for setting_name in setting_names:
        column.prop(settings, setting_name)
    button(column, context, name)


def fold_label(context: Context) -> str:
    """Return the label of the fold angle, with the present angle if that is quick to measure."""
    selection = selection_context(context, for_redraw=True)
    try:
        axis = panel_axis(context).axis if selection.has_quick_selection else None
        if axis:
            with selection.mesh_selections() as mesh_selections:
                fold = measure_fold(mesh_selections, axis)
                angle = round(fold.angle, _FOLD_ANGLE_DECIMALS)
            return f"From {angle_text(context.scene, angle)} To"
    except AxisRotateError:
        pass  # There is no fold to show. The button says why, when it is pressed.
    return "Fold To"


class AXISROT_PT_build(Subpanel):
    bl_label = "Build"

    def draw(self, context: Context) -> None:
        layout = self.layout
        settings = settings_of(context.scene)
        if context.mode == "EDIT_MESH":
            detach_button = button(layout, context, "rotate", text="Detach and Rotate")
            detach_button.detach = True
            button(layout, context, "extrude", text="Extrude")
        elif context.mode == "OBJECT":
            button(layout, context, "set_origin")
        else:
            note(layout, context, "Building works only on meshes and on whole objects")
            return
        copies = layout.column(align=True)
        copies.prop(settings, "count")
        copies.row(align=True).prop(settings, "spacing", expand=True)
        button(copies, context, "copies", text="Make Copies")


class AXISROT_PT_sheets(Subpanel):
    bl_label = "Bend and Fold"

    def draw(self, context: Context) -> None:
        layout = self.layout
        _draw_command(layout, context, "bend", ("radius",))
        if context.mode == "EDIT_MESH":
            _draw_command(layout, context, "mark_fold", ("mark_angle", "step"))
        button(layout, context, "fold_net")


class AXISROT_UL_saved(UIList):
    """The list of saved axes. An icon tells whether an axis follows an object."""

    def draw_item(  # type: ignore[override]
        self,
        context: Context,
        layout: UILayout,
        data: object,
        item: Any,
        icon: int,
        active_data: object,
        active_property: str,
    ) -> None:
        layout.prop(item, "name", text="", emboss=False, icon="LINKED" if item.owner else "WORLD")


class AXISROT_PT_saved(Subpanel):
    bl_label = "Saved Axes"

    def draw(self, context: Context) -> None:
        settings = settings_of(context.scene)
        row = self.layout.row()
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
        layout = self.layout
        settings = settings_of(context.scene)
        axis, _, problem = panel_axis(context)
        try:
            if axis:
                rotation = Rotation(axis, intended_angle(settings.angle), settings.hand)
                _draw_table(layout, "Quaternion (W, X, Y, Z)", [rotation.quaternion])
                _draw_table(layout, "Matrix", rotation.matrix)
            else:
                note(layout, context, problem or "Store the axis with the pin, to see its numbers")
        except AxisRotateError as error:
            note(layout, context, str(error))
        column = layout.column(align=True)
        button(column, context, "explain", icon="TEXT")
        button(column, context, "copy_python", icon="COPYDOWN")


def _draw_table(layout: UILayout, title: str, rows: Iterable[Iterable[float]]) -> None:
    """Draw rows of numbers in a box, under a title."""
    column = layout.column(align=True)
    column.label(text=title)
    table = column.box().column(align=True)
    for numbers in rows:
        row = table.row(align=True)
        for number in numbers:
            rounded = round(number, 3) + 0.0  # Adding zero turns -0.0 into 0.0.
            row.label(text=f"{rounded:.3g}")


classes = (AXISROT_PT_find, AXISROT_PT_build, AXISROT_PT_sheets, AXISROT_PT_saved, AXISROT_PT_math)
