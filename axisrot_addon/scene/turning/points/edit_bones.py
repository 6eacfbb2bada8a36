"""Turning the selected heads and tails of an armature's bones. Each bone's roll turns along."""

import math

import numpy as np
from bpy.types import EditBone
from mathutils import Vector

from ....core import Rotation
from ....geometry.arrays import as_float64
from ...access.armatures import is_visible_in_edit_mode
from ...access.placement import local_turn
from .attributes import PointAttribute, Points, read_flags

Joint = tuple[EditBone, str]  # A bone, and "head" or "tail".


class EditBones(Points):
    """The selected joints of an armature in Edit Mode. Its `attributes` are heads and tails."""

    def turn(self, turn: Rotation) -> list[str]:
        self._move(turn)
        locked = [f'"{bone.name}"' for bone in self.data.edit_bones if bone.lock and bone.select]
        if len(locked) == 1:
            return [f"{locked[0]} did not turn: it is locked. Unlock the bone"]
        if locked:
            return [f"{', '.join(locked)} did not turn: they are locked. Unlock the bones"]
        return []

    def _find_attributes(self) -> list[PointAttribute]:
        """Return the heads and the tails.

        A joint turns if any visible bone has it selected, and no locked bone ends in it.
        """
        bones = self.data.edit_bones
        head_joints = [_head_joint(bone) for bone in bones]
        tail_joints = [(bone, "tail") for bone in bones]
        visible = np.array([is_visible_in_edit_mode(bone) for bone in bones], dtype=bool)
        locked_rows = np.flatnonzero(read_flags(bones, "lock"))
        selected = set()
        locked = set()
        for flag, joints in (("select_head", head_joints), ("select_tail", tail_joints)):
            selected |= {joints[row] for row in np.flatnonzero(visible & read_flags(bones, flag))}
            locked |= {joints[row] for row in locked_rows}
        moving = selected - locked
        heads = np.array([joint in moving for joint in head_joints], dtype=bool)
        tails = np.array([joint in moving for joint in tail_joints], dtype=bool)
        return [PointAttribute(bones, "head", heads), PointAttribute(bones, "tail", tails)]

    def _attributes_to_restore(self) -> list[PointAttribute]:
        heads, tails = self.attributes
        rolls = PointAttribute(self.data.edit_bones, "roll", heads.selected, width=1)
        return [heads, tails, rolls]

    def _move(self, turn: Rotation) -> None:
        """Turn the joints, and then set the roll of each bone that has moved.

        A bone turns rigidly if each of its ends turns or is on the axis, and then its Z axis makes
        the same turn. Any other bone swings the shortest way to its new direction, with no twist.
        """
        local = local_turn(self.obj, turn)
        heads, tails = self.attributes
        head_follows = heads.selected | local.exactly_on_axis(as_float64(heads.read()))
        tail_follows = tails.selected | local.exactly_on_axis(as_float64(tails.read()))
        rigid = head_follows & tail_follows
        moving = heads.selected | tails.selected
        before = [
            (bone, is_rigid, bone.y_axis.copy(), bone.z_axis.copy())
            for bone, is_rigid, moves in zip(self.data.edit_bones, rigid, moving)
            if moves
        ]
        super()._move(turn)
        for bone, is_rigid, old_y_axis, old_z_axis in before:
            if is_rigid:
                z_axis = Vector((local.linear @ as_float64(old_z_axis)).tolist())
            else:
                z_axis = old_y_axis.rotation_difference(bone.y_axis) @ old_z_axis
            _align_roll(bone, z_axis)


def _head_joint(bone: EditBone) -> Joint:
    """Return the joint at a bone's head. For a connected bone, that is its parent's tail."""
    return (bone.parent, "tail") if bone.use_connect and bone.parent else (bone, "head")


def _align_roll(bone: EditBone, z_axis: Vector) -> None:
    """Roll a bone's Z axis to a direction, staying within half a turn of its old roll."""
    old_roll = bone.roll
    bone.align_roll(z_axis)
    # Setting the roll also has Blender update the bone's mirror image.
    bone.roll = old_roll + math.remainder(bone.roll - old_roll, math.tau)
