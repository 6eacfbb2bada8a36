"""Writing the driver by which one hinge follows another.

It needs no Python, so it plays in a file whose scripts are not trusted. It reads the leader's
channel, which counts whole turns but ignores Limit Rotation. So the driver repeats what that
constraint does, and the table itself need not change with the limits: a simple expression drops
whole turns, and a Limits modifier clamps what is left.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .....core import AxisRotateError
from .....geometry.arrays import Floats
from ....access.hinges import HingeRef, hinge_above, hinges_carrying
from ....axes.followers import (
    VARIABLE,
    angle_path,
    chain_of_leaders,
    expression_around,
    follower_angle,
    followers_of,
    has_link,
    leader_of,
)
from ... import empties
from ...rollback import Rollback

_KEY_PROPERTIES = ("co", "handle_left", "handle_right", "interpolation")
_SEAM = 0.381966  # A share of a table's first step: the golden section, far from round numbers.
_UNSEEN = 1e-3  # Radians. A smaller jump is the rounding of an angle of many turns.


def check_can_lead(leader: HingeRef, follower: HingeRef) -> None:
    """Refuse a link that cannot work. A hinge that follows another already may get a new leader."""
    empties.check_local([follower.owner.id_data])
    if leader == follower:
        raise AxisRotateError(f'"{leader.name}" cannot lead itself. Choose two different hinges')
    if follower in chain_of_leaders(leader):
        raise AxisRotateError(
            f'"{leader.name}" follows "{follower.name}", which would then lead itself. '
            f'Unlink "{leader.name}" first'
        )
    if not has_link(follower):
        follower.check_free()
        animation = follower.obj.animation_data
        if animation and animation.drivers.find(follower.data_path, index=follower.channel):
            raise AxisRotateError(f'"{follower.name}" has a muted driver. Delete the driver first')
    if follower in _evaluated_before(leader):
        raise AxisRotateError(
            f'"{leader.name}" is carried by "{follower.name}", so leading it would make a '
            f'dependency cycle. Let "{follower.name}" lead'
        )


def drive_by_table(
    follower: HingeRef,
    leader: HingeRef,
    leader_angles: ArrayLike,
    follower_angles: ArrayLike,
    rollback: Rollback,
    repeats: bool = False,
    slopes: ArrayLike | None = None,
) -> None:
    """Let a hinge follow another along a cubic Hermite spline, in place of any link that it has.

    Args:
        leader_angles: (n,) rising angles in radians, two or more.
        follower_angles: (n,) the follower's angle at each.
        repeats: Whether the table is one period of an endless motion. Otherwise the follower
            stands still beyond its ends.
        slopes: (n,) the derivatives of the follower's angle, or None to have them estimated.
    """
    points = np.column_stack([leader_angles, follower_angles]).astype(float)
    tangents = _estimated_slopes(points, repeats) if slopes is None else np.asarray(slopes, float)
    if repeats:
        points, tangents = _with_odd_seam(points, tangents)
    directions = np.column_stack([np.ones(len(points)), tangents])
    thirds = np.diff(points[:, :1], axis=0) / 3  # Handles that long make a Bézier curve a cubic.
    left = points - directions * np.vstack([thirds[:1], thirds])
    right = points + directions * np.vstack([thirds, thirds[-1:]])
    keys = [(*places, "BEZIER") for places in zip(points, left, right)]

    remove_driver(follower, rollback)
    if follower.obj.animation_data is None:
        rollback.callback(follower.obj.animation_data_clear)
    rollback.callback(follower.owner.driver_remove, "rotation_euler", follower.channel)
    _add_driver(follower, leader, keys, repeats)


def drive_by_ratio(follower: HingeRef, leader: HingeRef, ratio: float, rollback: Rollback) -> None:
    """Let a hinge turn `ratio` times as far as another, from the angles that both have now."""
    at_rest = follower.read_angle() - ratio * leader.read_angle()
    leader_angles = np.array([0, 8.0])  # Any span will do. This one is exact in single precision.
    drive_by_table(follower, leader, leader_angles, at_rest + ratio * leader_angles, rollback)
    follower.driver.extrapolation = "LINEAR"
    for key in follower.driver.keyframe_points:
        key.interpolation = "LINEAR"


def remove_driver(follower: HingeRef, rollback: Rollback) -> None:
    """Remove the driver of a hinge's angle, if it has one. The hinge keeps the angle it shows."""
    rollback.save_properties(follower.owner, "rotation_euler")
    if has_link(follower):
        leader = leader_of(follower)
        curve = follower.driver
        keys = [_read_key(key) for key in curve.keyframe_points]
        repeats = any(modifier.type == "CYCLES" for modifier in curve.modifiers)
        rollback.callback(_add_driver, follower, leader, keys, repeats, curve.extrapolation)
    angle = follower.read_angle()
    follower.owner.driver_remove("rotation_euler", follower.channel)
    follower.write_angle(angle)


