"""Which way a part opens: away from what it rests against."""

import math

import numpy as np

from ..core import Axis
from .arrays import Floats, Ints, lengths, orthonormal_basis

_CELLS = 12  # along the axis, and away from it
_BRIM = 0.05  # for a lid that only just covers thin walls
_NEAR, _LEVEL = math.radians(10), math.radians(0.3)


def resistance(axis: Axis, own: Floats, others: Floats, brim: float = 0) -> tuple[float, float]:
    """How much of the other points lies close before the part's own, and close behind them.

    Each point moves on a ring around the axis, so the two are compared ring by ring. What is
    beyond the part's ends and its tip, such as a floor, is only slid along. A `brim` counts it
    too, up to that share of the part's size.
    """
    own, others = (
        (points - axis.origin) @ orthonormal_basis(axis.direction).T for points in (own, others)
    )
    low, high, reach = own[:, 2].min(), own[:, 2].max(), lengths(own[:, :2]).max()
    margin = (high - low) * (1 / 200 - brim)
    others = others[(others[:, 2] > low + margin) & (others[:, 2] < high - margin)]
    others = others[lengths(others[:, :2]) < reach * (1 + brim)]
    if not len(others) or high == low:
        return 0.0, 0.0
    back = complex(*own[:, :2].mean(axis=0)).conjugate()

    def polar(points: Floats) -> tuple[Ints, Floats, Floats]:
        spokes = points[:, 0] + 1j * points[:, 1]
        shares = (points[:, 2] - low) / (high - low), np.abs(spokes) / reach
        level, ring = ((share * _CELLS).clip(0, _CELLS - 1).astype(int) for share in shares)
        return level * _CELLS + ring, np.angle(spokes * back), shares[1]

    cells, angles, _ = polar(own)
    first, last = np.full(_CELLS**2, 9.0), np.full(_CELLS**2, -9.0)
    np.minimum.at(first, cells, angles)
    np.maximum.at(last, cells, angles)
    cells, angles, radii = polar(others)
    half, offsets = (last - first)[cells] / 2, angles - (first + last)[cells] / 2
    close = (half >= 0) & (half < math.pi / 2) & (np.abs(offsets) < half + _NEAR)
    ahead, behind = (radii[close & (way * offsets > _LEVEL)].sum() for way in (1, -1))
    return float(ahead), float(behind)


def opening_sign(axis: Axis, own: Floats, others: Floats) -> int:
    """1 if a right-handed turn opens the part, -1 if the opposite does, and else 0."""
    for brim in (0, _BRIM) if len(own) else ():
        ahead, behind = resistance(axis, own, others, brim)
        if sign := (behind > 2 * ahead + 1) - (ahead > 2 * behind + 1):
            return sign
    return 0
