"""The F-curves of a data-block, with or without action slots."""

from typing import Any

_PLACING = ("location", "rotation", "scale", "delta_")


def fcurves_of(block: Any) -> list[Any]:
    """Those of its own action."""
    return _curves(block.animation_data) if block.animation_data else []


def is_animated(obj: Any) -> bool:
    """Whether keys, NLA strips or drivers set any of an object's transform channels."""
    data = obj.animation_data
    if data is None:
        return False
    strips = [strip for track in data.nla_tracks for strip in track.strips]
    for strip in strips:  # It grows by what meta strips hold.
        strips += strip.strips
    curves = [*data.drivers, *(curve for user in (data, *strips) for curve in _curves(user))]
    return any(curve.data_path.startswith(_PLACING) for curve in curves)


def _curves(user: Any) -> list[Any]:
    if user.action is None:
        return []
    if not hasattr(user, "action_slot"):
        return list(user.action.fcurves)
    strips = [strip for layer in user.action.layers for strip in layer.strips]
    bags = [strip.channelbag(user.action_slot) for strip in strips if user.action_slot]
    return [curve for bag in bags if bag for curve in bag.fcurves]
