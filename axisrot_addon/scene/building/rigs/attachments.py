"""Keeping the objects that hang on bones in place, while those bones move or go.

An object hangs on a bone as its child, or by a Child Of constraint. Either has an inverse matrix,
which can make up for the change.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import bpy
from bpy.types import Object
from mathutils import Matrix

from ....core import AxisRotateError
from ...access.placement import is_linked


class Frames(NamedTuple):
    """The matrices, in the rig's space, that a bone hands on."""

    constraint: Matrix  # To a Child Of constraint, which hangs on the bone's head.
    child: Matrix  # To a child, which hangs on its tail.


_RIG_ITSELF = Frames(Matrix.Identity(4), Matrix.Identity(4))


def rest_frames(rig: Any) -> dict[str, Frames]:
    """Return the frames of each bone at rest by its name, and under "" those of the rig."""
    frames = {bone.name: _frames(bone, bone.matrix_local) for bone in rig.data.bones}
    return frames | {"": _RIG_ITSELF}


def posed_frames(rig: Any) -> dict[str, Frames]:
    """Do as `rest_frames` for the current pose. The view layer must be up to date."""
    frames = {bone.name: _frames(bone.bone, bone.matrix) for bone in rig.pose.bones}
    return frames | {"": _RIG_ITSELF}


def _frames(bone: Any, head: Matrix) -> Frames:
    if bone.use_relative_parent:  # Its children go by the change from the rest pose alone.
        return Frames(head.copy(), head @ bone.matrix_local.inverted())
    return Frames(head.copy(), head @ Matrix.Translation((0, bone.length, 0)))


def constraints_on(rig: Object) -> Iterator[Any]:
    """Yield the constraints of all objects and bones that have the rig or its bones as target."""
    for obj in bpy.data.objects:
        owners: list[Any] = [obj, *obj.pose.bones] if obj.pose else [obj]
        for owner in owners:
            for constraint in owner.constraints:
                if getattr(constraint, "target", None) == rig:
                    yield constraint


def bone_of(child: Object) -> str:
    """Return the name of the bone that a rig's child hangs on, or "" for the rig itself."""
    return child.parent_bone if child.parent_type == "BONE" else ""


def check_editable(rig: Object, names: Collection[str]) -> None:
    """Raise if something from a library hangs on one of the named bones."""
    hanging = [child for child in rig.children if bone_of(child) in names]
    hanging += [each.id_data for each in _child_of_constraints(rig) if each.subtarget in names]
    for obj in filter(is_linked, hanging):
        raise AxisRotateError(
            f'"{obj.name}" hangs on "{rig.name}", and is linked from a library. Make it local'
        )


def keep_in_place(
    rig: Object,
    old: Mapping[str, Frames],
    new: Mapping[str, Frames],
    heir: str = "",
) -> None:
    """Make up for a change from `old` frames to `new`. What hung on a lost bone goes to `heir`."""
    for child in rig.children:
        name = bone_of(child)
        if name not in old or old[name] == new.get(name):
            continue
        carrier = name if name in new else heir
        shift = new[carrier].child.inverted_safe() @ old[name].child
        parent_inverse = shift @ child.matrix_parent_inverse
        if carrier != name:
            child.parent_type = "BONE" if carrier else "OBJECT"
            child.parent_bone = carrier
        child.matrix_parent_inverse = parent_inverse
    for constraint in _child_of_constraints(rig):
        name = constraint.subtarget
        if name not in old or old[name] == new.get(name):
            continue
        constraint.subtarget = name if name in new else heir
        shift = new[constraint.subtarget].constraint.inverted_safe() @ old[name].constraint
        constraint.inverse_matrix = shift @ constraint.inverse_matrix


def hand_over(rig: Object, frames: Mapping[str, Frames], heir: Object) -> None:
    """Hang on `heir`, a child of the rig, all else that hangs on the rig or on its bones."""
    rig_to_heir = (heir.matrix_parent_inverse @ heir.matrix_basis).inverted_safe()
    for child in rig.children:
        if child == heir:
            continue
        frame = frames.get(bone_of(child), _RIG_ITSELF).child
        parent_inverse = rig_to_heir @ frame @ child.matrix_parent_inverse
        child.parent = heir
        child.parent_type = "OBJECT"
        child.parent_bone = ""
        child.matrix_parent_inverse = parent_inverse
    for constraint in _child_of_constraints(rig):
        frame = frames.get(constraint.subtarget, _RIG_ITSELF).constraint
        constraint.target = heir
        constraint.subtarget = ""
        constraint.inverse_matrix = rig_to_heir @ frame @ constraint.inverse_matrix


def _child_of_constraints(rig: Object) -> list[Any]:
    return [constraint for constraint in constraints_on(rig) if constraint.type == "CHILD_OF"]
