"""The sidebar panel and its subpanels."""

import math
from typing import Any

import bpy
from bpy.types import Panel, UILayout

from ..core import AxisRotateError, Rotation
from ..operators.floats import meant_angle
from ..operators.reading import choice_in, why_nothing_turns
from ..scene.blender_types import Context, Drawn
from ..scene.sources import SOURCES, is_quick
from ..scene.stored import settings_of
from .preferences import tab_name
from .widgets import button, note, why_no_axis

_QUICK_STEPS = (-90, -15, 15, 90, 180)


class SidebarPanel(Drawn, Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"


class Subpanel(SidebarPanel):
    bl_parent_id = "AXISROT_PT_main"
    bl_options = {"DEFAULT_CLOSED"}


class AXISROT_PT_main(SidebarPanel):
    bl_label = "Axis Rotate"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        no_axis = why_no_axis(context)
        gesture = layout.row()
        gesture.scale_y = 1.3
        gesture.operator("axisrot.drag", icon="RESTRICT_SELECT_OFF")
        self._draw_axis(context, settings, can_store=not no_axis)

        layout.separator(factor=0.5)
        layout.prop(settings, "angle")
        layout.row().prop(settings, "hand", expand=True)

        obstacle = why_nothing_turns(context) or no_axis
        actions = layout.column(align=True)
        actions.enabled = not obstacle
        large = actions.row(align=True)
        large.scale_y = 1.5
        button(large, context, "rotate", text="Rotate")
        steps = actions.row(align=True)
        for step in _QUICK_STEPS:
            label = "180°" if step == 180 else f"{step:+}°"
            button(steps, context, "rotate", text=label).angle = math.radians(step)
        if obstacle:
            note(layout, context, obstacle)

    def _draw_axis(self, context: Context, settings: Any, can_store: bool) -> None:
        layout = self.layout
        row = layout.row(align=True)
        row.prop(settings, "source", text="")
        row.operator("axisrot.pick_axis", text="", icon="EYEDROPPER")
        if settings.source == "STORED":
            button(row, context, "set_axis", text="", icon="ARROW_LEFTRIGHT").flip = True
            _draw_stored(layout, settings.axis)
            return
        row.prop(settings, "flip", text="", icon="ARROW_LEFTRIGHT")
        store = row.row(align=True)
        store.enabled = can_store
        button(store, context, "set_axis", text="", icon="PINNED")
        if settings.source in ("OBJECT", "CURSOR"):
            layout.row().prop(settings, "local_axis", expand=True)


def _draw_stored(layout: UILayout, stored: Any) -> None:
    row = layout.row()
    row.column().prop(stored, "origin")
    row.column().prop(stored, "direction")
    layout.prop(stored, "owner")


class AXISROT_PT_math(Subpanel):
    bl_label = "Show the Math"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        choice = choice_in(context, settings.local_axis)
        if is_quick(settings.source, choice):
            try:
                axis = SOURCES[settings.source].find(choice).axis
                axis = axis.flipped() if settings.flip and settings.source != "STORED" else axis
                _draw_numbers(layout, Rotation(axis, meant_angle(settings.angle), settings.hand))
            except AxisRotateError as error:
                note(layout, context, str(error))
        else:
            note(layout, context, "Store the axis, with the pin, to see its numbers")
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


classes = (AXISROT_PT_main, AXISROT_PT_math)


def register() -> None:
    for panel in classes:
        panel.bl_category = tab_name()
        bpy.utils.register_class(panel)


def unregister() -> None:
    for panel in reversed(classes):
        bpy.utils.unregister_class(panel)
