"""Following loops that have one freedom, as one of their joints leads.

The closed poses form a curve. Pseudo-arclength continuation walks along it from the reference
pose, with a secant predictor, which goes straight on where two branches cross. Where the leader
would have to turn back, the loops lock. The steps are then halved until straight lines join them.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, as_float64, lengths, normalize
from .closure import CLOSED, MAX_GAP, Loops

# Steps are lengths along the curve, in radians of all joints together.
_MAX_STEP = 0.2  # A linkage's curve bends little over this.
_CROSSING_STEP = 0.04  # Long enough to pass over what rounding does to a crossing of two branches.
_LEAP_FROM = 0.4  # This far before a crossing, a gap of `MAX_GAP` has hardly bent the curve yet.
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
        repeats: Whether the table is one period of a motion without end. Each joint then gains
            the difference between its last and its first value in each period. Otherwise the loops
            lock at both ends of the table, or a joint meets its bound there.
    """

    leader_values: Floats
    values: Floats
    repeats: bool


class _Walk(NamedTuple):
    """The (k, n) poses from the reference pose in one direction, and whether they are a period.

    `leaps` has the leader's angle in the middle of each step that must stay straight.
    """

    poses: Floats
    leaps: list[float]
    repeats: bool = False


def follow_leader(loops: Loops, leader: int, bounds: Floats | None = None) -> LoopMotion:
    """Move loops from their reference pose, as far both ways as a turning joint can lead them.

    Args:
        leader: The index of that joint.
        bounds: (n, 2) the lowest and the highest value of each joint, which may be infinite.

    Raises:
        AxisRotateError: The loops cannot move, have more than one freedom, or never repeat.
    """
    if bounds is None:
        bounds = np.tile([-math.inf, math.inf], (len(loops.units), 1))
    tangent = _only_freedom(loops)
    if tangent[leader] < 0:
        tangent = -tangent
    forward = _walk(loops, leader, tangent, 1, bounds)
    if forward.repeats:
        poses = _refined(loops, leader, forward.poses, forward.leaps)
        return LoopMotion(poses[:, leader], poses, repeats=True)

    backward = _walk(loops, leader, -tangent, -1, bounds)
    poses = np.concatenate([backward.poses[:0:-1], forward.poses])
    if np.ptp(poses[:, leader]) < _MIN_RANGE:
        raise _cannot_move()
    poses = _refined(loops, leader, poses, backward.leaps + forward.leaps)
    return LoopMotion(poses[:, leader], poses, repeats=False)


