"""Finding a part's seat: the angle at which its surroundings line its outline, as a frame does.

This is template matching on an occupancy grid in cylindrical coordinates: angle, height along the
axis, and radius.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core import Axis
from ..arrays import Floats, Mask, lengths, orthonormal_basis

_ANGLES = 72  # They are 5° apart, and the part's centroid is at the middle one.
_MAX_OPEN = 29  # So many of them make 145°. Farther around lies the back of the body.
_STEPS = 5  # The part's height and its radius each span this many cells.
_MARGIN = 2  # So many more cells show what lies beyond it.

# A part whose centroid is nearer to the axis than this share of its radius is a wheel or a flap
# on a central pivot, and has no seat.
_MIN_OVERHANG = 0.25

_MIN_LINING = 0.55  # A seat lines most of the outline, or of its far side, as a gatepost does.
_SOLID = 0.5  # What fills this share of the outline's inside cannot be passed.

# A frame scores 1. A solid face is less likely a seat, and a wall that goes on beyond still less.
_SOLID_PENALTY = 0.3
_WALL_PENALTY = 0.3
_LEVEL_BONUS = 0.2  # A lid shuts on its bowl, and not on the tank that it leans against.
_LEVEL_SINE = 0.45  # Level is within 27°, as a model may be tilted.
_TIE = 0.1  # Scores that differ by less are equally good.

# A body is on one side of a shut door if it fills this many times as many cells there.
_BODY_RATIO = 3


class Seat(NamedTuple):
    """Where a part shuts.

    Attributes:
        opening_sign: That of the turn away from the seat, or out of it. 0 if that is unclear.
    """

    opening_sign: int


def find_seat(axis: Axis, part: Floats, surroundings: Floats) -> Seat | None:
    """Find where a part shuts, if anywhere.

    Args:
        axis: The hinge.
        part: (n, 3) points spread evenly over the part that turns. There must be some.
        surroundings: (m, 3) points spread evenly over what stays still.
    """
    # From here on, the axis is Z, and the part's centroid is toward X.
    basis = orthonormal_basis(axis.direction)
    x, y, _ = basis @ (part.mean(axis=0) - axis.origin)
    overhang = math.hypot(x, y)
    if not overhang:
        return None
    basis[:2] = np.array([[x, y], [-y, x]]) @ basis[:2] / overhang
    part = (part - axis.origin) @ basis.T
    if not np.ptp(part[:, 2]) or overhang < _MIN_OVERHANG * lengths(part[:, :2]).max():
        return None

    own = _occupancy(part, part)
    filled = _widened(_occupancy((surroundings - axis.origin) @ basis.T, part))
    scores, is_solid = _seat_scores(np.asarray(own.any(axis=0)), filled)
    scores += _LEVEL_BONUS * _is_level(basis[:, 2])

    # Walk away from the part in both directions, as far as the first solid face.
    is_here = _widened(np.asarray(own[:, :, _STEPS // 2 :].any(axis=(1, 2))))
    ahead = _ANGLES // 2 + np.arange(_MAX_OPEN)
    behind = _ANGLES // 2 - 1 - np.arange(_MAX_OPEN)
    best_ahead = _best_until_solid(scores[ahead], is_solid[ahead])
    best_behind = _best_until_solid(scores[behind], is_solid[behind])
    best = max(best_ahead, best_behind)
    if best == -math.inf:
        return None
    if scores[is_here].max(initial=-math.inf) > best - _TIE:
        return Seat(_way_out(filled, is_solid, is_here))
    if abs(best_ahead - best_behind) < _TIE:
        return Seat(0)
    return Seat(1 if best_behind > best_ahead else -1)


def _occupancy(points: Floats, part: Floats) -> Mask:
    """Tell which cells hold some of (n, 3) points, on a grid that is fitted to (m, 3) of a part.

    The part's ends and its tip run through the middle of their cells, so that a frame is in the
    same cells. The ring next to the axis is left out, as an angle says nothing there.
    """
    angles = (np.arctan2(points[:, 1], points[:, 0]) / math.tau + 0.5) * _ANGLES % _ANGLES
    heights = (points[:, 2] - part[:, 2].min()) / np.ptp(part[:, 2]) * _STEPS + _MARGIN + 0.5
    radii = lengths(points[:, :2]) / lengths(part[:, :2]).max() * (_STEPS + 0.5) - 1
    grid = np.zeros((_ANGLES, _STEPS + 2 * _MARGIN + 1, _STEPS + _MARGIN), dtype=bool)
    is_inside = (heights >= 0) & (heights < grid.shape[1]) & (radii >= 0) & (radii < grid.shape[2])
    cells = tuple(values[is_inside].astype(int) for values in (angles, heights, radii))
    grid[cells] = True
    return grid


def _seat_scores(shape: Mask, filled: Mask) -> tuple[Floats, Mask]:
    """Score each angle as a seat, or as -infinity, and tell at which the way is barred.

    Args:
        shape: (h, r) cells that the part passes through as it turns.
        filled: (a, h, r) cells that the surroundings are in.
    """

    def share_filled(region: Mask) -> Floats:
        return np.asarray(filled[:, region].sum(axis=1) / max(int(region.sum()), 1))

    inside = ~_dilated(~shape)
    outline = shape & ~inside
    far_side = shape & (np.arange(shape.shape[1]) == _STEPS - 1)
    lining = np.maximum(share_filled(outline), share_filled(far_side))
    solidity = share_filled(inside)
    penalty = _SOLID_PENALTY + _WALL_PENALTY * share_filled(~_dilated(shape))
    scores = np.where(lining > _MIN_LINING, lining - solidity * penalty, -math.inf)
    return scores, solidity > _SOLID


def _is_level(up: Floats) -> Mask:
    """Tell at which angles the part would lie flat, given the world's Z in the axis's space."""
    angles = ((np.arange(_ANGLES) + 0.5) / _ANGLES - 0.5) * math.tau
    slopes = np.hypot(np.cos(angles) * up[0] + np.sin(angles) * up[1], up[2])
    return np.asarray(slopes < _LEVEL_SINE)


def _best_until_solid(scores: Floats, is_solid: Mask) -> float:
    """Return the best of (n,) scores along a walk, which ends just past the first solid angle."""
    end = int(is_solid.argmax()) + 2 if is_solid.any() else len(scores)
    return float(scores[:end].max())


def _way_out(filled: Mask, is_solid: Mask, is_here: Mask) -> int:
    """Return the sign of the quarter turn that takes a shut door out of a hollow body, or 0."""
    if is_solid[is_here].any():  # It rests on a face, and what is beyond that does not matter.
        return 0
    counts = filled[:, _MARGIN:-_MARGIN, :-_MARGIN].sum(axis=(1, 2)) * ~is_here
    _, behind, ahead, _ = counts.reshape(4, -1).sum(axis=1)
    noise = _STEPS**2  # As much as one face that is seen at a single angle.
    return int(behind > _BODY_RATIO * ahead + noise) - int(ahead > _BODY_RATIO * behind + noise)


def _widened(cells: Mask) -> Mask:
    """Grow the true cells by one angle each way, as few faces are in line with the axis."""
    return np.asarray(cells | np.roll(cells, 1, axis=0) | np.roll(cells, -1, axis=0))


def _dilated(grid: Mask) -> Mask:
    """Grow the true cells of a 2D grid by one cell along each axis."""
    grown = grid.copy()
    grown[1:] |= grid[:-1]
    grown[:-1] |= grid[1:]
    grown[:, 1:] |= grid[:, :-1]
    grown[:, :-1] |= grid[:, 1:]
    return grown
