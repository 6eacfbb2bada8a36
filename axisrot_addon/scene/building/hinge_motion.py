"""A hinge's limits and keys."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...core import AxisRotateError
from ...core.checks import finite_number
from ...core.notation import degrees
from ..access.animation import fcurves_of
from .rollback import Rollback

Limits = tuple[float, float]
Keys = Sequence[tuple[float, float]]  # each a frame and an angle


class HingeMotion(NamedTuple):
    limits: Limits | None
    keys: Keys
    endless: bool

    def give_to(self, hinge: Any, channel: int, rollback: Rollback) -> None:
        """`hinge` is an object or a pose bone, and `channel` the Euler angle that turns it."""
        if self.limits:
            limit, letter = hinge.constraints.new("LIMIT_ROTATION"), "xyz"[channel]
            limit.owner_space, limit.use_transform_limit = "LOCAL", True
            for name, value in zip(("use_limit", "min", "max"), (True, *self.limits)):
                setattr(limit, f"{name}_{letter}", value)
        block, path = hinge.id_data, hinge.path_from_id("rotation_euler")
        group = "Object Transforms" if hinge == block else hinge.name
        for frame, angle in self.keys:
            hinge.rotation_euler[channel] = angle
            rollback.insert_key(block, path, index=channel, frame=frame, group=group)
        hinge.rotation_euler[channel] = 0
        for curve in fcurves_of(block) if self.endless else ():
            if curve.data_path == path:
                curve.extrapolation = "LINEAR"
                for key in curve.keyframe_points:
                    key.interpolation = "LINEAR"


def checked_motion(limits: Limits | None, keys: Keys, endless: bool) -> HingeMotion:
    low, high = (-math.inf, math.inf) if limits is None else _pair(limits, "limits")
    if limits is not None and not (low <= 0 <= high and high - low < math.tau + 1e-6):
        raise AxisRotateError(
            f"The limits are {degrees(low)} and {degrees(high)}. The hinge starts at 0°, "
            "so give one at or below it and one at or above it, less than 360° apart"
        )
    if limits is not None and high - low > math.tau - 1e-6 and abs(high + low) > 1e-5:
        raise AxisRotateError("The limits are 360° apart, so they stop nothing. Narrow them")
    if not isinstance(keys, Sequence):
        raise AxisRotateError(f"The keys are {keys!r}. Give a list such as [(1, 0), (24, 1.5)]")
    pairs = [_pair(key, "frame and angle of a key") for key in keys]
    if len({frame for frame, _ in pairs}) < len(pairs):
        raise AxisRotateError("Two keys are on the same frame. Give the swing some frames")
    if endless and limits is not None:
        raise AxisRotateError("An endless hinge would run into its limits. Turn off one of the two")
    if endless and len(pairs) < 2:
        raise AxisRotateError("An endless hinge takes its speed from its keys. Give two or more")
    for _, angle in pairs:
        if not low - 1e-6 <= angle <= high + 1e-6:
            raise AxisRotateError(
                f"The key at {degrees(angle)} is beyond the limits. Widen them, or change the angle"
            )
    return HingeMotion(None if limits is None else (low, high), pairs, bool(endless))


def _pair(values: Any, name: str) -> tuple[float, float]:
    try:
        first, second = (finite_number(value, name) for value in values)
    except (TypeError, ValueError):
        raise AxisRotateError(f"The {name} are {values!r}. Give two finite numbers") from None
    return first, second
