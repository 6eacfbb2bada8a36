"""Entries in Blender's own menus, which is also how F3 finds them."""

from typing import Any

import bpy
from bpy.types import Menu, UILayout

from ..scene.access.blender_types import Context, HasLayout
from .widgets import button


class AXISROT_MT_more(HasLayout, Menu):
    """The rest of the panel's commands, with the axis and the values that the panel shows."""

    bl_label = "Axis Rotate"

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("axisrot.select_part")
        layout.separator()
        layout.operator("axisrot.pick_axis")
        _draw_buttons(layout, context, "set_axis", "save_axis")
        layout.separator()
        button(layout, context, "add_hinge")
        layout.operator("axisrot.add_hinges")
        layout.operator("axisrot.move_hinge")
        layout.operator_menu_enum("axisrot.limit_hinge", "action")
        layout.operator("axisrot.remove_hinge")
        layout.operator("axisrot.link_hinges")
        layout.operator("axisrot.close_loop")
        layout.operator("axisrot.unlink_hinge")
        layout.separator()
        _draw_buttons(layout, context, "align", "fold", "swing")
        layout.separator()
        _draw_buttons(layout, context, "extrude", "copies", "set_origin")
        layout.separator()
        _draw_buttons(layout, context, "bend", "mark_fold", "fold_net")


def _draw_buttons(layout: UILayout, context: Context, *names: str) -> None:
    for name in names:
        button(layout, context, name)


def _draw_entry(layout: UILayout, context: Context, name: str, text: str, source: str) -> None:
    """Draw an entry that takes its axis from `source`, whatever the panel shows."""
    properties = button(layout, context, name, text=text)
    properties.source = source
    properties.flip = False


def _draw_edge_entries(menu: HasLayout, context: Context) -> None:
    """Draw Point and Rotate and, in modes that have edges, the commands that use one."""
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_REGION_WIN"
    menu.layout.operator("axisrot.drag")
    if context.mode in ("OBJECT", "EDIT_MESH"):
        _draw_entry(menu.layout, context, "rotate", "Rotate Around Edge", "EDGE")
        _draw_entry(menu.layout, context, "set_axis", "Store Edge as Axis", "EDGE")


def _draw_transform_menu(menu: HasLayout, context: Context) -> None:
    _draw_edge_entries(menu, context)
    _draw_entry(menu.layout, context, "rotate", "Rotate Around Stored Axis", "STORED")
    menu.layout.menu("AXISROT_MT_more")


def _draw_context_menu(menu: HasLayout, context: Context) -> None:
    is_edge_mode = context.tool_settings.mesh_select_mode[1]
    if is_edge_mode:
        _draw_edge_entries(menu, context)


# Blender's menus, each with the function that draws our entries at its end.
_EXTENDED_MENUS: tuple[tuple[Any, Any], ...] = (
    (bpy.types.VIEW3D_MT_transform, _draw_transform_menu),
    (bpy.types.VIEW3D_MT_transform_object, _draw_transform_menu),
    (bpy.types.VIEW3D_MT_transform_armature, _draw_transform_menu),
    (bpy.types.VIEW3D_MT_edit_mesh_context_menu, _draw_context_menu),
)


def register() -> None:
    bpy.utils.register_class(AXISROT_MT_more)
    for menu, draw in _EXTENDED_MENUS:
        menu.append(draw)


def unregister() -> None:
    for menu, draw in reversed(_EXTENDED_MENUS):
        menu.remove(draw)
    bpy.utils.unregister_class(AXISROT_MT_more)
