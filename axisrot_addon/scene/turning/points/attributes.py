"""What curves, lattices, drawings and edit bones share: lists of points, some of them selected."""

from abc import abstractmethod
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, Scene, ViewLayer

from ....core import Axis, Rotation
from ....geometry.arrays import Floats, Ints, Mask, as_float64, transform_points
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes
from ...access.placement import is_basis_key_active, local_turn, world_matrix
from ..movable import Movable, Preview, replay_preview

_BATCH_SIZE = 2**14  # So many points fit in the processor's cache.


class PointAttribute(NamedTuple):
    """One property of all the points of a Blender collection, such as a spline's left handles."""

    points: Any  # The collection.
    name: str  # The property.
    selected: Mask  # (n,) which of the points turn.
    width: int = 3  # Floats for each point. A NURBS point has its weight as a fourth.
    to_object: Floats | None = None  # (4, 4), if the points are not in their object's space.

    def read(self) -> Floats:
        """Return the (n, width) values, in single precision."""
        return meshes.read_array(self.points, self.name, self.width)

    def write(self, values: Floats) -> None:
        meshes.write_array(self.points, self.name, values)


class Points(Movable):
    """The selected points of an object in Edit Mode. A subclass says where they are stored."""

    def __init__(self, obj: Object, scene: Scene, view_layer: ViewLayer) -> None:
        self.obj = obj
        self.scene = scene
        self.view_layer = view_layer
        self.data: Any = obj.data
        self.attributes = self._find_attributes()
        self.count = sum(np.count_nonzero(attribute.selected) for attribute in self.attributes)

    @abstractmethod
    def _find_attributes(self) -> list[PointAttribute]:
        """Return every property that holds positions, with the present selection."""

    def check(self, turn: Rotation) -> None:
        local_turn(self.obj, turn)  # Raises if the object cannot make the turn.

    def turn(self, turn: Rotation) -> list[str]:
        self._move(turn)
        if is_basis_key_active(self.obj):
            return [
                f'The other shape keys of "{self.obj.name}" move along, but keep their directions'
            ]
        return []

    def preview(self, axis: Axis) -> Preview:
        start_values = [attribute.read() for attribute in self._attributes_to_restore()]

        def restore() -> None:
            if not self.obj.mode.startswith("EDIT"):
                return
            # Blender frees the points whenever the mode is left, so the old ones may be gone.
            self.attributes = self._find_attributes()
            for attribute, values in zip(self._attributes_to_restore(), start_values):
                attribute.write(values)
            self._tag_changed()

        return replay_preview(self._move, restore)

    def center(self) -> Floats:
        world = world_matrix(self.obj)
        points = []
        for attribute in self.attributes:
            to_world = world if attribute.to_object is None else world @ attribute.to_object
            points.append(transform_points(to_world, attribute.read()[attribute.selected, :3]))
        return as_float64(np.vstack(points).mean(axis=0))

    def _attributes_to_restore(self) -> list[PointAttribute]:
        """Return all that `_move` changes."""
        return self.attributes

    def _move(self, turn: Rotation) -> None:
        """Turn the selected points."""
        in_object_space = local_turn(self.obj, turn)
        world = world_matrix(self.obj)
        moving = (attribute for attribute in self.attributes if attribute.selected.any())
        for _, group in groupby(moving, key=_space_and_width):
            attributes = list(group)
            to_object = attributes[0].to_object
            local = (
                in_object_space
                if to_object is None
                else LocalTurn.from_world(turn, world @ to_object)
            )
            _turn_attributes(attributes, local)
        self._tag_changed()

    def _tag_changed(self) -> None:
        """Tell Blender that the points have moved."""
        self.data.update_tag()


def read_flags(points: Any, name: str) -> Mask:
    """Return a Boolean property of each item of a Blender collection."""
    return meshes.read_array(points, name, dtype=bool)


def _space_and_width(attribute: PointAttribute) -> tuple[int, int]:
    """Return what attributes must have in common to be turned as one array."""
    return id(attribute.to_object), attribute.width


def _turn_attributes(attributes: list[PointAttribute], local: LocalTurn) -> None:
    """Turn several attributes as one array, since many short splines would be slow one by one."""
    values = np.concatenate([attribute.read() for attribute in attributes])
    rows = np.flatnonzero(np.concatenate([attribute.selected for attribute in attributes]))
    for start in range(0, len(rows), _BATCH_SIZE):
        _turn_rows(values, rows[start : start + _BATCH_SIZE], local)
    start = 0
    for attribute in attributes:
        end = start + len(attribute.selected)
        attribute.write(values[start:end])
        start = end


def _turn_rows(values: Floats, rows: Ints, local: LocalTurn) -> None:
    """Turn the first three columns of some ascending rows, in place.

    For speed, this uses a slice where it can, and works column by column.
    """
    is_contiguous = rows[-1] - rows[0] == len(rows) - 1
    index = slice(rows[0], rows[-1] + 1) if is_contiguous else rows
    points = np.array(values[index, :3], dtype=float, order="F")
    for column, coordinates in enumerate(local.turn_points(points).T):
        values[index, column] = coordinates
