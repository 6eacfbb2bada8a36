"""Reading and writing the properties of many objects or pose bones, as arrays."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...geometry.arrays import Floats, Ints, as_float64
from .mesh import meshes

# Up to this many owners, asking each one is quick whatever the size of their collection.
_FEW_OWNERS = 100

# `foreach_get` reads the whole collection. That pays while the owners are over a tenth of it.
_MAX_ITEMS_PER_OWNER = 10

_REFRESH_TRANSFORM = {"OBJECT"}


class BulkProperties:
    """The properties of some objects or pose bones, the owners, as arrays with a row for each.

    Where the owners are a large share of their collection, this uses `foreach_get` and
    `foreach_set` on all of it. Otherwise it asks each owner, through `map` for speed.

    Args:
        owners: The n objects or pose bones.
        collection: The Blender collection that holds them all, such as `bpy.data.objects`, or None.
    """

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners = owners
        self._collection = collection
        # Each owner's index in the collection, or None if the owners are asked one by one.
        self._indices: Ints | None = None
        self._collection_size = 0
        if collection is not None and len(owners) > _FEW_OWNERS:
            self._collection_size = len(collection)  # Even counting walks it, so count only once.
        if 0 < self._collection_size < _MAX_ITEMS_PER_OWNER * len(owners):
            index_of = dict(zip(collection, range(self._collection_size)))
            self._indices = np.fromiter(map(index_of.__getitem__, owners), dtype=int)

    def read(self, name: str, width: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        """Return a property of every owner as an (n, width) array, or (n,) if `width` is 1."""
        if self._indices is not None:
            return self._read_collection(name, width, dtype).take(self._indices, axis=0)
        values = map(attrgetter(name), self._owners)
        if width > 1:
            return np.array([vector[:] for vector in values], dtype=dtype)
        return np.array(list(values), dtype=dtype)

    def matrices(self, name: str) -> Floats:
        """Return a matrix property of every owner as an (n, 4, 4) array."""
        if self._indices is None:
            return matrices_to_array(map(attrgetter(name), self._owners))
        column_major = as_float64(self.read(name, 16)).reshape(-1, 4, 4)
        return column_major.swapaxes(1, 2)

    def write(self, columns: dict[str, Floats], rows: Ints) -> None:
        """Set properties on some of the owners.

        Args:
            columns: By the property's name, an (n, width) array with a row for every owner.
            rows: The indices of the owners to change.
        """
        owners = list(map(self._owners.__getitem__, rows.tolist()))
        # A bulk write sets every item of the collection, which linked objects must be spared.
        if self._indices is None or bpy.data.libraries or self._collection != bpy.data.objects:
            for name, values in columns.items():
                for owner, value in zip(owners, values[rows].tolist()):
                    setattr(owner, name, value)
            return
        for name, values in columns.items():
            all_values = self._read_collection(name, values.shape[1], np.float32)
            all_values[self._indices[rows]] = values[rows]
            meshes.write_array(self._collection, name, all_values)
        for owner in owners:  # Blender does not notice a bulk write.
            owner.update_tag(refresh=_REFRESH_TRANSFORM)

    def _read_collection(self, name: str, width: int, dtype: DTypeLike) -> NDArray[Any]:
        """Return a property of every item in the collection, whether it is an owner or not."""
        shape = (self._collection_size, width) if width > 1 else self._collection_size
        values = np.empty(shape, dtype)
        self._collection.foreach_get(name, values.ravel())
        return values


def matrices_to_array(matrices: Iterable[Any]) -> Floats:
    """Return Blender's 4x4 matrices as an (n, 4, 4) array.

    The slices make tuples, which NumPy reads many times as fast as Blender's own types.
    """
    return as_float64([row[:] for matrix in matrices for row in matrix[:]]).reshape(-1, 4, 4)
