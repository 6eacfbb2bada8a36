"""Turning the selected bones of an armature in Pose Mode."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from bpy.types import ViewLayer
from mathutils import Matrix

from ....core import Axis, Rotation
from ....geometry.arrays import Floats, Ints, as_float64, lengths, transform_points
from ...access.armatures import selected_in_pose
from ...access.bulk_properties import BulkProperties, matrices_to_array
from ...access.placement import invertible_world_matrix
from ..movable import subsample
from .channels import Channels
from .keying import AutoKeying
from .solver import PosedMovable, Solution

_STEPS = [Matrix.Translation(step) for step in np.eye(4, 3).tolist()]


class PoseBones(PosedMovable):
    def __init__(self, obj: Any, view_layer: ViewLayer, keying: AutoKeying) -> None:
        self.obj, bones = obj, obj.pose.bones
        super().__init__(selected_in_pose(obj), bones, view_layer, keying)
        self.count = len(self.owners)

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        invertible_world_matrix(self.obj)

    def expected_warnings(self, axis: Axis) -> list[str]:
        chosen, world = set(self.owners), as_float64(self.obj.matrix_world)
        for bone in self.owners:
            if bone.bone.use_connect and chosen.isdisjoint(bone.parent_recursive):
                head, tail = transform_points(world, as_float64([bone.head, bone.tail]))
                if lengths(axis.offset(head)) > 1e-4 * lengths(tail - head):
                    return [f'"{bone.name}" is connected, so it turns only around its head']
        return []

    def center(self) -> Floats:
        middles = as_float64([bone.center for bone in subsample(self.owners)])
        return transform_points(as_float64(self.obj.matrix_world), middles.mean(axis=0))

    def _pose(self, turn: Rotation) -> None:
        worlds = self._worlds(self.owners)
        self._settle(self.owners, self._goals(self.owners, worlds, turn), worlds, turn)

    def _worlds(self, owners: Sequence[Any]) -> Floats:
        return as_float64(self.obj.matrix_world) @ BulkProperties(owners, self.collection).matrices(
            "matrix"
        )

    def _spaces(self, owners: Sequence[Any], worlds: Floats) -> tuple[Floats, Floats]:
        """A bone's inheritance options can set the two apart, so ask Blender for each."""
        posed = partial(self.obj.convert_space, from_space="LOCAL", to_space="POSE")
        found = (posed(pose_bone=owner, matrix=step) for owner in owners for step in _STEPS)
        placings = as_float64(self.obj.matrix_world) @ matrices_to_array(found).reshape(-1, 4, 4, 4)
        rest, moving = placings[:, 3], placings[..., 3].swapaxes(1, 2).copy()
        moving[..., :3] -= moving[..., 3:]
        return moving, rest

    def _dependencies(self, owner: Any) -> list[Any]:
        found = [parent] if (parent := owner.parent) else []
        for each in owner.constraints or ():
            if getattr(each, "target", None) == self.obj:
                found += filter(None, [self.collection.get(getattr(each, "subtarget", ""))])
        return found

    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None:
        solution.channels.write(rows)

    def _remember(self, owners: Sequence[Any]) -> Callable[[Ints], None]:
        return Channels(owners, self.collection).restore

    def _overridden(self, owner: Any) -> str:
        if owner.bone.use_connect:
            return "it is connected or constrained. Use the Bone source, or free it"
        return "a constraint, a driver or an uneven scale above it is in the way. Remove that"
