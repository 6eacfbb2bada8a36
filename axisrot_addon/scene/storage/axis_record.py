"""An axis kept in the scene, which follows its object. See docs/file-format.md."""

import uuid
from collections.abc import Iterable
from typing import Any

import bpy
import numpy as np
from bpy.props import FloatVectorProperty, PointerProperty
from bpy.types import Object, PropertyGroup

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64, is_singular, transform_points
from ..access import caches
from ..access.blender_types import IdProperties
from ..access.placement import check_object, is_alive, world_matrix
from ..access.scene_settings import settings_of
from ..axes.anchored_axis import AnchoredAxis, as_anchored

FORMAT_VERSION = 1

# A line is a (2, 3) array with these two rows.
_ORIGIN = 0
_DIRECTION = 1

_DEFAULT_LINE = (0, 0, 0, 0, 0, 1)  # the world's Z axis

# A field shows smaller numbers as 0, since rounding noise would read as "-0".
_DISPLAY_EPSILON = 1e-7

# Marks this run of Blender, since an object's `session_uid` means nothing in another.
_SESSION = uuid.uuid4().hex


class StoredAxis(IdProperties, PropertyGroup):
    """An axis stored in a scene, which can follow an object, its owner.

    Blender's float properties are single precision, so the numbers are in ID properties:

    - "world": the origin and the direction in world space, six numbers.
    - "local": the same in the owner's space. While there is an owner, these decide.
    - "vertices": the indices of the vertices that the axis was taken from.
    - "released": what `release_owner` has noted, so that the axis can follow that object again.

    `origin` and `direction` store nothing. They are the panel's fields for those numbers.
    """

    def read(self) -> AnchoredAxis:
        """Return the axis where it is now, in world space."""
        _check_version(self.id_data)
        origin, direction = self.line()
        owner = self.owner or self.returned_owner()
        return AnchoredAxis(direction.tolist(), origin.tolist(), owner, self.get("vertices", ()))

    def write(self, axis: Axis) -> None:
        """Store an axis, with its owner and vertices if it is an `AnchoredAxis`."""
        check_writable(self.id_data, axis)
        anchored = as_anchored(axis)
        self.pop("local", None)
        self.owner = anchored.owner
        self.set_line(as_float64([axis.origin, axis.direction]))
        self["vertices"] = list(anchored.vertices)
        mark_for_undo()

    @property
    def is_set(self) -> bool:
        """Whether an axis has been stored here."""
        return "world" in self

    def line(self) -> Floats:
        """Return the current origin and direction as a (2, 3) array, in world space."""
        if self.owner is not None and "local" in self:
            return _transform_line(world_matrix(self.owner), _line_from_numbers(self["local"]))
        returned = self.returned_owner()
        if returned is not None:
            local = _line_from_numbers(self["released"]["local"])
            return _transform_line(world_matrix(returned), local)
        return _line_from_numbers(self.get("world", _DEFAULT_LINE))

    def release_owner(self) -> None:
        """Stop pointing at an owner that nothing else uses, but note which object it was.

        A deleted object cannot be told from one that a script has unlinked for a moment. Without
        the pointer, Blender drops the first when it saves. The note lets the second come back.
        """
        session_uid = self.owner.session_uid
        local = list(self.get("local", ()))
        self.owner = None
        if local:
            self["released"] = {"session": _SESSION, "uid": session_uid, "local": local}

    def returned_owner(self) -> Object | None:
        """Return the owner that was released, if it is in use again."""
        released = self.get("released")
        if released is None or released["session"] != _SESSION:
            return None
        obj = caches.object_with_uid(released["uid"])
        return obj if obj is not None and is_alive(obj) and obj.users else None

    def follow_returned_owner(self) -> None:
        """Point at the `returned_owner` again, if any, with the axis where it was on it."""
        returned = self.returned_owner()
        if returned is not None:
            local = list(self["released"]["local"])
            self.owner = returned
            self["local"] = local
            self.update_world_line()

    def update_world_line(self) -> None:
        """Update "world" from the owner, so that the axis stays put if the owner is deleted."""
        local = self.get("local")
        if self.owner is None or local is None:
            return
        if not self.owner.visible_get():  # Its evaluated matrix may be out of date.
            self["world"][:] = self.line().ravel().tolist()
            return
        # This runs on every frame, and a call to NumPy would take longer than all of it.
        x, y, z, dx, dy, dz = local
        rows = [row[:] for row in self.owner.matrix_world[:3]]
        origin = [a * x + b * y + c * z + translation for a, b, c, translation in rows]
        direction = [a * dx + b * dy + c * dz for a, b, c, _ in rows]
        self["world"][:] = origin + direction

    def set_line(self, line: Floats) -> None:
        """Store a (2, 3) world-space origin and direction, also relative to the owner if any."""
        settings_of(self.id_data).version = FORMAT_VERSION
        self["world"] = line.ravel().tolist()
        self.pop("local", None)
        self.pop("released", None)
        if self.owner is None:
            return
        world = world_matrix(self.owner)
        if not is_singular(world):
            self["local"] = _transform_line(np.linalg.inv(world), line).ravel().tolist()

    def _field_values(self, row: int) -> list[float]:
        """Return the origin or the direction as its field shows it, in single precision."""
        values = self.line()[row]
        denoised = np.where(np.abs(values) < _DISPLAY_EPSILON, 0, values)
        displayed: list[float] = denoised.astype(np.float32).tolist()
        return displayed

    def _set_from_field(self, row: int, values: Iterable[float]) -> None:
        """Set the origin or direction from its field. Untouched numbers keep their precision."""
        line = self.line()
        typed = as_float64(values)
        is_untouched = as_float64(self._field_values(row)) == typed
        line[row] = np.where(is_untouched, line[row], typed)
        self.set_line(line)

    def _attach_to_new_owner(self) -> None:
        """Leave the axis where it is in the world, and let it follow `owner` from there."""
        if self.is_set:
            self.set_line(_line_from_numbers(self["world"]))

    owner: PointerProperty(
        name="Follows",
        description="Carry the axis along with this object",
        type=Object,
        update=lambda self, _: self._attach_to_new_owner(),
    )
    origin: FloatVectorProperty(
        name="Origin",
        description="A point on the axis, in world space",
        subtype="TRANSLATION",
        options=set(),
        get=lambda self: self._field_values(_ORIGIN),
        set=lambda self, values: self._set_from_field(_ORIGIN, values),
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The way that the axis points, in world space, at any length",
        subtype="XYZ",
        precision=3,
        options=set(),
        get=lambda self: self._field_values(_DIRECTION),
        set=lambda self, values: self._set_from_field(_DIRECTION, values),
    )