def pass_on_limits(leader: HingeRef) -> None:
    """Make a hinge's followers stop where it does, after its limits have changed."""
    for follower in followers_of(leader):
        _clamp_input(follower, leader)


def keep_followers_in_place(leader: HingeRef, old_angle: float, new_angle: float) -> None:
    """Before a hinge's angle loses whole turns, shift the tables that would show it."""
    for follower in followers_of(leader):
        old, new = (follower_angle(follower, angle) for angle in (old_angle, new_angle))
        if abs(math.remainder(new - old, math.tau)) < _UNSEEN:
            keep_followers_in_place(follower, old, new)
            continue
        for key in follower.driver.keyframe_points:
            for point in (key.co, key.handle_left, key.handle_right):
                point.x += new_angle - old_angle
        follower.obj.update_tag()


def _evaluated_before(leader: HingeRef) -> set[HingeRef]:
    """Return the hinges whose angles Blender needs before a driver can read a leader's.

    It waits for the transform of the leader's object, but not for the parents of a bone.
    """
    found: set[HingeRef] = set()
    waiting = [leader]
    while waiting:
        hinge = waiting.pop()
        needed = chain_of_leaders(hinge)
        carrier = hinge_above(hinge.obj)
        if carrier is not None:
            needed += [carrier, *hinges_carrying(carrier)]
        waiting += set(needed) - found
        found.update(needed)
    return found


def _estimated_slopes(points: Floats, repeats: bool) -> Floats:
    """Return the (n,) slopes of a table of (n, 2) points, by finite differences of second order."""
    if repeats:
        period = points[-1] - points[0]
        padded = np.vstack([points[-2] - period, points, points[1] + period])
        return _estimated_slopes(padded, repeats=False)[1:-1]
    slopes: Floats = np.gradient(points[:, 1], points[:, 0], edge_order=2 if len(points) > 2 else 1)
    return slopes


def _with_odd_seam(points: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Return the (n + 1, 2) points and the slopes of the same endless curve, started a bit later.

    Exactly where two periods meet, rounding can make the Cycles modifier miscount them by one. So
    that must not be at an angle that anyone would type or key.
    """
    period = points[-1] - points[0]
    width, rise = points[1] - points[0]
    first, second = width * slopes[:2]
    cubic = [first + second - 2 * rise, 3 * rise - 2 * first - second, first, 0]
    seam = points[0] + np.array([_SEAM * width, np.polyval(cubic, _SEAM)])
    slope = np.polyval(np.polyder(cubic), _SEAM) / width
    return np.vstack([seam, points[1:], seam + period]), np.hstack([slope, slopes[1:], slope])


def _read_key(key: Any) -> tuple[Any, ...]:
    return tuple(getattr(key, name)[:] for name in _KEY_PROPERTIES)


def _add_driver(
    follower: HingeRef,
    leader: HingeRef | None,
    keys: list[tuple[Any, ...]],
    repeats: bool,
    extrapolation: str = "CONSTANT",
) -> None:
    """Add a follower's driver. Each key has a value for each of `_KEY_PROPERTIES`.

    The leader is None only where a rollback restores a link whose leader has been deleted.
    """
    curve = follower.owner.driver_add("rotation_euler", follower.channel)
    curve.driver.type = "AVERAGE"
    variable = curve.driver.variables.new()
    variable.name = VARIABLE
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.keyframe_points.clear()

    # The keys come last, since updating the curve merges those that are less than 0.01 apart.
    curve.extrapolation = extrapolation
    if repeats:
        cycles = curve.modifiers.new("CYCLES")
        cycles.mode_before = "REPEAT_OFFSET"
        cycles.mode_after = "REPEAT_OFFSET"
    curve.modifiers.new("LIMITS")
    if leader is not None:
        target = variable.targets[0]
        target.id = leader.obj
        target.data_path = angle_path(leader)
        target.bone_target = leader.bone  # The driver ignores it, but `renaming` needs it.
        _clamp_input(follower, leader)
    curve.keyframe_points.add(len(keys))
    for key, values in zip(curve.keyframe_points, keys):
        key.handle_left_type = "FREE"
        key.handle_right_type = "FREE"
        for name, value in zip(_KEY_PROPERTIES, values):
            setattr(key, name, value)
    follower.obj.update_tag()


def _clamp_input(follower: HingeRef, leader: HingeRef) -> None:
    """Copy a leader's limits to a follower's driver, if they differ."""
    limits = leader.read_limits()
    driver = follower.driver.driver
    for clamp in follower.driver.modifiers:
        if clamp.type != "LIMITS":
            continue
        if limits == ((clamp.min_x, clamp.max_x) if clamp.use_min_x else None):
            continue
        clamp.use_min_x = clamp.use_max_x = limits is not None
        driver.type = "AVERAGE"
        if limits is not None:
            clamp.min_x, clamp.max_x = limits
            driver.expression = expression_around(sum(limits) / 2)
            driver.type = "SCRIPTED"
        follower.obj.update_tag()
