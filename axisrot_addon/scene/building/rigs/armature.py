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
from ....geometry.arrays import Floats, is_stretched, lengths, normalize, transform_points
from ...access.animation import fcurves_of, is_animated
from ...access.armatures import is_hinge_bone
from ...access.placement import check_object, invertible_world_matrix, world_matrix
from .. import empties
from ..parenting import checked_hinge_children, insert_parent
from ..rollback import Rollback, is_shared

TRANSFORM_LOCKS = ("lock_location", "lock_rotation", "lock_scale")

_RIG_TAG = "axisrot_rig"  # A custom property that marks a rig that we made.
_DATA_COPIED = '"{}" shared its data, and now has its own copy. The other users are unchanged'

# In the rig's space. Blender deletes bones of up to 1e-6 on leaving Edit Mode. The rest is a margin
# for its rounding.
_MIN_BONE_LENGTH = 1.01e-6
_PARALLEL_SINE = 1e-4  # At this tilt, a mirrored half strays by a few 10,000ths of its size.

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


def meshes_of(rig: Object) -> list[Object]:
    """Return the mesh objects that a rig deforms."""
    return [obj for obj in bpy.data.objects if obj.type == "MESH" and _modifiers_with(rig, obj)]


def is_ours(rig: Any) -> bool:
    """Tell whether `new_rig` made a rig. One without a tag is known by its modifier."""
    modifiers = [modifier for obj in rig.children for modifier in _modifiers_with(rig, obj)]
    return _RIG_TAG in rig or any(each.name.endswith((" Rig", " Fold")) for each in modifiers)


def _modifiers_with(rig: Object, obj: Any) -> list[Any]:
    return [each for each in obj.modifiers if each.type == "ARMATURE" and each.object == rig]


def check_local(obj: Any) -> None:
    """Raise if an object or its data is linked from a library, or overrides what is."""
    if obj.library or obj.data.library:
        raise AxisRotateError(f'"{obj.name}" is linked from a library. Make it local')
    if obj.override_library or obj.data.override_library:
        raise AxisRotateError(
            f'"{obj.name}" overrides data linked from a library, and an override cannot '
            "hold new bones or weights. Make it local"
        )


def check_editable(obj: Object, view_layer: ViewLayer) -> None:
    """Raise unless a mesh or a rig can be changed in Edit Mode."""
    check_local(obj)
    if not obj.visible_get(view_layer=view_layer):
        raise AxisRotateError(f'"{obj.name}" is hidden, so it cannot be edited. Show it')


def unshare_data(objects: Iterable[Any], rollback: Rollback) -> list[str]:
    """Give each object that shares its data a copy of it, and return warnings that say so."""
    warnings = []
    for obj in objects:
        if is_shared(obj.data):
            rollback.unshare_data(obj)
            warnings.append(_DATA_COPIED.format(obj.name))
    return warnings


def check_riggable(obj: Object, view_layer: ViewLayer) -> None:
    """Raise if a mesh cannot get a rig, or if the rig that it has cannot get more bones."""
    check_object(obj, "MESH")
    rig = rig_of(obj)
    invertible_world_matrix(obj)  # Raises if it is not invertible.
    if rig is None:
        checked_hinge_children([obj])  # Raises if the mesh cannot get a new parent.
    for edited in [obj, rig] if rig else [obj]:
        check_editable(edited, view_layer)
    if rig and is_stretched(invertible_world_matrix(rig)):
        raise AxisRotateError(
            f'The uneven scale of "{rig.name}" would distort what turns. Apply its scale'
        )


