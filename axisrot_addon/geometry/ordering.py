"""Putting things that are near each other in space near each other in an array."""

import numpy as np

from .arrays import Floats, Ints


def spatial_order(coordinates: Floats) -> Ints:
    """An order along a Z-curve, given a row of values for each coordinate.

    Each bit of the sort key halves the cells where they are longest. Up to 16 bits, NumPy
    sorts in linear time.
    """
    low, extent = coordinates.min(axis=1), np.ptp(coordinates, axis=1).astype(float)
    cell, splits = extent.copy(), []
    for _ in range(min(16, coordinates.shape[1].bit_length() + 2)):
        splits.append(int(cell.argmax()))
        cell[splits[-1]] /= 2

    keys: Ints = np.zeros(coordinates.shape[1], dtype=np.uint16)
    for axis in set(splits):
        places = [place for place, split in enumerate(reversed(splits)) if split == axis]
        cells = np.arange(2 ** len(places))
        spread = np.sum([((cells >> bit) & 1) << place for bit, place in enumerate(places)], axis=0)
        scaled = (coordinates[axis] - low[axis]) * ((len(cells) - 0.5) / (extent[axis] or 1))
        keys |= spread.astype(keys.dtype).take(scaled.astype(np.intp), mode="clip")
    return np.argsort(keys, kind="stable")
