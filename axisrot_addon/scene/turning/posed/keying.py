"""Auto keying of objects and pose bones (the owners), as Blender's own Rotate does it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import bpy
from bpy.types import KeyingSet, Object, PreferencesEdit, Scene

from ...access.animation import fcurves_of, has_linked_action, is_locked
from .channels import Channels, rotation_path

ChannelValues = dict[tuple[str, int], float]  # By data path and array index.
KeyTarget = tuple[Any, str, int, str]  # A data-block, a data path, an array index and a group.

_ALL_INDICES = -1  # The array index with which Blender keys every component of a property.

_UNCHANGED = 1e-6  # A channel that differs by less has only been rounded to single precision.
_ON_CURVE = 1e-5  # An F-curve is evaluated in single precision, so it may miss a value by this.

_LINKED_ACTION = "its action is linked from a library. Make the action local"
_LOCKED_CURVE = "auto keying cannot key its locked F-curve {}. Unlock that in the Graph Editor"


@dataclass(frozen=True)
class AutoKeying:
    """Sets keys as the scene's auto keying settings and the user's preferences ask."""

    scene: Scene
    preferences: PreferencesEdit

    @property
    def only_existing_curves(self) -> bool:
        """Whether auto keying is on, but may start no new F-curve."""
        is_on = self.scene.tool_settings.use_keyframe_insert_auto
        return is_on and bool(self._options() & {"INSERTKEY_AVAILABLE", "INSERTKEY_REPLACE"})

    def obstacles(self, owners: Sequence[Any], channels: Channels) -> dict[int, str]:
        """Say, by row, which owners need to change a channel whose F-curve cannot follow.

        That F-curve would pull its channel back on the next frame, and the owner off the axis.
        """
        if not (self.scene.tool_settings.use_keyframe_insert_auto or bpy.data.libraries):
            return {}  # Saves asking each owner.
        fixed_curves_of = cache(self.fixed_curves)  # An armature's bones share its F-curves.
        obstacles = {}
        for row, owner in enumerate(owners):
            causes = fixed_curves_of(owner.id_data)
            for name, index in channels.changed_components(row) if causes else ():
                cause = causes.get((owner.path_from_id(name), index))
                if cause:
                    obstacles[row] = cause
                    break
        return obstacles

    def fixed_curves(self, obj: Object) -> dict[tuple[str, int], str]:
        """Say, by data path and array index, why F-curves of an object cannot take a new value."""
        is_on = self.scene.tool_settings.use_keyframe_insert_auto
        if has_linked_action(obj) and (is_on or obj.override_library):
            return {(each.data_path, each.array_index): _LINKED_ACTION for each in fcurves_of(obj)}
        causes = {}
        for curve in filter(is_locked, fcurves_of(obj) if is_on else ()):
            name = curve.data_path.rpartition(".")[2]
            label = f"{name}[{curve.array_index}]"
            causes[curve.data_path, curve.array_index] = _LOCKED_CURVE.format(label)
        return causes

    def insert(self, owners: Sequence[Any], euler_index: int | None = None) -> list[str]:
        """Key the objects or pose bones that moved, if auto keying is on. Returns warnings.

        Args:
            euler_index: Key only this one of their Euler angles, as for a hinge.
        """
        tools = self.scene.tool_settings
        if not (tools.use_keyframe_insert_auto and owners):
            return []
        try:
            targets = self._targets(owners, euler_index)
        except RuntimeError as error:  # Blender 5 cannot fill in its own sets without an editor.
            return [f"No keys were set: {str(error).strip()}. Turn off Only Active Keying Set"]
        frame = self.scene.frame_float
        key_type = tools.keyframe_type
        options = self._options()
        if euler_index is not None:
            options.discard("INSERTKEY_VISUAL")  # A key from the matrix would lose whole turns.
        only_existing = self.only_existing_curves
        warnings = []
        for block, path, target_index, group in targets:
            if has_linked_action(block):
                warnings.append(f'"{block.name}" got no keys: {_LINKED_ACTION}')
                continue
            try:
                indices = [target_index]
                if only_existing:
                    indices = _animated_indices(block, path, target_index)
                for index in indices:
                    block.keyframe_insert(
                        path,
                        index=index,
                        frame=frame,
                        group=group,
                        options=options,
                        keytype=key_type,
                    )
            except (RuntimeError, TypeError) as error:
                warnings.append(f'"{block.name}" got no key on {path}: {str(error).strip()}')
        return list(dict.fromkeys(warnings))

    def unkeyed_warnings(self, old_values: dict[Any, ChannelValues]) -> list[str]:
        """Warn of the owners with a channel that has changed, and that no key holds.

        Args:
            old_values: The `channel_values` of each owner from before the turn.
        """
        names = [
            f'"{owner.name}"'
            for owner, old in old_values.items()
            if not self._all_changes_keyed(owner, old)
        ]
        if not names:
            return []
        only_available = self.preferences.use_keyframe_insert_available
        option = "Only Insert Available" if only_available else "auto keying's Replace mode"
        return [f"The turn of {', '.join(names)} is not keyed. Key it with I, or turn off {option}"]

    def _all_changes_keyed(self, owner: Any, old: ChannelValues) -> bool:
        return all(
            abs(value - old[path, index]) < _UNCHANGED or self._is_keyed(owner, path, index, value)
            for (path, index), value in channel_values(owner).items()
        )

    def _is_keyed(self, owner: Any, path: str, index: int, value: float) -> bool:
        """Tell whether auto keying has put a channel's value on an F-curve."""
        # Replace mode sets no key on a frame that has none, so there a curve alone is no proof.
        only_replaces = self.scene.tool_settings.auto_keying_mode == "REPLACE_KEYS"
        return any(
            not only_replaces or abs(curve.evaluate(self.scene.frame_float) - value) < _ON_CURVE
            for curve in fcurves_of(owner.id_data)
            if curve.data_path == path and curve.array_index == index
        )

    def _options(self) -> set[str]:
        """Return the `options` for `keyframe_insert`."""
        tools = self.scene.tool_settings
        switches = {
            "INSERTKEY_NEEDED": self.preferences.use_auto_keyframe_insert_needed,
            "INSERTKEY_AVAILABLE": self.preferences.use_keyframe_insert_available,
            "INSERTKEY_VISUAL": self.preferences.use_visual_keying,
            "INSERTKEY_REPLACE": tools.auto_keying_mode == "REPLACE_KEYS",
            "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware,
        }
        return {option for option, is_on in switches.items() if is_on}

    def _targets(self, owners: Sequence[Any], euler_index: int | None) -> list[KeyTarget]:
        """Return what to key: the active keying set if that is asked for, else the transforms."""
        keying_set = self.scene.keying_sets_all.active
        if self.scene.tool_settings.use_keyframe_insert_keyingset and keying_set:
            return _keying_set_targets(keying_set, owners)
        scale = [] if self.preferences.use_auto_keyframe_insert_needed else ["scale"]
        index = _ALL_INDICES if euler_index is None else euler_index
        targets: list[KeyTarget] = []
        for owner in owners:
            rotation = rotation_path(owner.rotation_mode)
            for name in ["location", rotation, *scale] if euler_index is None else [rotation]:
                if isinstance(owner, Object):
                    targets.append((owner, name, index, "Object Transforms"))
                else:
                    path = owner.path_from_id(name)
                    targets.append((owner.id_data, path, index, owner.name))
        return targets