def new_rig(
    obj: Object, suffix: str, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> Object:
    """Create a rig without bones, as a mesh's parent and the target of its first modifier.

    The mesh's transform is locked, since moving it alone would slide it off its bones.
    """
    name = f"{obj.name} {suffix}"
    data = rollback.add_block(bpy.data.armatures.new(name))
    rig = empties.new_object(name, obj, scene, rollback, data)
    insert_parent(obj, rig, view_layer, rollback)
    modifier: Any = obj.modifiers.new(name, "ARMATURE")
    rollback.callback(obj.modifiers.remove, modifier)
    modifier.object = rig
    obj.modifiers.move(obj.modifiers.find(modifier.name), 0)
    _show(rig, obj, rollback)
    for lock in TRANSFORM_LOCKS:
        rollback.save_properties(obj, lock)
        setattr(obj, lock, (True, True, True))
    return rig


def ensure_rig(
    obj: Object, suffix: str, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> Any:
    """Return a mesh's rig, or else a `new_rig`. An older rig of ours is shown like a new one."""
    rig = rig_of(obj)
    if rig is None:
        return new_rig(obj, suffix, scene, view_layer, rollback)
    if _RIG_TAG not in rig and is_ours(rig):
        _show(rig, obj, rollback)
    return rig


def _show(rig: Any, obj: Object, rollback: Rollback) -> None:
    """Draw a rig's bones over its mesh, and the mesh posed in Edit Mode too.

    The rig is tagged, so that this is done once, and the artist's later choices stay.
    """
    rig[_RIG_TAG] = True
    rollback.callback(rig.pop, _RIG_TAG)
    rollback.save_properties(rig, "show_in_front")
    rig.show_in_front = True
    if rig.data.display_type == "WIRE" or not rig.data.bones:
        rollback.save_properties(rig.data, "display_type")
        rig.data.display_type = "STICK"  # A wire would look like the edge that it lies on.
    for modifier in _modifiers_with(rig, obj):
        rollback.save_properties(modifier, "show_in_editmode", "show_on_cage")
        modifier.show_in_editmode = True
        modifier.show_on_cage = True


def animation_warnings(obj: Object, rig: Object) -> list[str]:
    """Return a warning if the mesh is animated, since it would then move away from its bones."""
    if not is_animated(obj):
        return []
    return [f'"{obj.name}" is animated, and its hinges do not go along. Animate "{rig.name}"']


def child_warnings(obj: Object, rig: Object) -> list[str]:
    """Warn of a mesh's children, which its bones leave behind unless they follow vertices."""
    names = [f'"{child.name}"' for child in obj.children if child.parent_type == "OBJECT"]
    message = (
        f'Children of "{obj.name}" do not fold with it: {", ".join(names)}. '
        f'To have one go along, parent it to a bone of "{rig.name}"'
    )
    return [message] if names else []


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
        and not _is_mirror_across_hinges(modifier, obj)
    ]


def _is_mirror_across_hinges(modifier: Any, obj: Object) -> bool:
    """Tell whether a modifier only mirrors along the axes of all hinges, as on a chest's lid.

    Both halves then turn as one, so the order of mirroring and turning makes no difference.
    """
    rig = rig_of(obj)
    if modifier.type != "MIRROR" or rig is None:
        return False
    mirror_axes = world_matrix(modifier.mirror_object or obj)[:3, :3].T
    normals = normalize(mirror_axes[list(modifier.use_axis)])
    for pose_bone in filter(is_hinge_bone, rig.pose.bones):
        along = pose_bone.bone.tail_local - pose_bone.bone.head_local
        direction = normalize(world_matrix(rig)[:3, :3] @ along[:])
        if (lengths(np.cross(normals, direction)) > _PARALLEL_SINE).any():
            return False
    return True


def check_bone_length(head: Floats, tail: Floats, subject: str = "The part") -> None:
    """Raise if a bone with these ends, in the rig's space, is too short for Blender to keep."""
    if not lengths(tail.astype(np.float32) - head.astype(np.float32)) > _MIN_BONE_LENGTH:
        raise AxisRotateError(
            f"{subject} is too small for a bone, which Blender needs to be longer than "
            "0.000001 units. Scale the mesh up"
        )


def check_bones(rig: Object, specs: Sequence[BoneSpec]) -> None:
    """Apply `check_bone_length` to bones that are yet to be created."""
    world_to_rig = np.linalg.inv(world_matrix(rig))
    for spec in specs:
        check_bone_length(*transform_points(world_to_rig, spec.ends))


def add_bones(
    rig: Object, edit_bones: ArmatureEditBones, specs: Sequence[BoneSpec]
) -> list[EditBone]:
    """Create bones in a rig that is in Edit Mode, and return them. List parents before children.

    In the world, a positive angle is right-handed from a bone's first end to its second.
    """
    check_bones(rig, specs)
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

    Names that the rig's F-curves still use are left out too, as a new bone would inherit those.
    `reusable` are names whose owners are about to be removed, and which so count as free.
    """
    taken = {owner.name for owner in (*obj.vertex_groups, *rig.data.bones)}
    drivers = rig.animation_data.drivers if rig.animation_data else []
    for curve in (*fcurves_of(rig), *drivers):
        if curve.data_path.startswith('pose.bones["'):
            taken.add(curve.data_path.split('"')[1])
    taken.difference_update(reusable)
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return (name for name in names if name not in taken)


def bind_vertices(obj: Object, bone_name: str, indices: Iterable[int], rollback: Rollback) -> None:
    """Create a bone's vertex group, in which the given vertices have a weight of 1."""
    if obj.vertex_groups:
        rollback.save_properties(obj.vertex_groups, "active_index")
    group = obj.vertex_groups.new(name=bone_name)
    rollback.callback(obj.vertex_groups.remove, group)
    group.add(list(indices), 1, "REPLACE")
