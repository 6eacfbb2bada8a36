"""Putting things that are near each other in space near each other in an array."""

import numpy as np

from .arrays import Floats, Ints

# NumPy sorts keys of up to this many bits by radix sort, in linear time.
_MAX_KEY_BITS = 16

# Bits beyond those that give each point a cell, since points are not spread evenly.
_SPARE_KEY_BITS = 2


def spatial_order(coordinates: Floats) -> Ints:
    """Return the (n,) indices that sort points along a Z-order (Morton) curve.

    Each bit of the sort key halves the cells along their longest side, so that they stay about
    cubic even in a long or flat model.

    Args:
        coordinates: (3, n) points, with one row for each of X, Y and Z.
    """
    count = coordinates.shape[1]
    low = coordinates.min(axis=1)
    extent = np.ptp(coordinates, axis=1).astype(float)
    bit_count = min(_MAX_KEY_BITS, count.bit_length() + _SPARE_KEY_BITS)
    axis_of_bit = _split_axes(extent, bit_count)[::-1]  # The first split is the highest bit.

    keys: Ints = np.zeros(count, dtype=np.uint16)
    for axis in set(axis_of_bit):
        key_bits = [bit for bit in range(bit_count) if axis_of_bit[bit] == axis]
        key_of_cell = _interleaving_table(key_bits)
        # Half a cell less keeps the highest point inside the last cell.
        cells_per_unit = (len(key_of_cell) - 0.5) / (extent[axis] or 1)
        cells = ((coordinates[axis] - low[axis]) * cells_per_unit).astype(np.intp)
        keys |= key_of_cell.take(cells, mode="clip")
    return np.argsort(keys, kind="stable")


def _split_axes(extent: Floats, count: int) -> list[int]:
    """Halve a box of (3,) size `count` times along its longest side, and list those sides."""
    cell_size = extent.copy()
    axes = []
    for _ in range(count):
        longest = int(cell_size.argmax())
        axes.append(longest)
        cell_size[longest] /= 2
    return axes


def _interleaving_table(key_bits: list[int]) -> Ints:
    """Return, for each cell index along one axis, that index with bit i moved to `key_bits[i]`."""
    cells = np.arange(2 ** len(key_bits))
    table = np.zeros_like(cells)
    for cell_bit, key_bit in enumerate(key_bits):
        table |= ((cells >> cell_bit) & 1) << key_bit
    return table.astype(np.uint16)
