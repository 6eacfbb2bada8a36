"""The shortcut for Point and Rotate."""

from typing import Any

import bpy
import rna_keymap_ui
from bpy.types import UILayout

from ..scene.access.blender_types import Context

_KEYMAP, _OPERATOR = "3D View", "axisrot.drag"

_added: list[tuple[Any, Any]] = []


def draw_shortcut(layout: UILayout, context: Context) -> None:
    """The user's own copy of the shortcut, which Blender saves with the preferences."""
    config = context.window_manager.keyconfigs.user
    keymap = config.keymaps[_KEYMAP]
    layout.context_pointer_set("keymap", keymap)
    items = [item for item in keymap.keymap_items if item.idname == _OPERATOR]
    for item in items:
        rna_keymap_ui.draw_kmi([], config, keymap, item, layout, 0)
    if not items:
        layout.label(text="The shortcut was removed. Restore it under Keymap, 3D View")


def register() -> None:
    context: Context = bpy.context
    if config := context.window_manager.keyconfigs.addon:
        keymap = config.keymaps.new(name=_KEYMAP, space_type="VIEW_3D")
        item = keymap.keymap_items.new(_OPERATOR, "R", "PRESS", shift=True, alt=True)
        _added.append((keymap, item))


def unregister() -> None:
    while _added:
        keymap, item = _added.pop()
        keymap.keymap_items.remove(item)
