"""Giving a mesh an armature, and that armature bones that lie on axes.

A rig is an armature object. It is typed `Any` where its `data` or `pose` is used, since the stubs
cannot tell what those hold.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, dropwhile
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import ArmatureEditBones, EditBone, Object, PoseBone, Scene, ViewLayer

from ....core import AxisRotateError
from ....geometry.arrays import Floats, is_stretched, transform_points
from ...access.animation import is_animated
from ...access.mesh import meshes
from ...access.placement import invertible_world_matrix, is_linked, world_matrix
from .. import empties
from ..parenting import checked_hinge_children, insert_parent
from ..rollback import Rollback

ANGLE_CHANNEL = 1  # A bone lies along its own Y, so that Euler angle is the hinge's angle.

# Modifiers that go by the object's axes or by another object, and not by the surface alone. They
# give another shape when they come before the bones, as in an export, than when they come after.
_ORDER_DEPENDENT_MODIFIERS = frozenset(
    {"ARRAY", "BOOLEAN", "MIRROR", "SCREW"}
    | {"CAST", "CURVE", "HOOK", "LATTICE", "MESH_DEFORM", "SHRINKWRAP", "SIMPLE_DEFORM", "WARP"}
)


class BoneSpec(NamedTuple):
    """A bone that is yet to be created."""

    name: str
    parent: str  # The parent's name, or "" for none.
    ends: Floats  # (2, 3) points in world space.


def rig_of(obj: Object) -> Any:
    """Return the armature object that deforms a mesh, or None."""
    modifier: Any
    for modifier in obj.modifiers:
        if modifier.type == "ARMATURE" and modifier.object:
            return modifier.object
    return None


def check_riggable(obj: Object, view_layer: ViewLayer) -> None:
    """Raise if a mesh cannot get a rig, or if the rig that it has cannot get more bones."""
    mesh = meshes.mesh_of(obj)
    rig = rig_of(obj)
    invertible_world_matrix(obj)  # Raises if it is not invertible.
    if rig is None:
        checked_hinge_children([obj])  # Raises if the mesh cannot get a new parent.
    for edited in [obj, rig] if rig else [obj]:
        if is_linked(edited) or is_linked(edited.data) or mesh.override_library:
            raise AxisRotateError(f'"{edited.name}" is linked from a library. Make it local')
        if not edited.visible_get(view_layer=view_layer):
            raise AxisRotateError(f'"{edited.name}" is hidden, so it cannot be edited. Show it')
    if rig and is_stretched(invertible_world_matrix(rig)):
        raise AxisRotateError(
            f'The uneven scale of "{rig.name}" would distort what turns. Apply its scale'
        )


def new_rig(
    obj: Object, suffix: str, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> Object:
    """Create a rig without bones, as a mesh's parent and the target of its first modifier."""
    name = f"{obj.name} {suffix}"
    data = rollback.add_block(bpy.data.armatures.new(name))
    data.display_type = "WIRE"
    rig = empties.new_object(name, obj, scene, rollback, data)
    insert_parent(obj, rig, view_layer, rollback)
    modifier: Any = obj.modifiers.new(name, "ARMATURE")
    rollback.callback(obj.modifiers.remove, modifier)
    modifier.object = rig
    obj.modifiers.move(obj.modifiers.find(modifier.name), 0)
    return rig


def animation_warnings(obj: Object, rig: Object) -> list[str]:
    """Return a warning if the mesh is animated, since it would then move away from its bones."""
    if not is_animated(obj):
        return []
    return [f'"{obj.name}" is animated, and its hinges do not go along. Animate "{rig.name}"']


def export_warnings(obj: Object) -> list[str]:
    """Return a warning for each modifier that makes an export differ from the viewport.

    Exporters apply the bones last, whatever the order of the modifiers.
    """
    from_armature_on = dropwhile(lambda modifier: modifier.type != "ARMATURE", obj.modifiers)
    return [
        f'An export of "{obj.name}" will move differently, as it puts the modifier '
        f'"{modifier.name}" before the bones. To export, undo, apply that modifier, and then '
        "hinge each part"
        for modifier in from_armature_on
        if modifier.type in _ORDER_DEPENDENT_MODIFIERS
        and (modifier.show_viewport or modifier.show_render)
    ]


def add_bones(
    rig: Object, edit_bones: ArmatureEditBones, specs: Sequence[BoneSpec]
) -> list[EditBone]:
    """Create bones in a rig that is in Edit Mode, and return them. List parents before children.

    In the world, a positive angle is right-handed from a bone's first end to its second.
    """
    world = world_matrix(rig)
    world_to_rig = np.linalg.inv(world)
    is_mirrored = np.linalg.det(world) < 0
    bones_by_name = {bone.name: bone for bone in edit_bones}
    for spec in specs:
        bone = edit_bones.new(spec.name)
        bones_by_name[spec.name] = bone
        head, tail = transform_points(world_to_rig, spec.ends).tolist()
        if is_mirrored:  # A mirror reverses the sense of rotation.
            head, tail = tail, head
        bone.head = head
        bone.tail = tail
        bone.parent = bones_by_name.get(spec.parent)
    return [bones_by_name[spec.name] for spec in specs]


def base_bone(name: str, rig: Object, mesh_size: float) -> BoneSpec:
    """Describe a short bone for what stays still, as exporters want every vertex bound to one."""
    origin = world_matrix(rig)[:3, 3]
    offsets = np.array([(0, 0, 0), (0, 0, mesh_size / 8)])
    return BoneSpec(name, parent="", ends=origin + offsets)


def lock_as_hinge(pose_bone: PoseBone) -> None:
    """Leave a bone only its rotation about its own length, as an Euler angle."""
    pose_bone.rotation_mode = "YXZ"
    pose_bone.lock_location = (True, True, True)
    pose_bone.lock_scale = (True, True, True)
    pose_bone.lock_rotation = (True, False, True)


def unused_names(stem: str, obj: Object, rig: Any, reusable: Iterable[str] = ()) -> Iterator[str]:
    """Yield "stem", "stem 2" and so on, without the names of vertex groups and bones.

    `reusable` are names whose owners are about to be removed, and which so count as free.
    """
    taken = {owner.name for owner in (*obj.vertex_groups, *rig.data.bones)}.difference(reusable)
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return (name for name in names if name not in taken)


def bind_vertices(obj: Object, bone_name: str, indices: Iterable[int], rollback: Rollback) -> None:
    """Create a bone's vertex group, in which the given vertices have a weight of 1."""
    group = obj.vertex_groups.new(name=bone_name)
    rollback.callback(obj.vertex_groups.remove, group)
    group.add(list(indices), 1, "REPLACE")
