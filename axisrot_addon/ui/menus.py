"""Entries in Blender's own menus, which is also how F3 finds them."""

from typing import Any

import bpy
from bpy.types import UILayout

from ..scene.blender_types import Context, Drawn
from .widgets import button


def _entry(layout: UILayout, context: Context, name: str, text: str, source: str) -> None:
    properties = button(layout, context, name, text=text)
    properties.source, properties.flip = source, False


def _draw_edge_entries(menu: Drawn, context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_REGION_WIN"
    menu.layout.operator("axisrot.drag")
    _entry(menu.layout, context, "rotate", "Rotate Around Edge", "EDGE")
    _entry(menu.layout, context, "set_axis", "Store Edge as Axis", "EDGE")


def _draw_transform(menu: Drawn, context: Context) -> None:
    _draw_edge_entries(menu, context)
    _entry(menu.layout, context, "rotate", "Rotate Around Stored Axis", "STORED")


def _draw_context_menu(menu: Drawn, context: Context) -> None:
    if context.tool_settings.mesh_select_mode[1]:
        _draw_edge_entries(menu, context)


_ENTRIES: tuple[tuple[Any, Any], ...] = (
    (bpy.types.VIEW3D_MT_transform, _draw_transform),
    (bpy.types.VIEW3D_MT_transform_object, _draw_transform),
    (bpy.types.VIEW3D_MT_edit_mesh_context_menu, _draw_context_menu),
)


def register() -> None:
    for menu, draw in _ENTRIES:
        menu.append(draw)


def unregister() -> None:
    for menu, draw in reversed(_ENTRIES):
        menu.remove(draw)
