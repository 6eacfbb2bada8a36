"""Turning the selected heads and tails of an armature's bones. Each bone's roll turns along."""

import math

import numpy as np
from mathutils import Vector

from ....core import Rotation
from ....geometry.arrays import as_float64
from ...access.armatures import is_shown
from ...access.placement import local_turn
from .attributes import PointAttribute, Points, flags


class EditBones(Points):
    def turn(self, turn: Rotation) -> list[str]:
        self._move(turn)
        locked = [f'"{bone.name}"' for bone in self.data.edit_bones if bone.lock and bone.select]
        return (
            [f"{', '.join(locked)} did not turn: it is locked. Unlock the bone"] if locked else []
        )

    def _columns(self) -> list[PointAttribute]:
        """A connected bone's head is its parent's tail: one joint, which any lock on it holds."""
        bones = self.data.edit_bones
        joints = [
            [
                (bone.parent, "tail") if bone.use_connect and bone.parent else (bone, "head")
                for bone in bones
            ],
            [(bone, "tail") for bone in bones],
        ]
        shown, locked = (
            np.array([is_shown(bone) for bone in bones], dtype=bool),
            flags(bones, "lock"),
        )
        selected, held = set(), set()
        for end, ends in zip(("head", "tail"), joints):
            selected |= {ends[i] for i in np.flatnonzero(shown & flags(bones, f"select_{end}"))}
            held |= {ends[i] for i in np.flatnonzero(locked)}
        moving = selected - held
        heads, tails = (
            np.array([joint in moving for joint in ends], dtype=bool) for ends in joints
        )
        return [PointAttribute(bones, "head", heads), PointAttribute(bones, "tail", tails)]

    def _state(self) -> list[PointAttribute]:
        return [
            *self.columns,
            PointAttribute(self.data.edit_bones, "roll", self.columns[0].chosen, width=1),
        ]

    def _move(self, turn: Rotation) -> None:
        local, (heads, tails) = local_turn(self.obj, turn), self.columns
        whole = np.all(
            [c.chosen | local.on_axis(as_float64(c.read())) for c in self.columns], axis=0
        )
        moved = [
            (bone, rigid, bone.y_axis.copy(), bone.z_axis.copy())
            for bone, rigid, moves in zip(self.data.edit_bones, whole, heads.chosen | tails.chosen)
            if moves
        ]
        super()._move(turn)
        for bone, rigid, along, up in moved:
            roll, swung = bone.roll, along.rotation_difference(bone.y_axis)
            bone.align_roll(
                Vector((local.linear @ as_float64(up)).tolist()) if rigid else swung @ up
            )
            bone.roll = roll + math.remainder(bone.roll - roll, math.tau)  # Also mirrors the bone.
