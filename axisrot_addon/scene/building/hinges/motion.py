"""How a hinge moves: checking its limits and keyframes, and setting them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from bpy.types import Object, PoseBone

from ....core import AxisRotateError
from ....core.checks import finite_number
from ....core.notation import degrees
from ....geometry.tolerances import ANGLE_ROUNDING
from ...access.animation import fcurves_of
from ...access.hinges import Limits
from ..rollback import Rollback

Keys = Sequence[tuple[float, float]]  # Pairs of a frame and an angle in radians.

# Radians. Limits whose sum is smaller mirror each other, but for the rounding of both.
_SYMMETRY_TOLERANCE = 1e-5


class HingeMotion(NamedTuple):
    """The limits and the animation of a hinge. Get one from `checked_motion`."""

    limits: Limits | None
    keys: Keys
    endless: bool  # Whether it moves steadily between its keys, and goes on beyond them.

    def apply_to(self, hinge: Object | PoseBone, channel: int, rollback: Rollback) -> None:
        """Give a new hinge these limits and keys. `channel` indexes its `rotation_euler`."""
        if self.limits:
            write_limits(add_limit_constraint(hinge), channel, self.limits)
        block = hinge.id_data  # The object that holds the animation: for a bone, its armature.
        data_path = hinge.path_from_id("rotation_euler")
        group = "Object Transforms" if hinge == block else hinge.name
        for frame, angle in self.keys:
            hinge.rotation_euler[channel] = angle
            rollback.insert_key(block, data_path, index=channel, frame=frame, group=group)
        hinge.rotation_euler[channel] = 0
        if self.endless:
            _make_linear(block, data_path)


def add_limit_constraint(hinge: Object | PoseBone) -> Any:
    """Add a Limit Rotation constraint that also stops Blender's Rotate, and return it."""
    constraint: Any = hinge.constraints.new("LIMIT_ROTATION")
    constraint.use_transform_limit = True
    return constraint


def write_limits(constraint: Any, channel: int, limits: Limits) -> None:
    """Make a Limit Rotation constraint bound one angle of its owner's `rotation_euler`."""
    low, high = limits
    letter = "xyz"[channel]
    constraint.owner_space = "LOCAL"
    setattr(constraint, f"use_limit_{letter}", True)
    setattr(constraint, f"min_{letter}", low)
    setattr(constraint, f"max_{letter}", high)


def _make_linear(block: Any, data_path: str) -> None:
    """Make a property's F-curves run straight between their keys, and on beyond them."""
    for curve in fcurves_of(block):
        if curve.data_path == data_path:
            curve.extrapolation = "LINEAR"
            for key in curve.keyframe_points:
                key.interpolation = "LINEAR"


def checked_motion(limits: Limits | None, keys: Keys, endless: bool) -> HingeMotion:
    """Return the motion with these settings, or raise if they are malformed or disagree."""
    if limits is not None:
        limits = checked_limits(limits)
    keys = _checked_keys(keys)
    if endless and limits is not None:
        raise AxisRotateError("An endless hinge would run into its limits. Turn off one of the two")
    if endless and len(keys) < 2:
        raise AxisRotateError("An endless hinge takes its speed from its keys. Give two or more")
    if limits is not None:
        _check_keys_within(keys, limits)
    return HingeMotion(limits, keys, bool(endless))


def checked_limits(limits: Limits, must_include_rest: bool = True) -> Limits:
    """Return limits that include 0° and span less than a full turn, or are -180° and 180°.

    Without `must_include_rest`, they may leave out 0°.
    """
    low, high = _checked_pair(limits, "limits")
    span = high - low
    is_short = 0 <= span < math.tau + ANGLE_ROUNDING
    if not (is_short or must_include_rest):
        raise AxisRotateError(
            f"The limits are {degrees(low)} and {degrees(high)}. "
            "Give the lower one first, less than 360° below the other"
        )
    if must_include_rest and not (is_short and low <= 0 <= high):
        raise AxisRotateError(
            f"The limits are {degrees(low)} and {degrees(high)}. The hinge starts at 0°, "
            "so give one at or below it and one at or above it, less than 360° apart"
        )
    if span > math.tau - ANGLE_ROUNDING and abs(high + low) > _SYMMETRY_TOLERANCE:
        raise AxisRotateError("The limits are 360° apart, so they stop nothing. Narrow them")
    return low, high


def _checked_keys(keys: Keys) -> Keys:
    if not isinstance(keys, Sequence):
        raise AxisRotateError(f"The keys are {keys!r}. Give a list such as [(1, 0), (24, 1.5)]")
    pairs = [_checked_pair(key, "frame and angle of a key") for key in keys]
    frames = {frame for frame, _ in pairs}
    if len(frames) < len(pairs):
        raise AxisRotateError("Two keys are on the same frame. Give the swing some frames")
    return pairs


def _check_keys_within(keys: Keys, limits: Limits) -> None:
    low, high = limits
    for _, angle in keys:
        if not low - ANGLE_ROUNDING <= angle <= high + ANGLE_ROUNDING:
            raise AxisRotateError(
                f"The key at {degrees(angle)} is beyond the limits. Widen them, or change the angle"
            )


def _checked_pair(values: tuple[float, float], name: str) -> tuple[float, float]:
    """Return two finite floats, or raise an error that calls the values by `name`."""
    try:
        first, second = (finite_number(value, name) for value in values)
    except (TypeError, ValueError):
        raise AxisRotateError(f"The {name} are {values!r}. Give two finite numbers") from None
    return first, second
