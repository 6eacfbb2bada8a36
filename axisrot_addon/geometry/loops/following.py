"""Following loops that have one freedom, as one of their joints leads.

The closed poses form a curve. Pseudo-arclength continuation walks along it from the reference
pose, with a secant predictor, which goes straight on where two branches cross. Where the leader
would have to turn back, the loops lock. The steps are then halved until straight lines join them.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, lengths, normalize
from .closure import MAX_GAP, Loops

# Steps are lengths along the curve, in radians of all joints together.
_MAX_STEP = 0.2  # A linkage's curve bends little over this.
_CROSSING_STEP = 0.04  # Branches that come closer than this cross, but for a gap too small to see.
_MIN_STEP = 1e-4  # If no step of this length closes, the curve ends.
_MAX_CORRECTION = 0.25  # As a share of the step. A larger one may have reached another branch.
_MAX_STEP_COUNT = 5000  # Enough for `MAX_TURNS`. It ends a slide that runs off to infinity.

# Radians that a joint may be off between two rows. Ten such on arms of 5 add up to 0.001.
_TABLE_ERROR = 2e-5
_MAX_HALVINGS = 10  # This takes a step down to what single precision can tell apart at a lock.
_MIN_SPACING = 1e-6  # Radians between two rows, so that they differ in single precision.

# A joint that is this near a whole turn, in radians, is back where it started.
_SAME_POSE = 1e-3

# Loops that only their play lets move get about as far as the root of `MAX_GAP`, each way.
_MIN_RANGE = 2 * math.sqrt(MAX_GAP)

MAX_TURNS = 12  # Of the leader, until the motion repeats. Only gears need more than two.


class LoopMotion(NamedTuple):
    """A table of closed poses, between whose rows straight lines may be drawn.

    Attributes:
        leader_values: (k,) rising angles of the leader, from the reference pose.
        values: (k, n) the value of each joint at each of them.
        locks: Whether the loops lock at the first row, and at the last.
        repeats: Whether the table is one period of a motion without end. Each joint then gains
            the difference between its last and its first value in each period.
    """

    leader_values: Floats
    values: Floats
    locks: tuple[bool, bool]
    repeats: bool


class _Walk(NamedTuple):
    """The (k, n) poses from the reference pose in one direction, and why they end."""

    poses: Floats
    locks: bool = False
    repeats: bool = False


def follow_leader(
    loops: Loops,
    leader: int,
    low: float = -math.inf,
    high: float = math.inf,
) -> LoopMotion:
    """Move loops from their reference pose, as far both ways as a turning joint can lead them.

    Args:
        leader: The index of that joint.
        low, high: How far it may turn from the reference pose, in radians. Both are finite, or
            neither is.

    Raises:
        AxisRotateError: The loops cannot move, have more than one freedom, or never repeat.
    """
    tangent = _only_freedom(loops)
    if tangent[leader] < 0:
        tangent = -tangent
    forward = _walk(loops, leader, tangent, 1, high)
    if forward.repeats:
        poses = _refined(loops, leader, forward.poses)
        return LoopMotion(poses[:, leader], poses, (False, False), repeats=True)

    backward = _walk(loops, leader, -tangent, -1, -low)
    poses = np.concatenate([backward.poses[:0:-1], forward.poses])
    is_stuck = backward.locks and forward.locks and np.ptp(poses[:, leader]) < _MIN_RANGE
    if is_stuck or len(poses) < 2:
        raise _cannot_move()
    poses = _refined(loops, leader, poses)
    return LoopMotion(poses[:, leader], poses, (backward.locks, forward.locks), repeats=False)


def _cannot_move() -> AxisRotateError:
    return AxisRotateError(
        "The loop could not move: its joints hold each other still. "
        "Check that their axes are parallel, or give another part a hinge"
    )


def _only_freedom(loops: Loops) -> Floats:
    """Return the (n,) unit direction, in `loops.units`, in which the reference pose can move."""
    joint_count = len(loops.units)
    _, strengths, directions = np.linalg.svd(loops.jacobian(np.zeros(joint_count)) * loops.units)
    freedoms = joint_count - np.count_nonzero(strengths > MAX_GAP)
    if freedoms == 0:
        raise _cannot_move()
    if freedoms > 1:
        raise AxisRotateError(
            f"The loop has {freedoms} freedoms, and a leader sets only one. Remove a hinge, or "
            "close a smaller loop first. If the parts lie in one line, turn them out of it"
        )
    return np.asarray(directions[-1])


def _walk(loops: Loops, leader: int, tangent: Floats, sign: int, reach: float) -> _Walk:
    """Step along the curve until the leader has turned by `sign * reach`, locks, or repeats."""
    poses = [np.zeros(len(tangent))]
    if reach <= 0:
        return _Walk(np.array(poses))
    turns = 1
    step = _CROSSING_STEP
    while step >= _MIN_STEP and len(poses) < _MAX_STEP_COUNT:
        last = poses[-1]
        guess = last + step * tangent * loops.units
        pose = loops.project(guess)
        if pose is None or lengths((pose - guess) / loops.units) > _MAX_CORRECTION * step:
            step /= 2
            continue

        if sign * pose[leader] <= sign * last[leader]:
            poses = poses[:-1] or poses  # The last pose may lie beyond the lock already.
            lock = _turning_point(loops, leader, sign, poses[-1], pose)
            if sign * lock[leader] > reach:
                end = _pose_at(loops, leader, sign * reach, poses[-1], lock)
                return _Walk(np.array([*poses, end]))
            return _Walk(np.array([*poses, lock]), locks=True)
        if sign * pose[leader] >= reach:
            return _Walk(np.array([*poses, _pose_at(loops, leader, sign * reach, last, pose)]))
        if math.isinf(reach) and sign * pose[leader] >= turns * math.tau:
            end = _pose_at(loops, leader, sign * turns * math.tau, last, pose)
            whole_turns = np.where(loops.slides, 0, np.round(end / math.tau) * math.tau)
            if np.abs((end - whole_turns) / loops.units).max() < _SAME_POSE:
                return _Walk(np.array([*poses, whole_turns]), repeats=True)
            turns += 1
            if turns > MAX_TURNS:
                raise AxisRotateError(
                    f"The loop's motion does not repeat within {MAX_TURNS} turns of its leader. "
                    "Give the leader limits, or choose a hinge of the loop as the leader"
                )

        poses.append(pose)
        tangent = normalize((pose - last) / loops.units)
        step = min(2 * step, _safe_step(loops, pose))
    return _Walk(np.array(poses), locks=True)


def _safe_step(loops: Loops, pose: Floats) -> float:
    """Return a step that reaches no other branch.

    The weakest singular value that holds the pose falls to zero as another branch comes near.
    """
    strengths = np.linalg.svd(loops.jacobian(pose) * loops.units, compute_uv=False)
    return float(np.clip(strengths[len(pose) - 2], _CROSSING_STEP, _MAX_STEP))


def _closed_between(loops: Loops, first: Floats, last: Floats) -> Floats:
    """Return (k, n) closed poses that cut the curve between two near ones into short pieces."""
    poses, _ = loops.project_all(np.linspace(first, last, 17))
    return poses


def _turning_point(loops: Loops, leader: int, sign: int, first: Floats, last: Floats) -> Floats:
    """Return the pose between two others in which the leader has turned farthest."""
    for _ in range(4):  # Each round narrows the search to an eighth.
        poses = _closed_between(loops, first, last)
        best = int(np.argmax(sign * poses[:, leader]))
        first = poses[max(best - 1, 0)]
        last = poses[min(best + 1, len(poses) - 1)]
    return np.asarray(poses[best])


def _pose_at(loops: Loops, leader: int, angle: float, first: Floats, last: Floats) -> Floats:
    """Return the pose between two others in which the leader has a given angle."""
    for _ in range(2):  # Then the piece is as good as straight.
        poses = _closed_between(loops, first, last)
        is_past = (poses[1:, leader] - angle) * (last[leader] - first[leader]) >= 0
        is_past[-1] = True
        before = int(np.argmax(is_past))
        first, last = poses[before : before + 2]
    share = (angle - first[leader]) / (last[leader] - first[leader])
    return np.asarray(first + share * (last - first))


def _refined(loops: Loops, leader: int, poses: Floats) -> Floats:
    """Add poses to a (k, n) table until interpolating by the leader's angle is accurate."""
    poses = poses[np.append(True, np.diff(poses[:, leader]) >= _MIN_SPACING)]
    rough = np.arange(len(poses) - 1)  # The rows after which another may be needed.
    for _ in range(_MAX_HALVINGS):
        starts = poses[rough]
        chords = poses[rough + 1] - starts
        middles, is_needed = loops.project_all(starts + chords / 2)
        advances = middles[:, leader] - starts[:, leader]
        interpolated = starts + chords * (advances / chords[:, leader])[:, None]
        is_needed &= np.abs((middles - interpolated) / loops.units).max(axis=1) > _TABLE_ERROR
        is_needed &= (advances >= _MIN_SPACING) & (chords[:, leader] - advances >= _MIN_SPACING)
        if not is_needed.any():
            break
        split = rough[is_needed]
        poses = np.insert(poses, split + 1, middles[is_needed], axis=0)
        first_halves = split + np.arange(len(split))
        rough = np.column_stack([first_halves, first_halves + 1]).ravel()
    return poses
