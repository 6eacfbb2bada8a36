"""The properties of many objects or pose bones, as arrays with a row for each."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..geometry.arrays import Floats, Ints
from . import meshes

_TRANSFORM = {"OBJECT"}


class Columns:
    """Given the objects' collection, goes through it at once where they are enough of it."""

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners, self._collection = owners, collection
        self._rows: Ints | None = None
        if collection is not None and len(owners) > 100 and len(owners) * 10 > len(collection):
            row_of = {owner: row for row, owner in enumerate(collection)}
            self._rows = np.array([row_of[owner] for owner in owners])

    def read(self, name: str, width: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        if self._rows is not None:
            return meshes.read(self._collection, name, width, dtype).take(self._rows, axis=0)
        return np.array([getattr(owner, name) for owner in self._owners], dtype=dtype)

    def write(self, columns: dict[str, Floats], rows: Ints) -> None:
        """Set the given rows of each column."""
        owners = list(map(self._owners.__getitem__, rows.tolist()))
        if self._rows is None or bpy.data.libraries:
            for name, values in columns.items():
                for owner, value in zip(owners, values[rows].tolist()):
                    setattr(owner, name, value)
            return
        for name, values in columns.items():
            everything = meshes.read(self._collection, name, values.shape[1])
            everything[self._rows[rows]] = values[rows]
            meshes.write(self._collection, name, everything)
        for owner in owners:  # Blender does not notice a bulk write.
            owner.update_tag(refresh=_TRANSFORM)
