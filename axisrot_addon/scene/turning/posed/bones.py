"""Turning the selected bones of an armature in Pose Mode."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from bpy.types import PoseBone, ViewLayer
from mathutils import Matrix

from ....core import Axis, AxisRotateError, Rotation
from ....geometry.arrays import Floats, Ints, as_float64, lengths, transform_points
from ....geometry.sampling import subsample
from ...access.armatures import selected_in_pose
from ...access.bulk_properties import BulkProperties, matrices_to_array
from ...access.placement import invertible_world_matrix, is_linked
from .channels import Channels
from .keying import AutoKeying
from .solver import PosedMovable, Solution

# A step of one unit along X, along Y and along Z, and then no step.
_PROBES = [Matrix.Translation(step) for step in np.eye(4, 3).tolist()]

# A head this close to the axis is on it, as a share of the bone's length: no gap would show.
_HEAD_ON_AXIS = 1e-4


class PoseBones(PosedMovable):
    """Pose bones of one armature object: the given ones, or else those that are selected."""

    def __init__(
        self, obj: Any, view_layer: ViewLayer, keying: AutoKeying, bones: Sequence[PoseBone] = ()
    ) -> None:
        self.obj = obj
        super().__init__(bones or selected_in_pose(obj), obj.pose.bones, view_layer, keying)
        self.count = len(self.owners)

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        if is_linked(self.obj):
            raise AxisRotateError(
                f'"{self.obj.name}" is linked from a library, so its pose would be lost. '
                "Make it local, or make an editable override"
            )
        invertible_world_matrix(self.obj)  # Raises if there is none.

    def expected_warnings(self, axis: Axis) -> list[str]:
        """Warn of the first bone whose head would have to leave a parent that stays behind."""
        selected = set(self.owners)
        world = as_float64(self.obj.matrix_world)
        for bone in self.owners:
            if bone.bone.use_connect and selected.isdisjoint(bone.parent_recursive):
                head, tail = transform_points(world, as_float64([bone.head, bone.tail]))
                if lengths(axis.offset(head)) > _HEAD_ON_AXIS * lengths(tail - head):
                    return [f'"{bone.name}" is connected, so it turns only around its head']
        return []

    def center(self) -> Floats:
        centers = as_float64([bone.center for bone in subsample(self.owners)])
        return transform_points(as_float64(self.obj.matrix_world), centers.mean(axis=0))

    def _set_channels(self, turn: Rotation) -> None:
        worlds = self._world_matrices(self.owners)
        goals = self._goal_matrices(self.owners, worlds, turn)
        self._solve_in_dependency_order(self.owners, goals, worlds, turn)

    def _world_matrices(self, owners: Sequence[PoseBone]) -> Floats:
        pose_matrices = BulkProperties(owners, self.collection).matrices("matrix")
        return as_float64(self.obj.matrix_world) @ pose_matrices

    def _channel_spaces(self, owners: Sequence[PoseBone], worlds: Floats) -> tuple[Floats, Floats]:
        """Measure both spaces, by asking Blender where a few local matrices would put each bone.

        Options such as Inherit Rotation and Local Location can set the two spaces apart.
        """
        to_pose = partial(self.obj.convert_space, from_space="LOCAL", to_space="POSE")
        in_pose = (to_pose(pose_bone=bone, matrix=probe) for bone in owners for probe in _PROBES)
        world = as_float64(self.obj.matrix_world)
        in_world = world @ matrices_to_array(in_pose).reshape(-1, 4, 4, 4)  # By bone and probe.
        rotation_spaces = in_world[:, 3]
        # The probes' four positions become columns. Less the last, the first three are the axes.
        location_spaces = in_world[..., 3].swapaxes(1, 2).copy()
        location_spaces[..., :3] -= location_spaces[..., 3:]
        return location_spaces, rotation_spaces

    def _dependencies(self, owner: PoseBone) -> list[PoseBone]:
        """Return the bone's parent, and the bones of this armature that its constraints target."""
        parent = owner.parent
        dependencies = [parent] if parent else []
        for constraint in owner.constraints or ():
            if getattr(constraint, "target", None) == self.obj:
                target_bone = self.collection.get(getattr(constraint, "subtarget", ""))
                if target_bone:
                    dependencies.append(target_bone)
        return dependencies

    def _write(self, owners: Sequence[PoseBone], solution: Solution, rows: Ints) -> None:
        solution.channels.write(rows)

    def _save_state(self, owners: Sequence[PoseBone]) -> Callable[[Ints], None]:
        return Channels(owners, self.collection).restore

    def _why_overridden(self, owner: Any) -> str:
        if owner.bone.use_connect:
            return "it is connected or constrained. Use the Bone source, or free it"
        return "a constraint, a driver or an uneven scale above it is in the way. Remove that"