def channel_values(owner: Any) -> ChannelValues:
    """Return the present values of the channels that a turn may change."""
    values = {}
    for name in ("location", rotation_path(owner.rotation_mode)):
        path = owner.path_from_id(name)
        for index, value in enumerate(getattr(owner, name)[:]):
            values[path, index] = value
    return values


def _keying_set_targets(keying_set: KeyingSet, owners: Sequence[Any]) -> list[KeyTarget]:
    """Return all paths of an absolute keying set, or those of a relative one on the owners."""
    if not keying_set.is_path_absolute:
        keying_set.refresh()
    blocks = {owner.id_data for owner in owners}
    targets: list[KeyTarget] = []
    for path in keying_set.paths:
        if path.id and (keying_set.is_path_absolute or path.id in blocks):
            index = _ALL_INDICES if path.use_entire_array else path.array_index
            group = path.group if path.group_method == "NAMED" else keying_set.bl_label
            targets.append((path.id, path.data_path, index, group))
    return targets


def _animated_indices(block: Any, path: str, wanted_index: int) -> list[int]:
    """Return those of the wanted components of a property that have an F-curve."""
    indices = [curve.array_index for curve in fcurves_of(block) if curve.data_path == path]
    return [index for index in indices if wanted_index in (_ALL_INDICES, index)]
