"""Thinning a dense table to the few keys of a cubic Hermite spline.

Few keys are quick to write, and more exact too: within 0.0001 of a key, Blender gives the key's
own value instead of the curve's.
"""

import numpy as np

from ..arrays import Floats

# Radians that the spline may miss a row by. Ten such joints on arms of 5 add up to 0.001.
_SPLINE_ERROR = 2e-5


def spline_keys(table: Floats) -> tuple[Floats, Floats]:
    """Return the rows of a table that a spline needs, by the Douglas-Peucker algorithm.

    Args:
        table: (k, n) values, which are functions of those in the first column. These rise.

    Returns:
        The (j, n) rows, and the (j, n) slopes there. All columns share them, so that the joints of
        a loop agree wherever Blender takes a key's value.
    """
    slopes = np.gradient(table, table[:, 0], axis=0, edge_order=2 if len(table) > 2 else 1)
    is_key = np.zeros(len(table), dtype=bool)
    spans = [(0, len(table) - 1)]
    while spans:
        first, last = spans.pop()
        is_key[[first, last]] = True
        rows = table[first : last + 1]
        errors = np.abs(_hermite(rows, slopes[first], slopes[last]) - rows).max(axis=1)
        if errors.max() > _SPLINE_ERROR:
            worst = first + int(np.argmax(errors))
            spans += [(first, worst), (worst, last)]
    return table[is_key], slopes[is_key]


def _hermite(rows: Floats, first_slopes: Floats, last_slopes: Floats) -> Floats:
    """Return, at each of (k, n) rows, the cubic from the first to the last with these slopes."""
    chord = rows[-1] - rows[0]
    width = chord[0]
    t = (rows[:, :1] - rows[0, 0]) / width
    bulge = (1 - t) * (width * first_slopes - chord) - t * (width * last_slopes - chord)
    return np.asarray(rows[0] + t * chord + t * (1 - t) * bulge)
