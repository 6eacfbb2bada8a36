"""Close Loop: joining two parts, and giving the hinges between them tables to follow."""

import math
from collections.abc import Sequence

from bpy.types import Object, Scene, ViewLayer

from .....core import Axis, AxisRotateError, Rotation
from .....core.notation import degrees
from .....core.rotation import check_axis
from .....geometry.loops import LoopMotion, spline_keys
from .....geometry.loops.closure import MAX_GAP
from ....access.animation import fcurves_of
from ....access.hinges import HingeRef, Limits
from ....access.placement import check_float32_range
from ....axes.followers import chain_of_leaders, gear_ratio, leader_of
from ... import empties
from ...rigs import modes
from ...rollback import Rollback, all_or_nothing
from ..limits import key_warnings, prepare_for_limits
from ..links.tables import check_can_lead, drive_by_table, pass_on_limits, remove_driver
from ..motion import add_limit_constraint, write_limits
from .closures import (
    Closure,
    Lock,
    leader_around,
    loop_leader,
    read_closures,
    read_lock,
    write_closures,
    write_lock,
)
from .linkage import Linkage

# Radians to each side. Limit Rotation knows no whole turns, so limits must span less than one.
_MAX_SWING = math.radians(179)


def close_loop(
    leader: HingeRef,
    part: Object,
    other: Object,
    axis: Axis,
    slides: bool,
    scene: Scene,
    view_layer: ViewLayer,
) -> list[str]:
    """Join two objects on a world-space axis, in their present pose, and return warnings."""
    check_axis(axis)
    check_float32_range(Rotation(axis, 0))
    with modes.bones_posed(view_layer):
        closure = Closure.on_axis(part, other, axis, slides)
        return _add_closure(leader, closure, scene, view_layer)


def _add_closure(
    leader: HingeRef, closure: Closure, scene: Scene, view_layer: ViewLayer
) -> list[str]:
    """Add a joint to a leader's loops, or put it in place of the one that closes the same loop."""
    former_leader = leader_around(closure.hinges())
    warnings = []
    if former_leader is None and gear_ratio(leader) is None:
        wanted = leader
        leader = loop_leader(wanted) or wanted  # Loops that share a hinge are solved together.
        if leader != wanted:
            warnings.append(f'"{wanted.name}" follows "{leader.name}", which leads this loop too')
    empties.check_local([leader.owner.id_data])
    _check_leader(leader, closure.hinges())

    with all_or_nothing() as rollback:
        rollback.callback(view_layer.update)
        closures = [closure]
        if former_leader is not None:  # The joint replaces the old one, and the leader takes over.
            closures = [
                closure if old.runs_through(closure.hinges()) else old
                for old in open_all_loops(former_leader, rollback)
            ]
            limit_leader(former_leader, None, scene, view_layer, rollback)
            view_layer.update()
        closures = [*read_closures(leader), *closures]
        warnings += _silenced_key_warnings(leader, closures)
        warnings += solve(leader, closures, scene, view_layer, rollback)
    return warnings


def open_all_loops(leader: HingeRef, rollback: Rollback) -> list[Closure]:
    """Set the followers in a leader's loops free where they stand, and return those closures."""
    empties.check_local([leader.obj])
    closures = read_closures(leader)
    write_closures(leader, [], rollback)
    for closure in closures:
        for hinge in closure.hinges():
            if leader_of(hinge) == leader and gear_ratio(hinge) is None:
                remove_driver(hinge, rollback)
    return closures


