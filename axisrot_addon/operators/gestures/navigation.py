"""Which events a gesture may pass on: those that the artist's keymap gives to the view alone.

Any other could run an operator that edits, or that pushes the trial turn onto the undo stack.
"""

from collections.abc import Iterator
from typing import Any

from bpy.types import Event

from ...scene.access.blender_types import Context

_NAVIGATION = tuple(
    f"view3d.{name}"
    for name in ("rotate", "move", "zoom", "dolly", "view_", "ndof_", "smoothview", "toggle_xray")
)
_NOT_NAVIGATION = ("view3d.view_lock",)

# The keymaps that see a viewport's events in every mode, and then those of each mode.
_ALWAYS = ("3D View", "3D View Generic", "Object Non-modal", "Frames", "Screen", "Window")
_BY_MODE = {
    "OBJECT": "Object Mode",
    "POSE": "Pose",
    "EDIT_MESH": "Mesh",
    "EDIT_CURVE": "Curve",
    "EDIT_SURFACE": "Curve",
    "EDIT_LATTICE": "Lattice",
    "EDIT_ARMATURE": "Armature",
    "EDIT_CURVES": "Curves",
    "EDIT_GREASE_PENCIL": "Grease Pencil Edit Mode",
    "EDIT_GPENCIL": "Grease Pencil Stroke Edit Mode",
}


def navigates(context: Context, event: Event) -> bool:
    if event.type.endswith("MOUSEMOVE") or not _is_over_the_view(context, event):
        return False
    bound = [item for item in _items(context, _types(context, event)) if _held(item, event)]
    if _moves_the_camera(context):
        return bool(bound) and all(item.idname == "view3d.toggle_xray" for item in bound)
    # A binding to the press takes the event, so that those to a click or a drag never run.
    pressed = [item for item in bound if item.value in ("PRESS", "ANY")]
    deciding = pressed if pressed and event.value in ("PRESS", "NOTHING") else bound
    return bool(deciding) and all(map(_is_navigation, deciding))


def _is_navigation(item: Any) -> bool:
    resets_cursor = item.idname == "view3d.view_all" and item.properties.center
    named = item.idname.startswith(_NAVIGATION) and not item.idname.startswith(_NOT_NAVIGATION)
    return bool(named and not resets_cursor)


def _items(context: Context, types: set[str]) -> Iterator[Any]:
    names = [*_ALWAYS, _BY_MODE.get(context.mode, "")]
    keymaps = context.window_manager.keyconfigs.user.keymaps
    for keymap in filter(None, map(keymaps.get, names)):
        yield from (item for item in keymap.keymap_items if item.type in types and item.active)


def _types(context: Context, event: Event) -> set[str]:
    """A keymap may name the wheel by its effect, in or out."""
    if event.type not in ("WHEELUPMOUSE", "WHEELDOWNMOUSE"):
        return {event.type}
    inward = (event.type == "WHEELUPMOUSE") != context.preferences.inputs.invert_zoom_wheel
    return {event.type, "WHEELINMOUSE" if inward else "WHEELOUTMOUSE"}


def _held(item: Any, event: Event) -> bool:
    """Whether the modifier keys are as the item wants them. -1 stands for either way."""
    modifiers = ("shift", "ctrl", "alt", "oskey")
    return all(getattr(item, key) in (-1, getattr(event, key)) for key in modifiers)


def _is_over_the_view(context: Context, event: Event) -> bool:
    """Blender gives a passed event to whichever editor or sidebar is under the pointer."""
    under = {
        region.type
        for region in context.area.regions
        if 0 <= event.mouse_x - region.x < region.width
        and 0 <= event.mouse_y - region.y < region.height
    }
    return under == {"WINDOW"}


def _moves_the_camera(context: Context) -> bool:
    """With Camera to View on, navigating is an edit with an undo step."""
    space = context.space_data
    return bool(space.lock_camera and space.region_3d.view_perspective == "CAMERA")
