"""The properties of many objects or pose bones, as arrays with a row for each."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...geometry.arrays import Floats, Ints, as_float64
from .mesh import meshes

_TRANSFORM = {"OBJECT"}


class BulkProperties:
    """Given the owners' collection, goes through it at once where they are enough of it."""

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners, self._collection = owners, collection
        self._rows: Ints | None = None
        # Even counting the collection walks it, so do that only once.
        self._total = len(collection) if collection is not None and len(owners) > 100 else 0
        if 0 < self._total < 10 * len(owners):
            row_of = dict(zip(collection, range(self._total)))
            self._rows = np.fromiter(map(row_of.__getitem__, owners), dtype=int)

    def read(self, name: str, width: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        if self._rows is not None:
            return self._read_all(name, width, dtype).take(self._rows, axis=0)
        values = map(attrgetter(name), self._owners)
        return np.array([each[:] for each in values] if width > 1 else list(values), dtype=dtype)

    def matrices(self, name: str) -> Floats:
        if self._rows is None:
            return matrices_to_array(map(attrgetter(name), self._owners))
        return as_float64(self.read(name, 16)).reshape(-1, 4, 4).swapaxes(1, 2)

    def write(self, columns: dict[str, Floats], rows: Ints) -> None:
        """Set the given rows of each column."""
        owners = list(map(self._owners.__getitem__, rows.tolist()))
        if self._rows is None or bpy.data.libraries or self._collection != bpy.data.objects:
            for name, values in columns.items():
                for owner, value in zip(owners, values[rows].tolist()):
                    setattr(owner, name, value)
            return
        for name, values in columns.items():
            everything = self._read_all(name, values.shape[1], np.float32)
            everything[self._rows[rows]] = values[rows]
            meshes.write_array(self._collection, name, everything)
        for owner in owners:  # Blender does not notice a bulk write.
            owner.update_tag(refresh=_TRANSFORM)

    def _read_all(self, name: str, width: int, dtype: DTypeLike) -> NDArray[Any]:
        values = np.empty((self._total, width) if width > 1 else self._total, dtype)
        self._collection.foreach_get(name, values.ravel())
        return values


def matrices_to_array(matrices: Iterable[Any]) -> Floats:
    """NumPy reads Blender's matrices many times as slowly as it does tuples."""
    return as_float64([row[:] for matrix in matrices for row in matrix[:]]).reshape(-1, 4, 4)
