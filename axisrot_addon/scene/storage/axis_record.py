"""An axis kept in the scene, which follows its object. See docs/file-format.md."""

from collections.abc import Iterable
from typing import Any

import bpy
import numpy as np
from bpy.props import FloatVectorProperty, PointerProperty
from bpy.types import Object, PropertyGroup

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64, is_singular, transform_points
from ..access.blender_types import IdProperties
from ..access.placement import check_object, world_matrix
from ..access.scene_settings import settings_of
from ..axes.anchored_axis import AnchoredAxis, as_anchored

FORMAT_VERSION = 1

_ORIGIN, _DIRECTION = 0, 1


class StoredAxis(IdProperties, PropertyGroup):
    """A line, as a row for its origin and one for its direction.

    Blender's float properties are single precision, so the numbers are in ID properties.
    """

    def read(self) -> AnchoredAxis:
        _check_version(self.id_data)
        origin, direction = self.line()
        return AnchoredAxis(
            direction.tolist(), origin.tolist(), self.owner, self.get("vertices", ())
        )

    def write(self, axis: Axis) -> None:
        check_writable(self.id_data, axis)
        found = as_anchored(axis)
        self.pop("local", None)
        self.owner = found.owner
        self.set_line(as_float64([axis.origin, axis.direction]))
        self["vertices"] = list(found.vertices)
        mark_for_undo()

    @property
    def is_set(self) -> bool:
        return "world" in self

    def line(self) -> Floats:
        if self.owner is not None and "local" in self:
            return _carried(world_matrix(self.owner), _rows(self["local"]))
        return _rows(self.get("world", (0, 0, 0, 0, 0, 1)))

    def note_place(self) -> None:
        """Note where the owner has the axis now, which is where it stays if the owner goes."""
        if self.owner is None or (local := self.get("local")) is None:
            return
        if not self.owner.visible_get():  # Its evaluated matrix may be out of date.
            self["world"][:] = self.line().ravel().tolist()
            return
        # This runs on every frame, and a call to NumPy would take longer than all of it.
        x, y, z, u, v, w = local
        rows = [row[:] for row in self.owner.matrix_world[:3]]
        line = [a * x + b * y + c * z + d for a, b, c, d in rows]
        self["world"][:] = line + [a * u + b * v + c * w for a, b, c, _ in rows]

    def set_line(self, line: Floats) -> None:
        settings_of(self.id_data).version = FORMAT_VERSION
        self["world"] = line.ravel().tolist()
        self.pop("local", None)
        if self.owner is not None and not is_singular(world := world_matrix(self.owner)):
            self["local"] = _carried(np.linalg.inv(world), line).ravel().tolist()

    def _shown(self, row: int) -> list[float]:
        """A row as its field holds it. Rounding noise would read as "-0"."""
        values = self.line()[row]
        shown: list[float] = np.where(np.abs(values) < 1e-7, 0, values).astype(np.float32).tolist()
        return shown

    def _edit(self, row: int, values: Iterable[float]) -> None:
        """Take numbers from a field, but keep the precision of those that were not touched."""
        line, typed = self.line(), as_float64(values)
        line[row] = np.where(as_float64(self._shown(row)) == typed, line[row], typed)
        self.set_line(line)

    def _change_owner(self) -> None:
        if self.is_set:
            self.set_line(_rows(self["world"]))

    owner: PointerProperty(
        name="Follows",
        description="Carry the axis along with this object",
        type=Object,
        update=lambda self, _: self._change_owner(),
    )
    origin: FloatVectorProperty(
        name="Origin",
        description="A point on the axis, in world space",
        subtype="TRANSLATION",
        options=set(),
        get=lambda self: self._shown(_ORIGIN),
        set=lambda self, values: self._edit(_ORIGIN, values),
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The way that the axis points, in world space, at any length",
        subtype="XYZ",
        precision=3,
        options=set(),
        get=lambda self: self._shown(_DIRECTION),
        set=lambda self, values: self._edit(_DIRECTION, values),
    )


def mark_for_undo() -> None:
    """Have the next undo step hold the scene's axes too.

    In Edit Mode a step holds only what is being edited, unless a data-block came or went.
    """
    bpy.data.texts.remove(bpy.data.texts.new("Axis Rotate Undo"))


def _check_version(scene: Any) -> None:
    if settings_of(scene).version > FORMAT_VERSION:
        raise AxisRotateError("A newer Axis Rotate stored this scene's axes. Update the add-on")


def check_writable(scene: Any, axis: Axis | None = None) -> None:
    _check_version(scene)
    if axis is not None and (owner := as_anchored(axis).owner) is not None:
        check_object(owner)
    if scene.library:
        raise AxisRotateError("The scene is linked from a library. Make it local to store an axis")


def _rows(numbers: Any) -> Floats:
    return as_float64(list(numbers)).reshape(2, 3)


def _carried(matrix: Floats, line: Floats) -> Floats:
    return np.array([transform_points(matrix, line[_ORIGIN]), matrix[:3, :3] @ line[_DIRECTION]])
