"""Switching modes while a rig is built: bones need Edit Mode, and vertex groups Object Mode."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import bpy
from bpy.types import ArmatureEditBones, Object, ViewLayer

from ...access.hinges import bone_hinges
from ...access.placement import is_alive

_mode_set: Any = bpy.ops.object.mode_set


@contextmanager
def object_mode(view_layer: ViewLayer, substitutes: Sequence[Object] = ()) -> Iterator[None]:
    """Switch to Object Mode. Afterward, restore the mode, the selection and the active object.

    If the active object has been deleted by then, the `substitutes` are selected in Object Mode.
    """
    active = view_layer.objects.active
    mode = active.mode if active else "OBJECT"
    selected = list(view_layer.objects.selected)
    edited = [obj for obj in view_layer.objects if obj.mode == mode] if mode != "OBJECT" else []
    if edited:
        _mode_set(mode="OBJECT")
    try:
        yield
    finally:
        view_layer.update()  # Until then, a rig that a rollback has removed is listed as None.
        if active is not None and not is_alive(active):
            shown = [obj for obj in substitutes if obj.visible_get(view_layer=view_layer)]
            active = shown[0] if shown else None
            selected += shown
            edited = []
        _select_only(edited, active, view_layer)  # The selected objects are what enters a mode.
        if edited:
            _mode_set(mode=mode)
        _select_only(selected, active, view_layer)


@contextmanager
def bones_posed(view_layer: ViewLayer) -> Iterator[None]:
    """Bring all poses up to date for a block. An armature in Edit Mode leaves it meanwhile."""
    active = view_layer.objects.active
    edits_bones = active is not None and active.type == "ARMATURE" and active.mode == "EDIT"
    with object_mode(view_layer) if edits_bones else nullcontext():
        view_layer.update()
        yield


@contextmanager
def editing_bones(rig: Any, view_layer: ViewLayer) -> Iterator[ArmatureEditBones]:
    """Put an armature object in Edit Mode, and yield its edit bones.

    This changes the selection, so use it within `object_mode`, which restores that.
    """
    _select_only([rig], rig, view_layer)
    _mode_set(mode="EDIT")
    mirrors = rig.data.use_mirror_x
    rig.data.use_mirror_x = False  # Or moving "Door.L" would move "Door.R" too.
    try:
        yield rig.data.edit_bones
    finally:
        rig.data.use_mirror_x = mirrors
        _mode_set(mode="OBJECT")


@contextmanager
def keeping_hinge_angles(rig: Object, view_layer: ViewLayer) -> Iterator[None]:
    """Bring back angles that are set but not keyed, which a change of mode resets to their keys."""
    angles = {hinge: hinge.owner.rotation_euler[hinge.channel] for hinge in bone_hinges(rig)}
    try:
        yield
    finally:
        view_layer.update()
        for hinge, angle in angles.items():
            hinge.owner.rotation_euler[hinge.channel] = angle


def _select_only(objects: Iterable[Object], active: Object | None, view_layer: ViewLayer) -> None:
    for obj in list(view_layer.objects.selected):
        obj.select_set(False, view_layer=view_layer)
    for obj in filter(is_alive, objects):
        obj.select_set(True, view_layer=view_layer)
    view_layer.objects.active = active
