"""Selecting a rig together with its mesh, so that Blender's own Move takes both along.

A net, or a mesh with bone hinges, is a child of its rig, and would slide off the bones if it moved
alone. Only what an artist selects is completed. A script's selection stays as it is.

The message bus cannot tell when to do this: it is silent when a click lands on the active object.
"""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Scene, ViewLayer

from ..scene.access.relations import rig_of_part

# How the names of the operators start that select by a click, a box, a circle or a lasso.
_SELECTING_OPERATORS = ("VIEW3D_OT_select", "OUTLINER_OT_item_activate", "OUTLINER_OT_select")

_last_operator_address = 0


@persistent  # type: ignore[untyped-decorator]
def _after_update(_scene: Scene, depsgraph: Depsgraph) -> None:
    """Complete the selection once after each selecting operator in Blender's history.

    That history leaves out the operators that scripts call.
    """
    global _last_operator_address
    window_manager = bpy.context.window_manager
    if depsgraph.mode != "VIEWPORT" or not window_manager or not window_manager.operators:
        return
    operator = window_manager.operators[-1]
    is_new = operator.as_pointer() != _last_operator_address
    _last_operator_address = operator.as_pointer()
    if is_new and operator.bl_idname.startswith(_SELECTING_OPERATORS):
        _select_rigs(bpy.context.view_layer)


@persistent  # type: ignore[untyped-decorator]
def _after_undo(*_handler_arguments: object) -> None:
    """Complete the selection again, since a click's undo step was stored before that was done.

    The redo panel of Move also goes back to that step, before it moves what is selected there.
    """
    if not bpy.app.background:
        _select_rigs(bpy.context.view_layer)


def _select_rigs(view_layer: ViewLayer | None) -> None:
    """In Object Mode, select the rig of each selected mesh.

    An active rig is left alone, as that is how Shift-clicking deselects it.
    """
    if view_layer is None or bpy.context.mode != "OBJECT":
        return
    for obj in list(view_layer.objects.selected):
        rig = rig_of_part(obj)
        if rig and rig != view_layer.objects.active and rig.visible_get(view_layer=view_layer):
            rig.select_set(True, view_layer=view_layer)


_HANDLER_BY_EVENT: dict[str, Any] = {
    "depsgraph_update_post": _after_update,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
}


def register() -> None:
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).append(handler)


def unregister() -> None:
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).remove(handler)
