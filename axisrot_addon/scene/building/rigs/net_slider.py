"""A net's slider: its keys, and the drivers by which it folds the bones.

Both are ramps of two keys, except that a crease in a loop may need a table of more. What was
written is also kept in a custom property, so that a later run can tell a curve that the artist has
changed, and leave it alone.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import FCurve, Object, PoseBone

from ....geometry.arrays import Floats
from ....geometry.tolerances import FLOAT32_ERROR
from ...access.animation import fcurves_of
from ...access.hinges import BONE_CHANNEL
from ..rollback import Rollback
from . import armature

SLIDER = "Fold"
SLIDER_PATH = f'["{SLIDER}"]'

# Custom properties: of the rig, the frames from key to key; of a bone, its driver's ramp.
_FRAMES = "axisrot_fold_frames"
_RAMP = "axisrot_fold_ramp"
_TABLE = "axisrot_fold_table"  # Of a bone whose driver has a table instead: x and y of each key.

_SAME_FRAME = 0.01  # Blender takes keys that are closer for one.


class Ramp(NamedTuple):
    """A curve that goes straight from 0 at `start` to `value` at `end`, and is level outside."""

    start: float
    end: float
    value: float


def key_slider(rig: Any, current_frame: float, frames: int, rollback: Rollback) -> list[str]:
    """Animate the slider from 0 to 1 over a number of frames, unless the artist has animated it.

    Returns:
        A warning if `frames` has changed, and the keys could not follow.
    """
    if SLIDER not in rig:
        rig[SLIDER] = 0.0
        rig.id_properties_ui(SLIDER).update(min=0, max=1, description="From flat to fully folded")
    curve = _slider_curve(rig)
    written_frames = rig.get(_FRAMES)
    if curve is None and not _is_played_otherwise(rig):
        _own_action(rig, rollback)
        rollback.insert_key(rig, SLIDER_PATH, frame=current_frame)
        _set_ramp(_slider_curve(rig), Ramp(current_frame, current_frame + frames, 1))
    elif frames != written_frames:
        ramp = _read_ramp(curve) if curve else None
        if ramp is None or curve.lock or not _is_slider_ramp(ramp, written_frames):
            return [
                f'The keys of "{SLIDER}" on "{rig.name}" are locked or set by hand, so they do not '
                "follow Frames. Move them, or delete them and run this again"
            ]
        _own_action(rig, rollback)
        _set_ramp(_slider_curve(rig), ramp._replace(end=ramp.start + frames))
    rig[_FRAMES] = frames
    return []


def _slider_curve(rig: Object) -> Any:
    """Return the F-curve with the slider's keys, or None."""
    return next((curve for curve in fcurves_of(rig) if curve.data_path == SLIDER_PATH), None)


def _is_played_otherwise(rig: Object) -> bool:
    """Tell whether a driver or an NLA strip may move the slider, which new keys would hide."""
    animation: Any = rig.animation_data
    if animation is None:
        return False
    has_strips = any(track.strips for track in animation.nla_tracks)
    return has_strips or animation.drivers.find(SLIDER_PATH) is not None


def _is_slider_ramp(ramp: Ramp, written_frames: int | None) -> bool:
    """Tell whether a ramp is as we wrote it, on any frame. Older rigs do not know their length."""
    if written_frames is not None and abs(ramp.end - ramp.start - written_frames) > _SAME_FRAME:
        return False
    return ramp.value == 1


def _own_action(rig: Any, rollback: Rollback) -> None:
    """Give a rig a copy of its action, if that has other users or is linked from a library."""
    animation = rig.animation_data
    action = animation and animation.action
    if not action or (action.users - action.use_fake_user == 1 and not action.library):
        return
    slot = getattr(animation, "action_slot", None)  # Since Blender 4.4.
    rollback.save_properties(animation, "action")
    animation.action = rollback.add_block(action.copy())
    if slot:
        animation.action_slot = animation.action.slots[slot.identifier]


# --- Drivers ---


def angle_curves(rig: Any, curves: Iterable[FCurve]) -> dict[str, Any]:
    """Return those of a rig's F-curves that set a bone's angle, by the bone's name."""
    name_of_path = {bone.path_from_id("rotation_euler"): bone.name for bone in rig.pose.bones}
    return {
        name_of_path[curve.data_path]: curve
        for curve in curves
        if curve.data_path in name_of_path and curve.array_index == BONE_CHANNEL
    }


def angle_drivers(rig: Any) -> dict[str, Any]:
    """Return the drivers of the bones' angles, by the bone's name."""
    return angle_curves(rig, rig.animation_data.drivers) if rig.animation_data else {}