def _cannot_move() -> AxisRotateError:
    return AxisRotateError(
        "The loop could not move: its joints hold each other still. "
        "Check that their axes are parallel, widen their limits, give another part a hinge, "
        "or let the joint slide"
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


def _walk(loops: Loops, leader: int, tangent: Floats, sign: int, bounds: Floats) -> _Walk:
    """Step along the curve, on which the leader turns by `sign`, until it ends or repeats."""
    poses: list[Floats] = [np.zeros(len(tangent))]
    leaps: list[float] = []
    turns = 1
    firmness = _firmness(loops, poses[0])
    to_crossing = math.inf
    step = _CROSSING_STEP
    while step >= _MIN_STEP and len(poses) < _MAX_STEP_COUNT:
        last = poses[-1]
        pose = _leap(loops, last, tangent, 2 * to_crossing) if to_crossing < _LEAP_FROM else None
        if pose is not None:
            leaps.append((last[leader] + pose[leader]) / 2)
        else:
            pose = _step(loops, last, tangent, step)
        if pose is None:
            step /= 2
            continue

        locks = sign * pose[leader] <= sign * last[leader]
        if locks:
            poses = poses[:-1] or poses  # The last pose may lie beyond the lock already.
            pose = _turning_point(loops, leader, sign, poses[-1], pose)
        bounded = _within_bounds(loops, bounds, poses[-1], pose)
        if locks or bounded is not pose:
            return _Walk(np.array([*poses, bounded]), leaps)
        if sign * pose[leader] >= turns * math.tau:
            end = _pose_at(loops, leader, sign * turns * math.tau, last, pose)
            whole_turns = np.where(loops.slides, 0, np.round(end / math.tau) * math.tau)
            if np.abs((end - whole_turns) / loops.units).max() < _SAME_POSE:
                return _Walk(np.array([*poses, whole_turns]), leaps, repeats=True)
            turns += 1
            if turns > MAX_TURNS:
                raise AxisRotateError(
                    f"The loop's motion does not repeat within {MAX_TURNS} turns of its leader. "
                    "Choose a hinge of the loop as the leader, or a simpler ratio for its gears"
                )

        poses.append(pose)
        chord = (pose - last) / loops.units
        tangent = normalize(chord)
        last_firmness = firmness
        firmness = _firmness(loops, pose)
        loss = (last_firmness - firmness) / float(lengths(chord))
        to_crossing = firmness / loss if loss > 0 else math.inf
        step = min(2 * step, max(firmness, _CROSSING_STEP), _MAX_STEP)
    return _Walk(np.array(poses), leaps)


def _step(loops: Loops, pose: Floats, tangent: Floats, length: float) -> Floats | None:
    """Return the closed pose a step ahead, or None if none is near where the tangent points."""
    guess = pose + length * tangent * loops.units
    ahead = loops.project(guess)
    if ahead is None or lengths((ahead - guess) / loops.units) > _MAX_CORRECTION * length:
        return None
    return ahead


def _firmness(loops: Loops, pose: Floats) -> float:
    """Return the weakest singular value that holds a pose on its curve.

    It falls to zero as another branch comes near, so a step of that length reaches no other.
    """
    strengths = np.linalg.svd(loops.jacobian(pose) * loops.units, compute_uv=False)
    return float(strengths[len(pose) - 2])


def _leap(loops: Loops, pose: Floats, tangent: Floats, length: float) -> Floats | None:
    """Return the pose straight beyond a crossing of two branches, or None if there is no such way.

    If a parallelogram's bars are not quite equal, its branches bend into each other instead of
    crossing. It may go straight on all the same, if that opens no gap that could be seen.
    """
    beyond = _step(loops, pose, tangent, length)
    if beyond is None or lengths(loops.residual((pose + beyond) / 2)) > MAX_GAP:
        return None
    before, after = (
        np.vstack([loops.jacobian(end) * loops.units, tangent]) for end in (pose, beyond)
    )
    # A crossing reverses one direction of the Jacobian. Several loops may cross at once.
    has_crossed = np.linalg.eigvals(np.linalg.pinv(before) @ after).real.min() < 0
    return beyond if has_crossed else None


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


def _within_bounds(loops: Loops, bounds: Floats, first: Floats, last: Floats) -> Floats:
    """Return the pose on the way from one to another where a joint meets a bound, or `last`."""
    for joint, (low, high) in enumerate(bounds):
        if not low - CLOSED <= last[joint] <= high + CLOSED:
            last = _pose_at(loops, joint, np.clip(last[joint], low, high), first, last)
    return last


def _pose_at(loops: Loops, joint: int, value: float, first: Floats, last: Floats) -> Floats:
    """Return the pose between two others in which a joint has a given value."""
    for _ in range(2):  # Then the piece is as good as straight.
        poses = _closed_between(loops, first, last)
        is_past = (poses[1:, joint] - value) * (last[joint] - first[joint]) >= 0
        is_past[-1] = True
        before = int(np.argmax(is_past))
        first, last = poses[before : before + 2]
    share = (value - first[joint]) / (last[joint] - first[joint])
    return np.asarray(first + share * (last - first))


def _refined(loops: Loops, leader: int, poses: Floats, leaps: list[float]) -> Floats:
    """Add poses to a (k, n) table until interpolating by the leader's angle is accurate."""
    is_apart = np.append(True, np.diff(poses[:, leader]) >= _MIN_SPACING)
    poses = as_float64(poses[is_apart])
    leap_rows = np.searchsorted(poses[:, leader], leaps) - 1
    rough = np.setdiff1d(np.arange(len(poses) - 1), leap_rows)  # Another row may follow these.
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
