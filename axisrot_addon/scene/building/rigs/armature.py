"""Giving a mesh an armature, and that armature bones that lie on axes."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Object, Scene, ViewLayer

from ....core import AxisRotateError
from ....geometry.arrays import Floats, is_stretched, transform_points
from ...access.animation import is_animated
from ...access.mesh import meshes
from ...access.placement import invertible_world_matrix, is_linked, world_matrix
from .. import empties
from ..hinges import checked_hinge_children, put_above
from ..rollback import Rollback

TURNING = 1  # A bone lies along its own Y, so that channel is the hinge's angle.

_mode_set: Any = bpy.ops.object.mode_set


class NewBone(NamedTuple):
    name: str
    parent: str  # or nothing
    ends: Floats  # in world space


def rig_of(obj: Object) -> Any:
    """The armature that deforms a mesh, if one does."""
    modifiers: list[Any] = [each for each in obj.modifiers if each.type == "ARMATURE"]
    return next((each.object for each in modifiers if each.object), None)


def check_riggable(obj: Object, view_layer: ViewLayer) -> None:
    mesh, rig = meshes.mesh_of(obj), rig_of(obj)
    invertible_world_matrix(obj)
    if rig is None:
        checked_hinge_children([obj])
    for each in filter(None, (obj, rig)):
        if is_linked(each) or is_linked(each.data) or mesh.override_library:
            raise AxisRotateError(f'"{each.name}" is linked from a library. Make it local')
        if not each.visible_get(view_layer=view_layer):
            raise AxisRotateError(f'"{each.name}" is hidden, so it cannot be edited. Show it')
    if rig and is_stretched(invertible_world_matrix(rig)):
        raise AxisRotateError(
            f'The uneven scale of "{rig.name}" would distort what turns. Apply its scale'
        )


def new_rig(obj: Object, name: str, scene: Scene, view_layer: ViewLayer, rollback: Rollback) -> Any:
    """An armature without bones. It becomes the mesh's parent and its first modifier."""
    name = f"{obj.name} {name}"
    rig = empties.new_object(
        name, obj, scene, rollback, rollback.made(bpy.data.armatures.new(name))
    )
    rig.data.display_type = "WIRE"
    put_above(obj, rig, view_layer, rollback)
    modifier: Any = obj.modifiers.new(name, "ARMATURE")
    rollback.callback(obj.modifiers.remove, modifier)
    modifier.object = rig
    obj.modifiers.move(obj.modifiers.find(modifier.name), 0)
    return rig


def animation_warnings(obj: Object, rig: Object) -> list[str]:
    message = f'"{obj.name}" is animated, and its hinges do not go along. Animate "{rig.name}"'
    return [message] if is_animated(obj) else []


@contextmanager
def object_mode(view_layer: ViewLayer) -> Iterator[None]:
    """Afterward, what was active, selected and being edited is so again."""
    active = view_layer.objects.active
    mode = active.mode if active else "OBJECT"
    selected = set(view_layer.objects.selected)
    edited = [obj for obj in view_layer.objects if obj.mode == mode] if mode != "OBJECT" else []
    if edited:
        _mode_set(mode="OBJECT")
    try:
        yield
    finally:
        _select(edited, active, view_layer)
        if edited:
            _mode_set(mode=mode)
        _select(selected, active, view_layer)


@contextmanager
def edit_bones(rig: Any, view_layer: ViewLayer) -> Iterator[Any]:
    """Use it within `object_mode`."""
    _select([rig], rig, view_layer)
    _mode_set(mode="EDIT")
    try:
        yield rig.data.edit_bones
    finally:
        _mode_set(mode="OBJECT")


def add_bones(rig: Any, bones: Any, new: Sequence[NewBone]) -> list[Any]:
    """`bones` are the rig's edit bones. A positive angle is right-handed from end to end."""
    world, made = world_matrix(rig), {bone.name: bone for bone in bones}
    back, way = np.linalg.inv(world), -1 if np.linalg.det(world) < 0 else 1
    for name, parent, ends in new:
        bone = made[name] = bones.new(name)
        bone.head, bone.tail = transform_points(back, ends)[::way].tolist()
        bone.parent = made.get(parent)
    return [made[each.name] for each in new]


def base_bone(name: str, rig: Object, size: float) -> NewBone:
    """For what stays still, as exporters want every vertex bound to some bone."""
    return NewBone(name, "", world_matrix(rig)[:3, 3] + [(0, 0, 0), (0, 0, size / 8)])


def make_hinge(pose_bone: Any) -> None:
    pose_bone.rotation_mode = "YXZ"
    pose_bone.lock_location = pose_bone.lock_scale = (True, True, True)
    pose_bone.lock_rotation = (True, False, True)


def unused_names(stem: str, obj: Object, rig: Any, but: Iterable[str] = ()) -> Iterator[str]:
    """Names that neither a vertex group nor a bone has, `but` those that are about to go."""
    taken = {each.name for each in (*obj.vertex_groups, *rig.data.bones)}.difference(but)
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return (name for name in names if name not in taken)


def bind(obj: Object, name: str, vertices: Iterable[int], rollback: Rollback) -> None:
    group = obj.vertex_groups.new(name=name)
    rollback.callback(obj.vertex_groups.remove, group)
    group.add(list(vertices), 1, "REPLACE")


def _select(objects: Iterable[Object], active: Object | None, view_layer: ViewLayer) -> None:
    for obj in list(view_layer.objects.selected):
        obj.select_set(False, view_layer=view_layer)
    for obj in objects:
        obj.select_set(True, view_layer=view_layer)
    view_layer.objects.active = active
