"""The properties of many objects or pose bones, as arrays with a row for each."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..geometry.arrays import Floats, Ints
from . import meshes


class Columns:
    """Goes through the owners' whole collection at once, where they are enough of it."""

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners, self._collection = owners, collection
        self._rows: Ints | None = None
        if len(owners) > 100 and len(owners) * 10 > len(collection):
            row_of = {owner: row for row, owner in enumerate(collection)}
            self._rows = np.array([row_of[owner] for owner in owners])

    def read(self, name: str, width: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        if self._rows is not None:
            return meshes.read(self._collection, name, width, dtype)[self._rows]
        return np.array([getattr(owner, name) for owner in self._owners], dtype=dtype)

    def write(self, name: str, rows: Ints, values: Floats) -> None:
        """Set some rows. Blender may not notice until each owner has also been `assign`ed to."""
        if self._rows is None or bpy.data.libraries:
            self.assign(name, rows, values)
            return
        everything = meshes.read(self._collection, name, values.shape[1])
        everything[self._rows[rows]] = values
        meshes.write(self._collection, name, everything)

    def assign(self, name: str, rows: Ints, values: Floats) -> None:
        """Set some rows one by one, which is the quickest way to have Blender notice."""
        owners = self._owners
        for row, value in zip(rows.tolist(), zip(*values.T.tolist())):
            setattr(owners[row], name, value)