def mark_for_undo() -> None:
    """Have the next undo step hold the scene's axes too.

    In Edit Mode a step holds only what is being edited, unless a data-block came or went.
    """
    bpy.data.texts.remove(bpy.data.texts.new("Axis Rotate Undo"))


def _check_version(scene: object) -> None:
    """Refuse a scene whose axes are in a newer format than this add-on knows."""
    if settings_of(scene).version > FORMAT_VERSION:
        raise AxisRotateError("A newer Axis Rotate stored this scene's axes. Update the add-on")


def check_writable(scene: Any, axis: Axis | None = None) -> None:
    """Refuse a scene that cannot store axes, or an axis whose owner has been deleted."""
    _check_version(scene)
    owner = None if axis is None else as_anchored(axis).owner
    if owner is not None:
        check_object(owner)
    if scene.library:
        raise AxisRotateError("The scene is linked from a library. Make it local to store an axis")


def _line_from_numbers(numbers: Iterable[float]) -> Floats:
    return as_float64(list(numbers)).reshape(2, 3)


def _transform_line(matrix: Floats, line: Floats) -> Floats:
    """Transform a (2, 3) origin and direction by a (4, 4) matrix."""
    origin = transform_points(matrix, line[_ORIGIN])
    direction = matrix[:3, :3] @ line[_DIRECTION]
    return np.array([origin, direction])
