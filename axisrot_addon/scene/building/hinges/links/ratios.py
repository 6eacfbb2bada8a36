"""Linking two hinges by a ratio, as gears are, and proposing that ratio from their parts."""

import math
from fractions import Fraction

import numpy as np
from bpy.types import Scene, ViewLayer

from .....core import AxisRotateError
from .....core.checks import finite_number
from .....geometry.arrays import Floats
from .....geometry.joints.rolling import rolling_ratio
from .....geometry.tolerances import ANGLE_ROUNDING
from ....access import visible
from ....access.hinges import HingeRef, hinge_above
from ....access.relations import rig_of_part
from ....access.visible import VisibleScene
from ....axes.followers import follower_angle, gear_ratio, leader_of
from ....axes.grabbing.skin import Skin
from ....axes.steering import Steering
from ...rollback import all_or_nothing, curves_of
from ..loops.closures import follows_in_loop, read_lock
from ..loops.upkeep import solve_loops_of
from .tables import check_can_lead, drive_by_ratio
from .unlinking import release

MAX_RATIO = 1e6  # Beyond it, the rounding of the leader's angle turns the follower by degrees.

# A measured ratio this close to that of two tooth counts is taken as it, so gears never drift.
_MAX_TEETH = 200
_RATIO_ROUNDING = 1e-6


def link_hinges(
    leader: HingeRef, follower: HingeRef, ratio: float, scene: Scene, view_layer: ViewLayer
) -> list[str]:
    """Let a hinge turn `ratio` times as far as another from now on, and return warnings."""
    ratio = finite_number(ratio, "ratio")
    if abs(ratio) > MAX_RATIO:
        raise AxisRotateError(f"The ratio is too large. Give one within ±{MAX_RATIO:,.0f}")
    view_layer.update()
    check_can_lead(leader, follower)

    warnings = []
    former_leader = leader_of(follower)
    if former_leader is not None and former_leader != leader:
        warnings.append(f'"{follower.name}" no longer follows "{former_leader.name}"')
    only_ratio_changes = former_leader == leader and gear_ratio(follower) is not None
    with all_or_nothing() as rollback:
        if former_leader is not None and not only_ratio_changes:
            warnings += release(follower, scene, view_layer, rollback)
        drive_by_ratio(follower, leader, ratio, rollback)
    view_layer.update()
    if only_ratio_changes and follows_in_loop(follower):
        warnings += solve_loops_of(follower, scene, view_layer)
    return warnings + _key_warnings(follower) + _limit_warnings(leader, follower, ratio)


def proposed_ratio(leader: HingeRef, follower: HingeRef, visible_scene: VisibleScene) -> float:
    """Return the ratio at which the parts of two hinges roll on each other, or 1 if they cannot."""
    leader_points = _own_points(leader, visible_scene)
    follower_points = _own_points(follower, visible_scene)
    ratio = rolling_ratio(leader.read_axis(), leader_points, follower.read_axis(), follower_points)
    if ratio is None:
        return 1.0
    exact = float(Fraction(ratio).limit_denominator(_MAX_TEETH))
    return exact if math.isclose(exact, ratio, rel_tol=_RATIO_ROUNDING) else ratio


def _own_points(hinge: HingeRef, visible_scene: VisibleScene) -> Floats:
    """Return the (n, 3) world-space vertices on a hinge, without objects on further hinges."""
    depsgraph = visible_scene.depsgraph()
    shown = set(filter(visible_scene.is_visible, hinge.obj.children_recursive))
    points: list[Floats] = [np.empty((0, 3))]
    for instance in visible.visible_instances(depsgraph, shown.__contains__):
        if hinge_above(instance.owner) == hinge:
            points.append(instance.soup.points)
        elif hinge.bone and not instance.is_instance and rig_of_part(instance.owner) == hinge.obj:
            faces = Skin(instance, hinge.obj, depsgraph).faces_on(hinge)
            points.append(faces.points[np.unique(faces.triangles)])
    return np.concatenate(points)


def _key_warnings(follower: HingeRef) -> list[str]:
    curves = curves_of(follower.obj, follower.data_path)
    if all(curve.driver or curve.array_index != follower.channel for curve in curves):
        return []
    return [
        f'The keys of "{follower.name}" do not play while it follows another hinge. '
        "Key its leader instead, or unlink it"
    ]


def _limit_warnings(leader: HingeRef, follower: HingeRef, ratio: float) -> list[str]:
    """Warn if the leader can take the follower beyond limits of its own."""
    limits = follower.read_limits()
    if limits is None or ratio == 0:
        return []
    low = limits[0] - ANGLE_ROUNDING
    high = limits[1] + ANGLE_ROUNDING
    ends = Steering(leader).reach
    if all(math.isfinite(end) and low <= follower_angle(follower, end) <= high for end in ends):
        return []
    or_else = "" if read_lock(follower) else ", or clear them"  # A linkage that locks needs them.
    return [
        f'"{follower.name}" has limits of its own, so it will stop or jump while "{leader.name}" '
        f'turns on. Limit "{leader.name}" too{or_else}'
    ]
