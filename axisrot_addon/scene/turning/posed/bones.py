"""Turning the selected bones of an armature in Pose Mode."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bpy.types import ViewLayer
from mathutils import Matrix

from ....core import Axis, Rotation
from ....geometry.arrays import Floats, Ints, affine, doubles, lengths, placed
from ...access.armatures import is_selected_in_pose
from ...access.placement import invertible_world_matrix
from ..movable import sample
from .channels import Channels
from .keying import AutoKeying
from .solver import Posed, Solution


class PoseBones(Posed):
    def __init__(self, obj: Any, view_layer: ViewLayer, keying: AutoKeying) -> None:
        self.obj = obj
        super().__init__(filter(is_selected_in_pose, self.obj.pose.bones), None, view_layer, keying)
        self.count = len(self.owners)

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        invertible_world_matrix(self.obj)

    def foresee(self, axis: Axis) -> list[str]:
        chosen, world = set(self.owners), doubles(self.obj.matrix_world)
        for bone in self.owners:
            if bone.bone.use_connect and chosen.isdisjoint(bone.parent_recursive):
                head, tail = placed(world, doubles([bone.head, bone.tail]))
                if lengths(axis.offset(head)) > 1e-4 * lengths(tail - head):
                    return [f'"{bone.name}" is connected, so it turns only around its head']
        return []

    def center(self) -> Floats:
        middles = doubles([bone.center for bone in sample(self.owners)])
        return placed(doubles(self.obj.matrix_world), middles.mean(axis=0))

    def _pose(self, turn: Rotation) -> None:
        self._settle(self._goals(self.owners, turn), turn)

    def _world(self, owner: Any) -> Floats:
        return doubles(self.obj.matrix_world) @ doubles(owner.matrix)

    def _spaces(self, owner: Any) -> tuple[Floats, Floats]:
        """A bone's inheritance options can set the two apart, so ask Blender for each."""

        def posed(location: Any) -> Floats:
            matrix = self.obj.convert_space(
                pose_bone=owner,
                matrix=Matrix.Translation(location),
                from_space="LOCAL",
                to_space="POSE",
            )
            return doubles(self.obj.matrix_world) @ doubles(matrix)

        rest = posed((0, 0, 0))
        steps = [posed(step)[:3, 3] - rest[:3, 3] for step in np.eye(3)]
        return affine(np.column_stack(steps), rest[:3, 3]), rest

    def _dependencies(self, owner: Any) -> list[Any]:
        own = [each for each in owner.constraints if getattr(each, "target", None) == self.obj]
        targets = [self.obj.pose.bones.get(getattr(each, "subtarget", "")) for each in own]
        return [bone for bone in (owner.parent, *targets) if bone is not None]

    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None:
        solution.channels.write(rows)

    def _remember(self, owners: Sequence[Any]) -> Callable[[], None]:
        return Channels(owners, None).restore

    def _overridden(self, owner: Any) -> str:
        if owner.bone.use_connect:
            return "it is connected or constrained. Use the Bone source, or free it"
        return "a constraint, a driver or an uneven scale above it is in the way. Remove that"