def is_ours(driver: Any, bone: Any) -> bool:
    """Tell whether a bone's driver is unlocked, and as `drive_bones` left it."""
    paths = [variable.targets[0].data_path for variable in driver.driver.variables]
    if driver.lock or driver.driver.type != "AVERAGE" or paths != [SLIDER_PATH]:
        return False
    if _TABLE in bone:
        return _is_table(driver, np.reshape(bone[_TABLE], (-1, 2)))
    if len(driver.keyframe_points) == 1:  # Blender has merged the keys of a short step.
        return True
    ramp = _read_ramp(driver)
    return ramp is not None and _is_same(ramp, bone.get(_RAMP, ramp))


def drive_bones(
    rig: Any, names: Iterable[str], ramps: Mapping[str, Ramp], tables: Mapping[str, Floats]
) -> list[str]:
    """Let the slider fold the named bones. Those without a ramp stay straight.

    A bone with a table goes from one end of its ramp to the other through those (n, 2) keys.

    Returns:
        A warning if a bone should fold in a new way, but the artist has taken over its angle.
    """
    drivers = angle_drivers(rig)
    keyed = angle_curves(rig, fcurves_of(rig))
    pose_bones = {bone.name: bone for bone in rig.pose.bones}
    left_alone = []
    for name in names:
        pose_bone = pose_bones[name]
        bone = pose_bone.bone
        driver = drivers.get(name)
        ramp = ramps.get(name)
        is_taken_over = not is_ours(driver, bone) if driver else name in keyed
        if is_taken_over:
            written = bone.get(_RAMP) or (driver and _read_ramp(driver))
            if not _is_same(ramp, written):
                left_alone.append(f'"{name}"')
        elif ramp:
            driver = driver or _add_driver(pose_bone)
            driver.driver.variables[0].targets[0].id = rig
            bone[_RAMP] = ramp
            if name in tables:
                _set_keys(driver, tables[name].tolist())
                bone[_TABLE] = tables[name].ravel().tolist()
            else:
                _set_ramp(driver, ramp)
                bone.pop(_TABLE, None)
        elif driver:
            rig.animation_data.drivers.remove(driver)
            pose_bone.rotation_euler[BONE_CHANNEL] = 0
            bone.pop(_RAMP, None)
            bone.pop(_TABLE, None)
    rig.update_tag()
    if not left_alone:
        return []
    return [
        f"The angle of {', '.join(left_alone)} is locked or set by hand, so it does not follow its "
        "crease. Delete its driver and its keys, and run this again"
    ]


def _add_driver(bone: PoseBone) -> Any:
    """Drive a bone's angle by the slider, and return the F-curve that maps one to the other.

    The driver has no expression, so it also runs in a file whose scripts are not trusted.
    """
    armature.lock_as_hinge(bone)
    curve: Any = bone.driver_add("rotation_euler", BONE_CHANNEL)
    curve.driver.type = "AVERAGE"
    curve.driver.variables.new().targets[0].data_path = SLIDER_PATH
    return curve


# --- Ramps and tables ---


def _is_same(first: Any, second: Any) -> bool:
    """Tell whether two ramps, or two tables, are equal in single precision. Either may be None."""
    if first is None or second is None:
        return first is second
    return bool(np.allclose(tuple(first), tuple(second), rtol=FLOAT32_ERROR, atol=0))


def _read_ramp(curve: Any) -> Ramp | None:
    """Return the ramp that an F-curve is, or None if it has another shape."""
    if len(curve.keyframe_points) != 2 or curve.modifiers or curve.extrapolation != "CONSTANT":
        return None
    first, last = curve.keyframe_points
    if first.co.y != 0 or first.interpolation != "LINEAR":
        return None
    return Ramp(first.co.x, last.co.x, last.co.y)


def _is_table(curve: Any, table: Floats) -> bool:
    """Tell whether an F-curve goes straight through a table's (n, 2) keys, and is level outside."""
    keys = curve.keyframe_points
    if len(keys) != len(table) or curve.modifiers or curve.extrapolation != "CONSTANT":
        return False
    is_straight = all(key.interpolation == "LINEAR" for key in keys)
    return is_straight and _is_same([key.co[:] for key in keys], table)


def _set_ramp(curve: Any, ramp: Ramp) -> None:
    _set_keys(curve, [(ramp.start, 0), (ramp.end, ramp.value)])


def _set_keys(curve: Any, positions: Sequence[Sequence[float]]) -> None:
    """Make an F-curve go straight from each (x, y) position to the next, and be level outside.

    Calling `update` on it, or setting its extrapolation, merges keys that are 0.01 apart, as those
    of one in 100 steps are. So neither may follow the keys.
    """
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.keyframe_points.clear()
    curve.extrapolation = "CONSTANT"
    curve.keyframe_points.add(len(positions))
    for key, position in zip(curve.keyframe_points, positions):
        key.co = position
        key.interpolation = "LINEAR"
    curve.keyframe_points.handles_recalc()
