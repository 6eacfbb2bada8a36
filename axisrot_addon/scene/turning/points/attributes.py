"""What curves, lattices and drawings have in common: lists of points, some of them selected."""

from abc import abstractmethod
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object

from ....core import Axis, Rotation
from ....geometry.arrays import Floats, Ints, Mask, as_float64, transform_points
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes
from ...access.placement import edits_basis_of_keys, local_turn, world_matrix
from ..movable import Movable, Preview, replay_preview

_BATCH = 2**14  # points, which fit in the processor's cache


class PointAttribute(NamedTuple):
    """One position of each of some points, such as its left handle, and which of them turn."""

    points: Any
    name: str
    chosen: Mask
    width: int = 3
    space: Floats | None = None  # the matrix from the points to their object, if there is one

    def read(self) -> Floats:
        return meshes.read_array(self.points, self.name, self.width)


class Points(Movable):
    def __init__(self, obj: Object) -> None:
        self.obj = obj
        self.data: Any = obj.data
        self.columns = self._columns()
        self.count = sum(np.count_nonzero(column.chosen) for column in self.columns)

    @abstractmethod
    def _columns(self) -> list[PointAttribute]: ...

    def check(self, turn: Rotation) -> None:
        local_turn(self.obj, turn)

    def turn(self, turn: Rotation) -> list[str]:
        self._move(turn)
        if edits_basis_of_keys(self.obj):
            return [
                f'The other shape keys of "{self.obj.name}" move along, but keep their directions'
            ]
        return []

    def preview(self, axis: Axis) -> Preview:
        starts = [column.read() for column in self._state()]

        def restore() -> None:
            if not self.obj.mode.startswith("EDIT"):
                return
            self.columns = self._columns()  # Blender frees the points whenever the mode is left.
            for column, start in zip(self._state(), starts):
                meshes.write_array(column.points, column.name, start)
            self._changed()

        return replay_preview(self._move, restore)

    def center(self) -> Floats:
        world = world_matrix(self.obj)
        points = [
            transform_points(
                world if each.space is None else world @ each.space, each.read()[each.chosen, :3]
            )
            for each in self.columns
        ]
        return as_float64(np.vstack(points).mean(axis=0))

    def _state(self) -> list[PointAttribute]:
        """All that `_move` changes."""
        return self.columns

    def _move(self, turn: Rotation) -> None:
        """All columns in one space are turned as one, however short each is."""
        own, world = local_turn(self.obj, turn), world_matrix(self.obj)
        moving = (column for column in self.columns if column.chosen.any())
        for _, group in groupby(moving, key=lambda column: (id(column.space), column.width)):
            columns = list(group)
            space, values = columns[0].space, np.concatenate([each.read() for each in columns])
            local = own if space is None else LocalTurn.of(turn, world @ space)
            rows = np.flatnonzero(np.concatenate([each.chosen for each in columns]))
            for start in range(0, len(rows), _BATCH):
                _turn_rows(values, rows[start : start + _BATCH], local)
            start = 0
            for each in columns:
                end = start + len(each.chosen)
                meshes.write_array(each.points, each.name, values[start:end])
                start = end
        self._changed()

    def _changed(self) -> None:
        self.data.update_tag()


def _turn_rows(values: Floats, rows: Ints, local: LocalTurn) -> None:
    is_run = rows[-1] - rows[0] == len(rows) - 1  # A slice is far quicker.
    part = slice(rows[0], rows[-1] + 1) if is_run else rows
    points = np.array(values[part, :3], dtype=float, order="F")
    for column, turned in enumerate(local.points(points).T):
        values[part, column] = turned


def flags(points: Any, name: str) -> Mask:
    return meshes.read_array(points, name, dtype=bool)
