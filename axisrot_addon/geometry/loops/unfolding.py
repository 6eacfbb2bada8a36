"""Finding a way on which the loops of a net stay closed, by walking back from its folded form.

The flat sheet is singular: every way to fold it meets there. So the walk starts at the other end.
Each step goes straight toward the earlier pose, and is then projected onto the closed poses. That
is projected gradient descent on the distance, and works for any number of freedoms.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Mask
from .closure import Loops

# Measures how far (n,) angles tear the net open, as a share of the length of the edges there.
Gap: TypeAlias = Callable[[Floats], float]

_MAX_GAP = 0.004  # An edge with such a gap at both ends still changes by less than 1%.

# Steps are shares of the whole distance between the two poses.
_FIRST_STEP = 1 / 16
_MIN_STEP = 1e-4  # If no step of this length leads on, the walk is stuck.
_MIN_ADVANCE = 0.01  # As a share of the step. A step that its projection undoes so far has stalled.
_MAX_STALLS = 3  # In a row. Shorter steps stall just as well at a dead end, and each try is slow.
_GROWTH = 1.4  # The gap between two poses grows with the square of the step, so this doubles it.
_MAX_TRIES = 400  # Several times what the largest Miura sheet needs.


def is_straight_path(start: Floats, end: Floats, gap: Gap) -> bool:
    """Tell whether the loops stay closed while (n,) angles go evenly from one pose to another."""
    return all(gap(start + share * (end - start)) <= _MAX_GAP for share in (0.5, 0.25, 0.75))


def rigid_path(
    loops: Loops, start: Floats, end: Floats, gap: Gap, progress: Callable[[float], None]
) -> Floats | None:
    """Return (k, n) poses from `start` to `end`, on the straight lines between which loops hold.

    Only the joints that differ between the two (n,) poses turn. None turns past a half turn, where
    its panels would pass through each other, unless it ends there.

    Args:
        progress: Is called now and then with the share of the way that is done.

    Returns:
        None if no such way is found.
    """
    if max(gap(start), gap(end)) > _MAX_GAP:
        return None
    is_free = start != end
    limits = np.maximum(np.abs(end), math.pi)
    whole_distance = float(np.linalg.norm(end - start))
    poses = [end]
    step = _FIRST_STEP * whole_distance
    stalls = 0
    for _ in range(_MAX_TRIES):
        last = poses[-1]
        distance = float(np.linalg.norm(last - start))
        step = min(step, distance / 2)
        if step < _MIN_STEP * whole_distance or stalls == _MAX_STALLS:
            break
        pose = _closed_pose(loops, last + (start - last) * step / distance, is_free, limits)
        has_stalled = bool(distance - np.linalg.norm(pose - start) < _MIN_ADVANCE * step)
        stalls = stalls + 1 if has_stalled else 0
        largest_gap = max(gap(pose), gap((last + pose) / 2))
        if has_stalled or largest_gap > _MAX_GAP:
            step /= 2
            continue

        poses.append(pose)
        progress(1 - distance / whole_distance)
        if is_straight_path(start, pose, gap):
            return np.array([start, *reversed(poses)])
        if largest_gap < _MAX_GAP / 2:
            step *= _GROWTH
    return None


def _closed_pose(loops: Loops, guess: Floats, is_free: Mask, limits: Floats) -> Floats:
    """Return (n,) angles near a guess that close the loops as well as possible, within ±limits.

    A joint that goes past its limit is held there, and the others are solved again (active set).
    """
    while is_free.any():
        (pose,), _ = loops.project_all(guess[None], is_free)
        guess = np.clip(pose, -limits, limits)
        is_held = guess != pose
        if not (is_held & is_free).any():
            break
        is_free = is_free & ~is_held
    return guess
