"""X, Y and Z, as in Blender's own transforms."""

import numpy as np

from ...geometry.arrays import Floats, as_float64
from ...scene.access.armatures import active_bone
from ...scene.access.blender_types import Context
from ...scene.access.placement import world_matrix

KEYS = ("X", "Y", "Z")


class AxisKeys:
    """One press gives the world's axis, a second the active object's or bone's, a third none."""

    def __init__(self, context: Context) -> None:
        active, world = context.active_object, np.eye(3)
        own = world_matrix(active)[:3, :3] if active else world
        if active and active.mode != "OBJECT" and (bone := active_bone(active)):
            own = own @ as_float64(bone.matrix)[:3, :3]
        self._spaces = [world, own]
        self._key, self._presses = "", 0

    def press(self, key: str) -> None:
        """Any other key starts over."""
        self._presses = (self._presses + 1) % 3 if key == self._key else int(key in KEYS)
        self._key = key if key in KEYS else ""

    @property
    def direction(self) -> Floats | None:
        return self._spaces[self._presses - 1][:, KEYS.index(self._key)] if self._presses else None

    @property
    def name(self) -> str:
        return ("", f"global {self._key}", f"local {self._key}")[self._presses]
