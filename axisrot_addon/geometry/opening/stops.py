"""Finding what a hinged part rests against.

A turn moves each point on a ring around the axis. So space is cut into rings, by height along
the axis and by radius, and the part is compared with its surroundings within each ring.
"""

import math

import numpy as np

from ...core import Axis
from ..arrays import Floats, Ints, lengths, orthonormal_basis

# The part's height and its radius are each cut into this many steps.
_DIVISIONS = 12

# The share of the part's height that is ignored at each end, where it may slide on a floor.
_END_MARGIN = 1 / 200

# The share of its size by which to look beyond a lid that only just covers thin walls.
_BRIM = 0.05

# What the part would meet within this angle is something that it rests against.
_CONTACT_ANGLE = math.radians(10)

# What is within this angle of the part's middle is level with it, and on neither side.
_LEVEL_ANGLE = math.radians(0.3)

# Beyond every angle from -π to π, so that it can mark a ring as empty.
_NO_ANGLE = 9.0

# One side is blocked if it resists this many times as much as the other, and by a margin more.
# The margin is the most that one sample within the part's radius adds, so a stray one cannot.
_BLOCKED_RATIO = 2
_BLOCKED_MARGIN = 1


def free_sign(axis: Axis, part: Floats, surroundings: Floats) -> int:
    """Return the sign of the right-handed turn away from what a part rests against, or 0.

    Args:
        axis: The hinge.
        part: (n, 3) points spread evenly over the part that turns.
        surroundings: (m, 3) points spread evenly over what stays still.
    """
    if not len(part):
        return 0
    for brim in (0, _BRIM):
        ahead, behind = _resistance(axis, part, surroundings, brim)
        if behind > _BLOCKED_RATIO * ahead + _BLOCKED_MARGIN:
            return 1
        if ahead > _BLOCKED_RATIO * behind + _BLOCKED_MARGIN:
            return -1
    return 0


def _resistance(axis: Axis, part: Floats, surroundings: Floats, brim: float) -> tuple[float, float]:
    """Measure how much lies close ahead of a part in a right-handed turn, and close behind it.

    Args:
        axis: The hinge.
        part: (n, 3) points spread evenly over the part that turns. There must be some.
        surroundings: (m, 3) points spread evenly over what stays still.
        brim: How far to look beyond the part's ends and its tip, as a share of its size. With
            0, what it only slides along, such as a floor, does not count.

    Returns:
        The counts of points ahead and behind. Each point is weighted by its leverage: its
        distance from the axis, as a share of the part's radius.
    """
    # From here on, the axis is Z.
    basis = orthonormal_basis(axis.direction)
    part = (part - axis.origin) @ basis.T
    obstacles = (surroundings - axis.origin) @ basis.T

    bottom = part[:, 2].min()
    top = part[:, 2].max()
    part_radius = lengths(part[:, :2]).max()
    margin = (top - bottom) * (_END_MARGIN - brim)
    obstacles = obstacles[(obstacles[:, 2] > bottom + margin) & (obstacles[:, 2] < top - margin)]
    obstacles = obstacles[lengths(obstacles[:, :2]) < part_radius * (1 + brim)]
    if not len(obstacles) or top == bottom:
        return 0.0, 0.0

    # As a complex factor, this turns the part's centroid to angle 0, far from the jump at ±π.
    centering = complex(*part[:, :2].mean(axis=0)).conjugate()

    def to_rings(points: Floats) -> tuple[Ints, Floats, Floats]:
        """Return each point's ring, its angle, and its radius as a share of the part's."""
        in_plane = points[:, 0] + 1j * points[:, 1]
        heights = (points[:, 2] - bottom) / (top - bottom)
        radii = np.abs(in_plane) / part_radius
        rings = _division_of(heights) * _DIVISIONS + _division_of(radii)
        return rings, np.angle(in_plane * centering), radii

    # Find the arc that the part fills in each ring.
    part_rings, part_angles, _ = to_rings(part)
    arc_starts = np.full(_DIVISIONS**2, _NO_ANGLE)
    arc_ends = np.full(_DIVISIONS**2, -_NO_ANGLE)
    np.minimum.at(arc_starts, part_rings, part_angles)
    np.maximum.at(arc_ends, part_rings, part_angles)

    rings, angles, leverages = to_rings(obstacles)
    half_arcs = (arc_ends - arc_starts)[rings] / 2
    from_middle = angles - (arc_starts + arc_ends)[rings] / 2
    is_close = half_arcs >= 0  # The part is in this ring,
    is_close &= half_arcs < math.pi / 2  # and does not wrap around the axis there.
    is_close &= np.abs(from_middle) < half_arcs + _CONTACT_ANGLE
    ahead = leverages[is_close & (from_middle > _LEVEL_ANGLE)].sum()
    behind = leverages[is_close & (from_middle < -_LEVEL_ANGLE)].sum()
    return float(ahead), float(behind)


def _division_of(shares: Floats) -> Ints:
    """Return the step in which each of (n,) values from 0 to 1 falls, or else the nearest."""
    return (shares * _DIVISIONS).clip(0, _DIVISIONS - 1).astype(int)