def solve(
    leader: HingeRef,
    closures: Sequence[Closure],
    scene: Scene,
    view_layer: ViewLayer,
    rollback: Rollback,
) -> list[str]:
    """Make these the leader's loops, write their followers' tables, and return warnings."""
    linkage = Linkage(leader, closures)
    for follower in linkage.followers:
        check_can_lead(leader, follower)
        if leader_of(follower) not in (None, leader):
            raise AxisRotateError(
                f'"{follower.name}" is in a loop that another hinge leads. '
                "Choose that one as the leader, or unlink it"
            )

    # The solver starts from a closed pose, which a moved hinge or a table's rounding has left.
    for hinge, angle in zip(linkage.hinges, linkage.closed_angles()):
        if hinge in linkage.followers:
            remove_driver(hinge, rollback)
            if abs(hinge.write_angle(angle) - angle) > MAX_GAP:
                raise AxisRotateError(f'"{hinge.name}" would be beyond its limits. Widen them')
    view_layer.update()
    linkage = Linkage(leader, closures)
    motion = linkage.motion()

    table = linkage.angles + motion.values[:, : len(linkage.hinges)]
    keys, key_slopes = spline_keys(table)
    for hinge, angles, slopes in zip(linkage.hinges, keys.T, key_slopes.T):
        if hinge in linkage.followers:
            drive_by_table(hinge, leader, keys[:, 0], angles, rollback, motion.repeats, slopes)
    write_closures(leader, closures, rollback)
    warnings = limit_leader(leader, _reach(leader, motion), scene, view_layer, rollback)
    view_layer.update()
    return warnings


def limit_leader(
    leader: HingeRef, reach: Limits | None, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> list[str]:
    """Narrow the artist's limits of a leader to what its loops reach, and return warnings.

    With None for `reach`, the leader gets the artist's limits back.
    """
    present = leader.read_limits()
    lock = read_lock(leader)
    own = lock.own_limits if lock is not None and lock.set_limits == present else present
    limits = own
    if reach is not None:
        low, high = own or reach
        limits = (max(low, reach[0]), min(high, reach[1]))

    if limits != present:
        if not leader.bone:
            prepare_for_limits(leader.obj, scene, view_layer, rollback)
        rollback.callback(_put_limits, leader, present)
        _put_limits(leader, limits)
    written = leader.read_limits()
    write_lock(leader, Lock(reach, own, written) if reach and written else None, rollback)
    if limits is None or limits == own or written == present:
        return []
    return [
        f'The linkage locks, so "{leader.name}" now has limits '
        f"from {degrees(limits[0])} to {degrees(limits[1])}",
        *key_warnings(leader, limits),
    ]


def has_keys(hinge: HingeRef) -> bool:
    channel = (hinge.data_path, hinge.channel)
    return any((curve.data_path, curve.array_index) == channel for curve in fcurves_of(hinge.obj))


def _check_leader(leader: HingeRef, hinges: Sequence[HingeRef]) -> None:
    """Refuse a leader that has nothing to do with the hinges of a loop."""
    if not any(leader in chain_of_leaders(hinge) for hinge in hinges):
        raise AxisRotateError(
            f'"{leader.name}" turns no hinge between the two parts. '
            f'Choose one of those as the leader, such as "{hinges[-1].name}"'
        )


def _silenced_key_warnings(leader: HingeRef, closures: Sequence[Closure]) -> list[str]:
    hinges = dict.fromkeys(hinge for closure in closures for hinge in closure.hinges())
    return [
        f'"{hinge.name}" now follows "{leader.name}", so its own keys have no effect'
        for hinge in hinges
        if hinge != leader and hinge.driver is None and has_keys(hinge)
    ]


def _reach(leader: HingeRef, motion: LoopMotion) -> Limits | None:
    """Return the angles between which a leader can move its loops, or None if it turns for ever."""
    if motion.repeats:
        return None
    low, high = motion.leader_values[[0, -1]].tolist()
    if high - low > 2 * _MAX_SWING:
        low = max(low, min(-_MAX_SWING, high - 2 * _MAX_SWING))
        high = low + 2 * _MAX_SWING
    angle = leader.read_angle()
    return angle + low, angle + high


def _put_limits(leader: HingeRef, limits: Limits | None) -> None:
    """Set or take off limits. Unlike an artist's they need not include 0, where a loop may lock."""
    constraint = leader.limit_constraint
    if limits is not None:
        write_limits(constraint or add_limit_constraint(leader.owner), leader.channel, limits)
    elif constraint is not None:
        leader.owner.constraints.remove(constraint)
    pass_on_limits(leader)
