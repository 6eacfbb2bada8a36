"""Which events a gesture may pass on: those that the artist's keymap gives to the view alone.

Any other could run an operator that edits, or that pushes the preview onto the undo stack.
"""

from collections.abc import Iterator
from typing import Any, cast

from bpy.types import Event, KeyMapItem

from ...scene.access.blender_types import Context
from .step import is_pointer_over

# How the names of the operators begin that change only the view, and the exception among those.
_NAVIGATION_PREFIXES = tuple(
    f"view3d.{name}"
    for name in ("rotate", "move", "zoom", "dolly", "view_", "ndof_", "smoothview", "toggle_xray")
)
_VIEW_LOCK_PREFIX = "view3d.view_lock"

# The keymaps that see a viewport's events in every mode, and then those of each mode.
_COMMON_KEYMAPS = ("3D View", "3D View Generic", "Object Non-modal", "Frames", "Screen", "Window")
_KEYMAP_BY_MODE = {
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


def is_navigation_event(context: Context, event: Event) -> bool:
    """Return whether the event is bound to something, and all that it can run only navigates."""
    if event.type.endswith("MOUSEMOVE") or not _is_over_the_view(context, event):
        return False
    bindings = list(_bindings(context, event))
    if not bindings:
        return False
    if _is_camera_locked_to_view(context):
        # Navigating then moves the camera, which is an edit with an undo step.
        return all(item.idname == "view3d.toggle_xray" for item in bindings)
    # A binding to the press takes the event, so that those to a click or a drag never run.
    press_bindings = [item for item in bindings if item.value in ("PRESS", "ANY")]
    if press_bindings and event.value in ("PRESS", "NOTHING"):
        bindings = press_bindings
    return all(_only_navigates(item) for item in bindings)


def _only_navigates(item: KeyMapItem) -> bool:
    if item.idname == "view3d.view_all" and cast(Any, item.properties).center:
        return False  # It resets the 3D cursor too.
    if item.idname.startswith(_VIEW_LOCK_PREFIX):
        return False
    return item.idname.startswith(_NAVIGATION_PREFIXES)


def _bindings(context: Context, event: Event) -> Iterator[KeyMapItem]:
    """Yield the active keymap items for the event's key and modifier keys."""
    event_types = _event_types(context, event)
    keymaps = context.window_manager.keyconfigs.user.keymaps
    for name in (*_COMMON_KEYMAPS, _KEYMAP_BY_MODE.get(context.mode, "")):
        keymap = keymaps.get(name)
        if keymap is None:
            continue
        for item in keymap.keymap_items:
            if item.type in event_types and item.active and _modifiers_match(item, event):
                yield item


def _event_types(context: Context, event: Event) -> set[str]:
    """Return the event's names in a keymap, which may call the wheel by its effect: in or out."""
    if event.type not in ("WHEELUPMOUSE", "WHEELDOWNMOUSE"):
        return {event.type}
    zooms_in = (event.type == "WHEELUPMOUSE") != context.preferences.inputs.invert_zoom_wheel
    return {event.type, "WHEELINMOUSE" if zooms_in else "WHEELOUTMOUSE"}


def _modifiers_match(item: KeyMapItem, event: Event) -> bool:
    """Return whether the modifier keys are as the item wants them. Its -1 means held or not."""
    modifiers = ("shift", "ctrl", "alt", "oskey")
    return all(getattr(item, key) in (-1, getattr(event, key)) for key in modifiers)


def _is_over_the_view(context: Context, event: Event) -> bool:
    """Return whether the pointer is over the 3D region and nothing else.

    Blender gives a passed event to whichever editor or sidebar is under the pointer.
    """
    hovered = {region.type for region in context.area.regions if is_pointer_over(region, event)}
    return hovered == {"WINDOW"}


def _is_camera_locked_to_view(context: Context) -> bool:
    viewport = context.space_data
    return bool(viewport.lock_camera and viewport.region_3d.view_perspective == "CAMERA")
