"""Stopping the Hinge box's fields at the ends of their ranges.

The fields are Blender's own properties, so that they can be keyed, and those take any value. But
an angle far beyond a limit makes Limit Rotation wrap round to the other one, and limits that leave
out 0° move the rest pose. So the message bus tells us of each edit, and we set the value back
before the viewport is drawn.
"""

import math
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ...geometry.tolerances import ANGLE_ROUNDING
from ...operators.support.from_context import box_hinge
from ...scene.access.animation import fcurves_of
from ...scene.access.hinges import BONE_CHANNEL, EMPTY_CHANNEL, HingeRef
from ...scene.building.hinges.limits import reaches_rest
from ...scene.building.hinges.links.tables import pass_on_limits

_MAX_SPAN = math.radians(359)  # Limits that are a full turn apart stop nothing.

_SUBSCRIBER = object()  # The message bus knows our subscriptions by this.


def stop_angle(hinge: HingeRef) -> None:
    """Set an angle that is beyond a limit back to that limit."""
    angle = hinge.owner.rotation_euler[hinge.channel]
    if hinge.driver is None and abs(angle - hinge.clamped(angle)) > ANGLE_ROUNDING:
        hinge.write_angle(angle)


def stop_limit(hinge: HingeRef, end: str) -> None:
    """Keep the limit "min" or "max" on its side of 0°, and less than a turn from the other."""
    limits = hinge.read_limits()
    if limits is None:
        return
    low, high = limits
    if max(abs(low + math.pi), abs(high - math.pi)) < ANGLE_ROUNDING:
        return  # -180° and 180° are a turn apart, but Add Hinge allows them too.
    highest_min, lowest_max = (0, 0) if reaches_rest(hinge) else (high, low)
    if end == "min":
        allowed = min(max(low, high - _MAX_SPAN), highest_min)
    else:
        allowed = max(min(high, low + _MAX_SPAN), lowest_max)
    name = f"{end}_{'xyz'[hinge.channel]}"
    if abs(getattr(hinge.limit_constraint, name) - allowed) > ANGLE_ROUNDING:
        setattr(hinge.limit_constraint, name, allowed)


def _stop_new_key(hinge: HingeRef, frame: float) -> None:
    """Set back the key that auto keying has just made of an angle typed beyond a limit."""
    angle = hinge.owner.rotation_euler[hinge.channel]
    excess = angle - hinge.clamped(angle)
    if abs(excess) <= ANGLE_ROUNDING:
        return
    for curve in fcurves_of(hinge.obj):
        if (curve.data_path, curve.array_index) == (hinge.data_path, hinge.channel):
            for key in curve.keyframe_points:
                if key.co[:] == (frame, angle):
                    key.co_ui.y -= excess  # Unlike `co`, this takes the handles along.
                    curve.update()


def _after_angle_edit() -> None:
    context: Any = bpy.context
    hinge = box_hinge(context)
    if hinge is None:
        return
    if context.scene.tool_settings.use_keyframe_insert_auto:
        _stop_new_key(hinge, context.scene.frame_float)
    stop_angle(hinge)


def _after_limit_edit(end: str, channel: int) -> None:
    context: Any = bpy.context
    hinge = box_hinge(context)
    if hinge is not None and hinge.channel == channel:
        stop_limit(hinge, end)
        stop_angle(hinge)
        pass_on_limits(hinge)


@persistent  # type: ignore[untyped-decorator]
def _after_undo(*_handler_arguments: object) -> None:
    """Stop the hinge and its followers again: an edit's undo step is stored before we hear it."""
    context: Any = bpy.context
    hinge = None if bpy.app.background else box_hinge(context)
    if hinge is not None:
        stop_angle(hinge)
        pass_on_limits(hinge)


@persistent  # type: ignore[untyped-decorator]
def _subscribe(*_handler_arguments: object) -> None:
    """Listen for edits of the fields. Opening a file ends all subscriptions."""
    bus: Any = bpy.msgbus
    bus.clear_by_owner(_SUBSCRIBER)
    for owner_type in (bpy.types.Object, bpy.types.PoseBone):
        key: Any = (owner_type, "rotation_euler")
        bus.subscribe_rna(key=key, owner=_SUBSCRIBER, args=(), notify=_after_angle_edit)
    for channel in (EMPTY_CHANNEL, BONE_CHANNEL):
        for end in ("min", "max"):
            key = (bpy.types.LimitRotationConstraint, f"{end}_{'xyz'[channel]}")
            arguments = (end, channel)
            bus.subscribe_rna(key=key, owner=_SUBSCRIBER, args=arguments, notify=_after_limit_edit)


_HANDLER_BY_EVENT: dict[str, Any] = {
    "load_post": _subscribe,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
}


def register() -> None:
    _subscribe()
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).append(handler)


def unregister() -> None:
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).remove(handler)
    bpy.msgbus.clear_by_owner(_SUBSCRIBER)
