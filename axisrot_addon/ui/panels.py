"""The sidebar panel's first view."""

import math
from typing import Any

import bpy
from bpy.types import UILayout

from ..operators.support.from_context import why_nothing_turns
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.sources import WITH_LOCAL_AXIS
from . import subpanels
from .panel_axis import panel_axis
from .tab import tab_name
from .widgets import SidebarPanel, button, note

_QUICK_STEPS = (-90, -15, 15, 90, 180)


class AXISROT_PT_main(SidebarPanel):
    bl_label = "Axis Rotate"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        gesture = layout.row()
        gesture.scale_y = 1.3
        gesture.operator("axisrot.drag", icon="RESTRICT_SELECT_OFF")
        self._draw_axis(context, settings)

        layout.separator(factor=0.5)
        layout.prop(settings, "angle")
        layout.row().prop(settings, "hand", expand=True)

        obstacle = why_nothing_turns(context)
        actions = layout.column(align=True)
        actions.enabled = not obstacle
        large = actions.row(align=True)
        large.scale_y = 1.5
        button(large, context, "rotate", text="Rotate")
        steps = actions.row(align=True)
        for step in _QUICK_STEPS:
            label = "180" if step == 180 else f"{step:+}"
            button(steps, context, "rotate", text=label).angle = math.radians(step)
        if obstacle:
            note(layout, context, obstacle)
        elif panel_axis(context).problem:
            note(layout, context, "Rotate lets you point at the hinge")
        elif settings.source in ("PLANES", "OBJECTS", "POSES"):
            note(layout, context, "Store the axis with the pin, then select what should turn")

    def _draw_axis(self, context: Context, settings: Any) -> None:
        layout = self.layout
        row = layout.row(align=True)
        row.prop(settings, "source", text="")
        row.operator("axisrot.pick_axis", text="", icon="EYEDROPPER")
        if settings.source == "STORED":
            button(row, context, "set_axis", text="", icon="ARROW_LEFTRIGHT").flip = True
            _draw_stored(layout, settings.axis)
            return
        row.prop(settings, "flip", text="", icon="ARROW_LEFTRIGHT")
        button(row, context, "set_axis", text="", icon="PINNED")
        if settings.source in WITH_LOCAL_AXIS:
            layout.row().prop(settings, "local_axis", expand=True)


def _draw_stored(layout: UILayout, stored: Any) -> None:
    row = layout.row()
    row.column().prop(stored, "origin")
    row.column().prop(stored, "direction")
    layout.prop(stored, "owner")


classes = (AXISROT_PT_main, *subpanels.classes)


def register() -> None:
    bpy.utils.register_class(subpanels.AXISROT_UL_saved)
    for panel in classes:
        panel.bl_category = tab_name()
        bpy.utils.register_class(panel)


def unregister() -> None:
    for panel in reversed(classes):
        bpy.utils.unregister_class(panel)
    bpy.utils.unregister_class(subpanels.AXISROT_UL_saved)
