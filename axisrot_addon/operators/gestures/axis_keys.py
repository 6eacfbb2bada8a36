"""The keys X, Y and Z, which choose a direction as in Blender's own transforms."""

import numpy as np

from ...geometry.arrays import Floats, as_float64
from ...scene.access.armatures import active_bone
from ...scene.access.blender_types import Context
from ...scene.access.placement import world_matrix

XYZ_KEYS = ("X", "Y", "Z")

_NEXT_SPACE = {None: "GLOBAL", "GLOBAL": "LOCAL", "LOCAL": None}


class AxisKeys:
    """One press gives the world's axis, a second the active object's or bone's, a third none."""

    def __init__(self, context: Context) -> None:
        self._local_axes = _local_axes(context)
        self._key = ""
        self._space: str | None = None

    def press(self, key: str) -> None:
        """Act on a key. Any other than X, Y and Z turns the direction off."""
        if key not in XYZ_KEYS:
            self._space = None
        elif key == self._key:
            self._space = _NEXT_SPACE[self._space]
        else:
            self._space = "GLOBAL"
        self._key = key

    @property
    def direction(self) -> Floats | None:
        """The chosen direction, (3,) in world space and of any length, if there is one."""
        if self._space is None:
            return None
        axes = self._local_axes if self._space == "LOCAL" else np.eye(3)
        return axes[:, XYZ_KEYS.index(self._key)]

    @property
    def label(self) -> str:
        """The direction's name for the header, or "" if there is none."""
        if self._space is None:
            return ""
        return f"local {self._key}" if self._space == "LOCAL" else f"global {self._key}"


def _local_axes(context: Context) -> Floats:
    """Return the active bone's or object's axes in world space, as the columns of (3, 3)."""
    active = context.active_object
    if not active:
        return np.eye(3)
    axes = world_matrix(active)[:3, :3]
    bone = active_bone(active) if active.mode != "OBJECT" else None
    if bone:
        axes = axes @ as_float64(bone.matrix)[:3, :3]
    return axes
