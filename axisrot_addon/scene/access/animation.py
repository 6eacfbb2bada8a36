"""Reading the F-curves of a data-block, with or without Blender 4.4's action slots."""

from typing import Any

from bpy.types import Object

# How the data path of each transform channel starts.
_TRANSFORM_PATH_PREFIXES = ("location", "rotation", "scale", "delta_")


def fcurves_of(block: Any) -> list[Any]:
    """Return the F-curves of a data-block's active action, without NLA strips and drivers."""
    return _action_fcurves(block.animation_data) if block.animation_data else []


def is_animated(obj: Object) -> bool:
    """Whether keys, NLA strips or drivers set any of an object's transform channels."""
    animation = obj.animation_data
    if animation is None:
        return False
    strips = [strip for track in animation.nla_tracks for strip in track.strips]
    for strip in strips:  # The list grows as we go, so that nested meta strips are opened too.
        strips += strip.strips
    fcurves = list(animation.drivers)
    for action_user in (animation, *strips):
        fcurves += _action_fcurves(action_user)
    return any(fcurve.data_path.startswith(_TRANSFORM_PATH_PREFIXES) for fcurve in fcurves)


def _action_fcurves(action_user: Any) -> list[Any]:
    """Return the F-curves that an `AnimData` or an `NlaStrip` plays from its action."""
    action = action_user.action
    if action is None:
        return []
    if not hasattr(action_user, "action_slot"):  # Before Blender 4.4.
        return list(action.fcurves)
    slot = action_user.action_slot
    if not slot:
        return []
    strips = [strip for layer in action.layers for strip in layer.strips]
    channelbags = [strip.channelbag(slot) for strip in strips]
    return [fcurve for channelbag in channelbags if channelbag for fcurve in channelbag.fcurves]
