"""Reading the actions and F-curves of a data-block, with or without Blender 4.4's action slots."""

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
    fcurves = list(animation.drivers)
    for action_user in action_users(obj):
        fcurves += _action_fcurves(action_user)
    return any(fcurve.data_path.startswith(_TRANSFORM_PATH_PREFIXES) for fcurve in fcurves)


def action_users(block: Any) -> list[Any]:
    """Return all that can play an action on a data-block: its `AnimData`, and its NLA strips."""
    animation = getattr(block, "animation_data", None)
    if animation is None:
        return []
    strips = [strip for track in animation.nla_tracks for strip in track.strips]
    for strip in strips:  # The list grows as we go, so that nested meta strips are opened too.
        strips += strip.strips
    return [animation, *strips]


def replace_action(action_user: Any, action_copy: Any) -> None:
    """Make an `AnimData` or an `NlaStrip` play a copy of its action, from the same slot."""
    if not hasattr(action_user, "action_slot"):  # Before Blender 4.4.
        action_user.action = action_copy
        return
    slot = action_user.action_slot
    action_user.action = action_copy
    action_user.action_slot = action_copy.slots[slot.identifier] if slot else None


def has_linked_action(block: Any) -> bool:
    """Whether a data-block's active action belongs to a library, so that it takes no keys."""
    action = block.animation_data and block.animation_data.action
    return bool(action and (action.library or action.override_library))


def is_locked(fcurve: Any) -> bool:
    """Whether an F-curve is locked, by itself or by its group."""
    return bool(fcurve.lock or (fcurve.group and fcurve.group.lock))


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
